"""The explorer view, without a browser."""

import asyncio
import json
import threading

import numpy as np
from ipywidgets import Widget

from explorer import Settings
from explorer.teaching import cost_bands
from explorer.teaching.course import notebook_folder
from explorer.teaching.examples import OPENING, PRESETS
from explorer.widgets import AnalyseView, ExplorerView, PlanView


def random_settings(rng):
    n = int(rng.choice([2, 3, rng.integers(4, 30), rng.integers(30, 201)]))
    scale = 10.0 ** rng.choice([-80, -9, 0, 0, 0, 12])
    return Settings(
        n=n,
        p=rng.integers(min(n, 11)),
        signal=scale * rng.normal(),
        drift=scale * 20 * rng.normal(size=6) * rng.integers(2, size=6),
        sigma=scale * rng.choice([0, 1e-15, 0.01, 2]),
        noise=str(rng.choice(["white", "1/f", "random-walk"])),
        trials=rng.choice([100, 777]),
        seed=rng.integers(2**32),
        drift_per=str(rng.choice(["run", "reading"])),
        **{name: (scale * rng.integers(-1, 2), rng.integers(1, 30)) for name in ("warmup", "cycle", "step")},
        lost=rng.integers(1, 201, 3 * (n > 20)),
        outliers=[(rng.integers(1, n + 1), scale * rng.integers(3))],
    )


def test_any_settings_survive_the_link_and_the_controls_and_draw_the_same_pictures():
    view, rng = ExplorerView(), np.random.default_rng(1)
    for settings in [*PRESETS.values(), *(random_settings(rng) for _ in range(30))]:
        view.settings = Settings.from_query(settings.to_query())
        assert (view.settings, view.board.error) == (settings, "")
    assert view.board.content | {"job": 1} == ExplorerView(settings).board.content
    assert view.board.file("bias", "svg") == view.board.file("bias", "svg")


def test_a_failure_is_shown_and_takes_the_old_numbers_away(monkeypatch):
    view = ExplorerView()
    monkeypatch.setattr(cost_bands, "costs", lambda _: 1 / 0)
    view.settings = Settings(n=20)
    assert "ZeroDivisionError" in view.board.error and "pictures" not in view.board.content


def test_a_move_of_n_sends_little():
    view = ExplorerView(OPENING)
    for n in (13, 50, 80, 200):
        view.controls["n"].value = n
        view.board.wait()
        assert len(json.dumps(view.board.content)) < 10_800  # the messages around it take 4.2 kB of the 15


def test_widgets_change_only_on_the_kernels_thread(monkeypatch):
    threads = set()
    monkeypatch.setattr(Widget, "_send", lambda *_, **__: threads.add(threading.current_thread()))

    async def kernel():
        analyser, planner = AnalyseView(notebook_folder() / "simulated-weighing.csv"), PlanView()
        analyser.explorer(), planner.explorer()
        analyser.controls["exclude"].value, planner.controls["sigma"].value = "30", "x"
        view = ExplorerView()
        with view.editing():
            view.controls["trials"].value = 100_000
        view.refresh(patience=0)  # nobody waits for this, so the event loop has to publish it
        while "Over 100,000 runs" not in json.dumps(view.board.content):
            await asyncio.sleep(0.01)

    asyncio.run(asyncio.wait_for(kernel(), 300))
    assert threads == {threading.current_thread()}
