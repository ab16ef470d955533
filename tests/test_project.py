"""The dependency lists agree, and the layers stay apart."""

import ast
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("path", ["environment.yml", "binder/environment.yml"])
def test_conda_lists_match_pyproject(path):
    required = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    *from_conda, from_pip = yaml.safe_load((ROOT / path).read_text())["dependencies"]
    listed = [*from_conda, *from_pip["pip"]]
    packages = {item.replace("_", "-") for item in listed if not item.startswith(("python=", "python>", "--"))}
    if path.startswith("binder"):  # it keeps to the one series of ipykernel that the host tests use
        required = [item.partition(",")[0] + ",<7" if item.startswith("ipykernel") else item for item in required]
        assert "\nipykernel==6." in (ROOT / "tests/hosts/requirements.txt").read_text()
    assert packages == {*required, "pip"}
    assert not any(item.startswith("voila") for item in from_conda)


def test_tabs_that_are_not_shown_are_not_even_imported():
    code = "import sys; from explorer.widgets import Dashboard; Dashboard().explorer.board.wait(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "explorer.plotting.cost" in loaded
    assert not {"explorer.widgets.plan", "explorer.widgets.analyse", "explorer.reading"} & set(loaded)


def test_the_dashboard_can_be_shown_before_matplotlib_has_loaded():
    code = "import sys; from explorer.widgets import Dashboard; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_importing_the_library_loads_no_plots_or_widgets():
    code = "import explorer, sys; print({'matplotlib', 'ipywidgets', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_papers_part_loads_at_most_1500_lines():
    code = """
import sys, explorer
explorer.weights(8, 3), explorer.cost(8, 3), explorer.variance(8, 3), explorer.monte_carlo(8, 3)
explorer.filter.residual_variance(explorer.simulate(8), 2)
print(*(module.__file__ for name, module in sys.modules.items() if name.startswith("explorer")), sep="\\n")
"""
    files = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    assert sum(Path(file).read_text(encoding="utf-8").count("\n") for file in files) <= 1500


def imported_modules(path):
    """Imports inside functions and for type checking count too. Each name counts as if it were a module."""
    package = ".".join(path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (base, *(f"{base}.{alias.name}" for alias in node.names))


def test_no_modules_import_each_other_in_a_circle():
    paths = (path for path in ROOT.glob("explorer/**/*.py") if path.stem != "__init__")
    graph = {".".join(path.relative_to(ROOT).with_suffix("").parts): set(imported_modules(path)) for path in paths}
    # A result imports its words only when it is asked to show itself.
    graph["explorer.analysis.results"].remove("explorer.analysis.summary")
    graph["explorer.planning.result"].remove("explorer.planning.summary")
    assert set(graph) <= set(TopologicalSorter(graph).static_order())


# From the top down. Each may import only from those after it.
LAYERS = """
    cli serving widgets reports plotting teaching analysis planning reading
    diagnostics combination estimator assumptions simulation filter fitting closed_form noise
    validation wording
""".split()  # noqa: SIM905


def imported_layers(path):
    names = (name.split(".") for name in imported_modules(path))
    return {name[1] for name in names if name[0] == "explorer" and name[1:] not in ([], ["__version__"])}


def test_every_part_of_the_package_has_a_layer():
    parts = {path.relative_to(ROOT).parts[1].removesuffix(".py") for path in ROOT.glob("explorer/**/*.py")}
    assert {part for part in parts if not part.startswith("_")} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_no_import_runs_back_up(layer):
    for path in [*ROOT.glob(f"explorer/{layer}.py"), *ROOT.glob(f"explorer/{layer}/**/*.py")]:
        assert imported_layers(path) <= set(LAYERS[LAYERS.index(layer) :]), path
