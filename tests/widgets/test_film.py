"""What the bench is given to play."""

import json
from dataclasses import replace

import numpy as np

from explorer.teaching.instrument import Instrument
from explorer.widgets import ExplorerView, lessons

from .test_explore import random_settings


def film_of(view):
    sent = []
    view.board.send = sent.append
    view.board._receive(None, {"type": "film", "id": 1}, None)
    view.board.wait()
    return next(message["shots"] for message in sent if message["type"] == "film")


def test_the_last_shot_is_what_the_board_shows_at_rest():
    view = ExplorerView(n=9, lost=(1, 4), outliers=((6, 2),))
    first, *_, last = shots = film_of(view)
    content = view.board.content
    assert len(shots) == 10 and first["bench"]["mass"] == "" and shots[4]["bench"]["display"] == "lost"
    assert (last["headline"], last["bench"]) == (content["headline"], content["bench"])
    for name in ("readings", "result"):
        assert last["panels"][name][0] == content["pictures"][name]["moving"]


def test_any_settings_can_be_played():
    view, rng = ExplorerView(), np.random.default_rng(2)
    for _ in range(12):
        view.settings = settings = random_settings(rng)
        assert len(film_of(view)) == settings.n + 1 and view.board.error == ""


def challenge_at_its_statement():
    challenge = lessons.Challenge(seed=3, student=0)
    for stage in range(2):
        challenge._advance(stage)
    challenge.board.wait()
    return challenge


def test_the_challenge_sends_the_same_for_any_truth_that_gives_the_same_readings(monkeypatch):
    def all_that_is_sent():
        challenge = challenge_at_its_statement()
        return json.dumps([challenge.board.content, challenge.board.frame_run, film_of(challenge)])

    instrument, first = Instrument.from_seed(3), all_that_is_sent()
    other = replace(instrument, zero=0 * instrument.zero, noise=instrument.zero + instrument.noise)
    monkeypatch.setattr(Instrument, "from_seed", lambda *_: other)
    assert all_that_is_sent() == first and "true zero" not in first


def test_the_review_shows_the_true_zero():
    challenge = challenge_at_its_statement()
    for box in challenge._fields.values():
        box.value = "1"
    challenge._advance(2)
    assert "true zero" in film_of(challenge)[-1]["panels"]["run"][0]
