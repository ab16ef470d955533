"""Findings are data, their remedies can be applied as they stand, and each audience gets its own words."""

import ast
import json
import pickle
from pathlib import Path
from string import Formatter

import numpy as np
import pytest

from explorer import combine, estimate, plan, simulate
from explorer.analysis import FitOptions, Source, analyse, summary
from explorer.reading import ReadOptions
from explorer.widgets import AnalyseView, PlanView
from explorer.wording.audience import COMMAND, Page
from explorer.wording.findings import WORDINGS, sentence
from explorer.wording.saving import as_json

SPIKED = simulate(40, sigma=0.1) + 9 * np.isin(np.arange(40), [5, 30])
ABBA = simulate(48, signal=0, sigma=0.1, seed=1) + np.resize([1, -1, -1, 1], 48)


def as_file(readings, header="a title\nreading"):
    return Source("run.txt", "\n".join([header, *map(str, readings)]).encode())


def test_every_kind_that_is_found_has_words_and_no_words_are_unused():
    trees = (ast.parse(path.read_text("utf-8")) for path in Path(__file__).parents[1].glob("explorer/**/*.py"))
    calls = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call)]
    assert {call.args[0].value for call in calls if getattr(call.func, "id", "") == "Finding"} == set(WORDINGS)


def test_a_remedy_is_keyword_arguments():
    (finding,) = estimate(ABBA).findings
    assert (finding.kind, finding.remedy) == ("pattern", {"pattern": "ABBA"})
    mended = estimate(ABBA, **finding.remedy)
    assert mended.findings == () and mended.signal == pytest.approx(1, abs=0.05)


def test_one_finding_in_three_voices():
    (finding,) = estimate(ABBA).findings
    assert estimate(ABBA).warnings == (sentence(finding),) and sentence(finding).endswith('pattern="ABBA".')
    assert sentence(finding, COMMAND).endswith("--pattern ABBA.")
    assert sentence(finding, Page({"pattern": "“Pattern”"})).endswith("“Pattern” = ABBA.")


def test_a_remedy_keeps_what_was_already_excluded_and_a_file_counts_in_rows():
    (finding,) = estimate(SPIKED, exclude=[5]).findings
    assert (finding.indices, finding.remedy) == ((30,), {"exclude": [5, 30]})
    analysis = analyse(as_file(SPIKED), ReadOptions(exclude=(range(8, 9),)))
    (written,) = json.loads(as_json(summary.as_dict(analysis)))["findings"]
    assert (written["kind"], written["rows"], written["remedy"]) == ("outliers", [33], {"exclude": [8, 33]})


def test_sentences_agree_with_the_number_of_rows():
    both, one = (analyse(as_file(SPIKED), ReadOptions(exclude=rows)) for rows in ((), 8))
    assert (
        both.checks[0].summary == "Rows 8, 33 lie far from the fit."
        and "readings in rows 8, 33 are" in both.warnings[0]
    )
    assert one.checks[0].summary == "Row 33 lies far from the fit." and "reading in row 33 is" in one.warnings[0]
    assert "at indices 5, 30 are" in estimate(SPIKED).warnings[0]


def test_a_users_text_is_never_taken_for_ours():
    labels = np.resize(["x", "y"], 40).tolist()
    labels[9] = "index 3 skip=2 --noise"
    file = as_file(map("{},{}".format, labels, simulate(40)), "state,reading")
    assert "state index 3 skip=2 --noise." in analyse(file).warnings[0]
    cells = [*simulate(9)[:4], '""', *simulate(9)[5:]]
    assert analyse(as_file(cells, "blank")).findings[0].kind == "unusable-rows"


def test_plans_and_combinations_have_findings_too():
    arguments = {"sigma": 1, "target": 0.1, "cycle": (100, 50)}
    (fragile,) = plan(**arguments).findings
    assert plan(**arguments | fragile.remedy).n == fragile.figures["sturdy"]["n"]
    combined = combine([estimate(SPIKED), estimate(simulate(40, signal=50))])
    assert [(finding.kind, finding.runs) for finding in combined.findings] == [
        ("runs-disagree", ()),
        ("outliers", (1,)),
    ]


def test_results_can_still_be_pickled_and_hashed():
    for result in (estimate(SPIKED), estimate(simulate(100_000))):
        assert hash(pickle.loads(pickle.dumps(result))) == hash(result)


def click(view, action):
    view.board.wait()
    text, _, _, outcome, _ = next(remark for remark in view.board.content["remarks"] if remark[2] == action)
    view.board._receive(None, {"type": "answer", "name": text}, [])
    view.board.wait()
    return outcome


def test_on_the_page_warnings_stand_before_notes_and_remedies_stack():
    view = AnalyseView()
    readings = 5 * np.resize([0.7, 1, 1, 1, 1, 1, -0.7, -1, -1, -1, -1, -1], 60) + simulate(60, signal=0, sigma=0.1)
    rows = map("{},{},1".format, np.resize(list("AAAAAABBBBBB"), 60), readings)
    view.load(as_file(rows, "state,reading,T"))
    view.controls["columns"].value = {"drift_column": ("T",)}
    view.board.wait()
    assert [look for _, look, *_ in view.board.content["remarks"]][:4] == ["warning", "warning", "note", "passed"]
    first = view.board.content["lead"].value
    for action in ("Average the visits", "Drop the first 2 of each visit"):
        assert click(view, action) == view.board.content["lead"].value
    assert view.result.fit_options == FitOptions(skip=2, average_visits=True)
    click(view, "Take it back")
    assert click(view, "Take it back") == first and view.result.fit_options == FitOptions()


def test_a_plans_remedy_is_a_button_too():
    view = PlanView(sigma=1, target=0.1, drift=(), interval=1, cycle=(100, 50))
    outcome = click(view, "Allow for times that are 10 % off")
    assert view.result == plan(sigma=1, target=0.1, cycle=(100, 50), tolerance=0.1)
    assert outcome == f"{view.result.n:,} readings at p = {view.result.p}"


@pytest.mark.parametrize("kind", [kind for kind, wording in WORDINGS.items() if not callable(wording)])
def test_a_template_names_only_figures_that_its_finding_is_given(kind):
    named = {name.partition("[")[0] for _, name, _, _ in Formatter().parse("".join(WORDINGS[kind])) if name}
    figures = {name for name in named if "." not in name} - {"places", "Places", "verb", "remedies"}
    sources = (path.read_text("utf-8") for path in Path(__file__).parents[1].glob("explorer/**/*.py"))
    for source in (source for source in sources if f'Finding("{kind}"' in source):
        assert all(f'"{figure}":' in source for figure in figures)
