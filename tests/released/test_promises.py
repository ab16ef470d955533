"""What a release did, it still does. Each folder here holds one version's samples, and is never edited."""

import json
from collections import Counter
from importlib import import_module
from pathlib import Path

import pytest

import explorer
from explorer._moved import MOVED
from explorer.analysis import FitOptions
from explorer.cli import main
from explorer.reading import ReadOptions

from . import record

HERE = Path(__file__).parent
# Sentences may be reworded, and a later release may know of more to warn about.
PROSE = {"warnings", "verdict", "notes", "layout", "reason", "version"}
# A result that was wrong: the run that `combine` turned round kept weights of the old sign.
TURNED_ROUND = "explorer.combine([explorer.estimate(u), explorer.estimate(u[:9], pair='BA', resolution=0.1)])"


def cases(*kinds):
    found = [
        pytest.param(path, case, recorded, id=f"{path.parent.name}: {case}")
        for kind in kinds
        for path in sorted(HERE.glob(f"*/{kind}.json"))
        for case, recorded in json.loads(path.read_text(encoding="utf-8")).items()
    ]
    return pytest.mark.parametrize(("path", "case", "recorded"), found)


def assert_findings_hold(now, then, where):
    """A later release may find more, and put them in another order. One that tells of no fault may become a note."""
    kinds = {finding["kind"] for finding in then}
    now, then = (sorted((f for f in own if f["kind"] in kinds), key=lambda f: f["kind"]) for own in (now, then))
    assert len(now) == len(then), where
    for new, old in zip(now, then, strict=True):
        if new["cause"]:  # another finding's remedy mends it
            old = old | {"remedy": {}, "is_note": True}
        is_lone_overload = new["kind"] == "unusable-rows" and new["rows"] == [17]  # in the shipped example
        if new["kind"] == "few-runs" or is_lone_overload:
            old = old | {"is_note": True}
        assert_holds(new, old, f"{where}[{old['kind']}]")


def assert_holds(now, then, where="result"):
    """Keys may have been added. Numbers agree to rounding."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{where} has lost {key}"
            if key in PROSE:
                assert type(now[key]) is type(value), f"{where}.{key}"
            elif key == "printed":  # a reworded warning may hold more numbers, and warnings may change places
                assert Counter(value) <= Counter(now[key]), f"{where}.{key}"
            elif key == "units":  # a page's plan wrongly lacked those that the page showed
                assert_holds(now[key], {name: unit for name, unit in value.items() if unit}, f"{where}.{key}")
            elif key == "findings":
                assert_findings_hold(now[key], value, f"{where}.{key}")
            else:
                assert_holds(now[key], value, f"{where}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for i, pair in enumerate(zip(now, then, strict=True)):
            assert_holds(*pair, f"{where}[{i}]")
    elif isinstance(then, str) and then.startswith("aba-explorer analyse FILE"):  # a plan's may gain --planned-s
        assert now.partition(" --planned-s")[0] == then, where
    else:
        assert now == (pytest.approx(then, rel=1e-8, abs=1e-13) if isinstance(then, float) else then), where


@cases("calls", "commands", "links", "notebooks")
def test_results_are_those_that_were_released(path, case, recorded, monkeypatch):
    monkeypatch.chdir(path.parent)
    if case == TURNED_ROUND:
        recorded["runs"][1]["weights"] = [-weight for weight in recorded["runs"][1]["weights"]]
    assert_holds(record.READERS[path.stem](case), recorded)


@cases("signatures")
def test_arguments_keep_their_names_places_and_defaults(path, case, recorded):
    now = record.signature(case)
    if case == "explorer:plan":  # None gives what the default of 1 gave: the pilot's interval, or else 1
        now = [argument.replace("interval:keyword_only=None", "interval:keyword_only=1.0") for argument in now]
    positional = [argument for argument in recorded if ":positional" in argument]
    now = [argument.partition("=")[0] if argument.partition("=")[0] in recorded else argument for argument in now]
    assert now[: len(positional)] == positional and set(recorded) <= set(now)  # but one may gain a default
    assert all("=" in argument or ":var_" in argument for argument in set(now) - set(recorded))


@cases("modules")
def test_module_paths_still_import_with_their_names(path, case, recorded):
    module = import_module(case)
    assert [name for name in recorded if not hasattr(module, name)] == []
    assert getattr(explorer, case.split(".")[1]) is import_module(".".join(case.split(".")[:2]))


@pytest.mark.parametrize("path", MOVED)
def test_every_path_that_has_moved_still_imports(path):
    assert any(not name.startswith("_") for name in vars(import_module(f"explorer.{path}")))


def test_a_name_that_never_existed_is_still_an_error():
    assert not hasattr(explorer, "nothing")
    with pytest.raises(ModuleNotFoundError):
        import_module("explorer.nothing")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("", {"port": 8866, "open_browser": True, "idle_minutes": 120}),
        ("--port 9000 --no-browser --idle-minutes 5", {"port": 9000, "open_browser": False, "idle_minutes": 5}),
    ],
)
def test_the_dashboards_flags_reach_the_server(line, expected, monkeypatch):
    given = {}
    monkeypatch.setattr("explorer.serving.server.serve", lambda port, **options: given.update(options, port=port))
    assert main(line.split()) == 0 and expected.items() <= given.items()


def meaning(abbreviation, flags):
    """As argparse reads it: the flag of that very name, or the only one that begins so."""
    matches = [abbreviation] if abbreviation in flags else [flag for flag in flags if flag.startswith(abbreviation)]
    return matches[0] if len(matches) == 1 else None


@pytest.mark.parametrize("path", sorted(HERE.glob("flags-*/flags.json")), ids=lambda path: path.parent.name)
def test_every_abbreviation_of_a_flag_keeps_its_meaning(path, capsys):
    def reaction(command, word):
        """Each line ends in an error, which names the flag if that lacks its value, and says so if it is ambiguous."""
        with pytest.raises(SystemExit):
            main([*command.split(), word, "--unknown"])
        return capsys.readouterr()

    for command, flags in json.loads(path.read_text(encoding="utf-8")).items():
        for flag in flags:
            expected = reaction(command, flag)
            for abbreviation in (flag[:length] for length in range(3, len(flag))):
                if meaning(abbreviation, flags) == flag:
                    assert reaction(command, abbreviation) == expected, (command, abbreviation)


@pytest.mark.parametrize("options", [FitOptions, ReadOptions])
def test_none_leaves_any_option_at_its_default(options):
    assert options(**dict.fromkeys(vars(options()))) == options()


def test_released_notebooks_keep_their_addresses():
    shipped = {path.name for path in HERE.parents[1].glob("notebooks/*")}
    assert {path.name for path in HERE.glob("*/notebooks/*")} <= shipped
