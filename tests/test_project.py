"""The dependency lists agree, and the layers stay apart."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("path", ["environment.yml", "binder/environment.yml"])
def test_conda_lists_match_pyproject(path):
    required = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    listed = [item for item in yaml.safe_load((ROOT / path).read_text())["dependencies"] if isinstance(item, str)]
    packages = {item.replace("_", "-") for item in listed if not item.startswith(("python=", "python>"))}
    assert packages == {*required, "pip"}


def test_tabs_that_are_not_shown_are_not_even_imported():
    code = "import sys; from explorer.widgets import Dashboard; Dashboard().explorer.board.wait(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "explorer.plotting.cost" in loaded
    assert not {"explorer.widgets.plan", "explorer.widgets.analyse", "explorer.reading"} & set(loaded)


def test_importing_the_library_loads_no_plots_or_widgets():
    code = "import explorer, sys; print({'matplotlib', 'ipywidgets', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
