"""Files in the layouts of real instruments."""

import csv
import json
import shlex
from itertools import combinations

import pytest

from explorer.cli import main

from ..shared_data import FOLDER, needs_shared_data

pytestmark = needs_shared_data
FIELD = FOLDER / "field"
EXPECTED = list(csv.DictReader((FIELD / "expected.csv").read_text().splitlines())) if FIELD.is_dir() else []
MISREAD = FOLDER / "misread"
ORDINARY = list(csv.DictReader((MISREAD / "expected.csv").read_text().splitlines())) if MISREAD.is_dir() else []
FACTORS = FOLDER / "factors"
WITH_FACTORS = list(csv.DictReader((FACTORS / "expected.csv").read_text().splitlines())) if FACTORS.is_dir() else []


@pytest.fixture
def analyse(capsys):
    def run(name, *options):
        """The result, or the message that stands in its place."""
        status = main(["analyse", str(FIELD / name), *options, "--json"])
        out, err = capsys.readouterr()
        return err if status else json.loads(out)

    return run


def is_right(result, row):
    return all(result[key] == pytest.approx(float(row[key.split("_")[-1]]), rel=1e-6) for key in KEYS)


KEYS = ("difference", "difference_uncertainty")


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_with_its_options_a_file_is_right_and_with_fewer_it_asks_or_warns(analyse, row):
    *words, _, p = shlex.split(row["options"])
    result = analyse(row["file"], *words, "-p", p)
    assert not isinstance(result, str), result
    assert is_right(result, row) and is_right(analyse(row["file"], *shlex.split(result["command"])[3:]), row)
    groups = {}
    for word in words:
        flag = word if word.startswith("--") else flag  # noqa: F821
        groups.setdefault(flag, []).append(word)
    for kept in (kept for size in range(len(groups)) for kept in combinations(groups, size)):
        result = analyse(row["file"], *(word for flag in kept for word in groups[flag]), "-p", p)
        if isinstance(result, str):
            asked = next((flag for flag in groups if f"with {flag}," in result), None)
            assert all(word in result for word in groups.get(asked, ())), (kept, result)
        elif not is_right(result, row):
            assert result["warnings"], kept


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("double-substitution.csv", "", "load"),
        ("sign-of-current.csv", "--value 3", "Current (A)"),
        ("state-in-note-lines.txt", "--value 3", "AAAAABBBBB"),
    ],
)
def test_a_question_offers_the_right_answer_first(analyse, name, options, words):
    assert f"one of: {words}" in analyse(name, *options.split())


@pytest.mark.parametrize(
    ("name", "options", "kind", "expected"),
    [
        ("summer-time.csv", "", "time-zones", {"zones": ["AEDT", "AEST"]}),
        ("formula-without-value.xlsx", "", "bare-formulas", {"columns": ["C"]}),
        ("hidden-row.xlsx", "", "hidden-rows", {}),
        ("several-runs.csv", "--value sample --value ref", "telling-column", {"column": "run"}),
        ("long-format-schedule.tsv", "--value ions", "simultaneous", {"where": ["species=heavy"]}),
        ("valve-and-settling.dat", "--state valve --pair 6 16", "settling", {}),
    ],
)
def test_a_finding_names_the_cause(analyse, name, options, kind, expected):
    (finding,) = (each for each in analyse(name, *options.split())["findings"] if each["kind"] == kind)
    assert expected.items() <= (finding["figures"] | finding["remedy"]).items()


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("greek-code-page.csv", "", {"unit": "μΩ"}),
        ("german-months.csv", "", {"time": ["time"]}),
        ("bracketing.csv", "--value ratio", {"state": ["ID"]}),
        ("state-is-height.csv", "--value Gravity", {"state": ["Height"]}),
        ("state-in-note-lines.txt", "--value 3 --state comments", {"pair": ["Note: floor", "Note: pillar"]}),
    ],
)
def test_what_is_worked_out(analyse, name, options, expected):
    result = analyse(name, *options.split())
    assert expected.items() <= (result | result["input"]["columns"]).items()


def test_several_runs_and_a_change_to_summer_time(analyse):
    runs = analyse("several-runs.csv", *["--value", "sample", "--value", "ref", "--group", "run", "-p", "2"])
    assert [run["difference"] for run in runs["runs"]] == pytest.approx([-30.04743, 25.00455, 7.965405]) and not runs[
        "agree"
    ]
    assert is_right(analyse("summer-time.csv", "-p", "2"), {"difference": 0.5024418, "uncertainty": 0.004592145})


@pytest.mark.parametrize("row", ORDINARY, ids=lambda row: row["file"])
def test_ordinary_files(analyse, row):
    options = shlex.split(row["options"])
    result = analyse(MISREAD / row["file"], *options)
    if row["file"] == "ramp-phases.txt":  # its first two states are not the ones that matter
        (pair,) = (finding["remedy"]["pair"] for finding in result["findings"] if finding["kind"] == "minor-pair")
        result = analyse(MISREAD / row["file"], *options, "--pair", *pair)
    assert result["difference"] == pytest.approx(float(row["difference"]), rel=1e-6)
    assert f"{result['difference_uncertainty']:.4g}" == row["uncertainty"]
    assert not result["warnings"] or "no warning" not in row["must give"]


@pytest.mark.parametrize("row", WITH_FACTORS, ids=lambda row: f"{row['file']} {row['options']}")
def test_files_with_several_columns_of_labels(analyse, row):
    result = analyse(FACTORS / row["file"], *shlex.split(row["options"]))
    if column := row["or a message that names"]:
        assert column in " ".join(result["warnings"])
    else:
        last_place = 10.0 ** -len(row["difference"].partition(".")[2])
        assert result["difference"] == pytest.approx(float(row["difference"]), abs=last_place)
        assert result["difference_uncertainty"] == pytest.approx(float(row["uncertainty"]), rel=0.01)
        assert not result["findings"]


def test_two_factors_split_by_rig_and_mode(analyse):
    results = analyse(FACTORS / "two-factors.csv", "--by", "rig", "--by", "mode", "-p", "2")["results"]
    found = {tuple(each["labels"].values()): [round(each[key], 3) for key in KEYS] for each in results}
    assert found == {
        ("north", "slow"): [-3.000, 0.067],
        ("north", "fast"): [-3.100, 0.121],
        ("south", "slow"): [-3.140, 0.125],
        ("south", "fast"): [-3.025, 0.105],
    }
