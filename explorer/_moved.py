"""Keeps released module paths importable after their code has moved."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_FIRST_LESSONS = ("1_drift", "2_filter", "3_weights", "4_cost", "5_assumptions")
# Each released path, and the modules that now hold its names.
MOVED = {
    "analysis.pilot": ["planning.pilot_file"],
    "analysis.report": ["reports.analysis"],
    "audience": ["wording.audience"],
    "captions": ["teaching.captions", "_released"],
    "cautions": ["_released"],
    "checks": ["validation"],
    "document": ["wording.document", "wording.saving", "_released"],
    "exports": ["planning.result", "teaching.captions"],
    "findings": ["wording.findings.data"],
    "fitting.assumptions": ["assumptions.checks"],
    **{f"fitting.{test}": [f"assumptions.{test}"] for test in ("lag", "outliers", "rounding", "visits")},
    "fitting.lost_row": ["assumptions.state_order"],
    "fitting.order": ["assumptions.state_order"],
    "inputs": ["fitting.arguments", "_released"],
    "lessons": ["wording.charts", *(f"widgets.lessons.lesson{name}" for name in _FIRST_LESSONS)],
    "mixture": ["fitting.mixture"],
    "model": ["fitting.model"],
    "notebook_files": ["teaching.course"],
    "planning.sheet": ["planning.result"],
    "plotting.lessons": ["plotting.charts"],
    "recipe": ["reading.run_sheet"],
    "scene": ["teaching.scene", "teaching.drift_bias", "teaching.many_runs", "teaching.cost_bands", "_released"],
    "series": ["fitting.series"],
    "server": ["serving.server"],
    "settings": ["teaching.settings", "teaching.examples", "teaching.link"],
    "text": ["wording.text", "_released"],
}
_PREFIX = f"{__package__}."


class _Importer(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name.startswith(_PREFIX) and name.removeprefix(_PREFIX) in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        for home in MOVED[module.__name__.removeprefix(_PREFIX)]:
            names = vars(import_module(_PREFIX + home))
            vars(module).update({name: value for name, value in names.items() if not name.startswith("__")})


sys.meta_path.append(_Importer())
