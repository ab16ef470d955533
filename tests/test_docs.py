"""The manual's examples run, its links lead somewhere, and the functions and flags that it names exist."""

import doctest
import pkgutil
import re
import shlex
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import explorer
from explorer.cli import main

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
PAGES = [README, *sorted(ROOT.glob("docs/*.md"))]
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def read(page):
    return page.read_text(encoding="utf-8")


def anchors(page):
    """The addresses that GitHub gives to the page's headings."""
    headings = re.findall(r"^#+ (.*)", read(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.fixture(autouse=True)
def _in_a_clone(monkeypatch):
    monkeypatch.chdir(ROOT)
    yield
    plt.close("all")


@each_page
def test_examples_print_what_is_shown(page, capsys):
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0
    for command, expected in re.findall(r"^\$ aba-explorer (.*)\n((?:[^$`].*\n)*)", read(page), re.MULTILINE):
        assert main(shlex.split(command)) == 0
        assert doctest.OutputChecker().check_output(expected, capsys.readouterr().out, doctest.ELLIPSIS), command


def test_the_readmes_commands_succeed():
    commands = re.findall(r"^aba-explorer ((?:plan|analyse) .*)", read(README), re.MULTILINE)
    assert commands
    for command in commands:
        assert main(shlex.split(command, comments=True)) == 0, command


def test_the_example_with_sliders_draws():
    (code,) = re.findall(r"```python\n(.*?)```", read(ROOT / "docs/python.md"), re.DOTALL)
    names = {"explorer": explorer}
    exec(code, names)
    names["show"](**names["show"].widget.kwargs)
    assert plt.gca().has_data()


@each_page
def test_links_lead_to_a_file_and_its_heading(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", read(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_manual_names_every_flag_and_no_other(capsys):
    for command in ([], ["lab"], ["plan"], ["analyse"]):
        with pytest.raises(SystemExit):
            main([*command, "--help"])
    offered = set(FLAG.findall(capsys.readouterr().out))
    pages = ["analysing", "files", "planning", "reference"]
    named = {flag for name in pages for flag in FLAG.findall(read(ROOT / f"docs/{name}.md"))}
    assert named - {"--ex"} == offered  # the reference's example of an abbreviation


def test_the_table_of_equations_names_real_functions():
    table = read(ROOT / "docs/method.md").split("| Equation |")[1].split("\n\n")[0]
    names = re.findall(r"[|,] `([\w.]+)", table)
    assert len(names) > 15 and all(callable(pkgutil.resolve_name(f"explorer.{name}")) for name in names)
