"""The manual's examples run, its links lead somewhere, and the functions that it names exist."""

import doctest
import pkgutil
import re
import shlex
from pathlib import Path

import pytest

from explorer.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = page.read_text(encoding="utf-8")
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0
    for command, expected in re.findall(r"^\$ aba-explorer (.*)\n((?:[^$`].*\n)*)", text, re.MULTILINE):
        assert main(shlex.split(command)) == 0
        assert doctest.OutputChecker().check_output(expected, capsys.readouterr().out, doctest.ELLIPSIS), command
    for target in re.findall(r"\]\((?!https:)([^)#]+)", text):
        assert (page.parent / target).exists(), target


def test_the_table_of_equations_names_real_functions():
    table = (ROOT / "docs/method.md").read_text(encoding="utf-8").split("| Equation |")[1].split("\n\n")[0]
    names = re.findall(r"[|,] `([\w.]+)", table)
    assert len(names) > 15 and all(callable(pkgutil.resolve_name(f"explorer.{name}")) for name in names)
