"""The plan on one page, to print or file."""

from dataclasses import replace

from ..planning import Plan, summary
from ..planning.alternatives import compare_if_possible
from ..planning.figures import figures
from ..plotting.plan import PANELS
from ..wording.audience import Audience
from ..wording.document import Heading, TextTable
from ..wording.text import number, percent, polynomial
from .layout import CREDITS, page

_PRINTED_SIZE = 520, 190
_PRINT_SCALE = 0.58  # at which a plan fits one sheet


def _inputs(result: Plan, pilot_name: str) -> list[list[str]]:
    experiment, units = result.experiment, result.units
    noise = f"from the pilot {pilot_name}" if experiment.pilot else experiment.noise
    rows = [
        ["Noise", f"σ = {number(experiment.sigma, 4, units.unit)}, {noise}"],
        ["Time of a reading", number(experiment.interval, 6, units.time)],
        [
            "Target",
            f"{number(units.factor * result.target, 6, units.unit)} for {units.name}" if result.target else "none",
        ],
        ["Drift", f"z = {polynomial(experiment.drift, 't')}, with t in {units.time}"],
    ]
    for name, time, shape in (("Warm-up", "time constant", experiment.warmup), ("Cycle", "period", experiment.cycle)):
        if shape:
            times = f"{time} {number(shape[1], 6, units.time)} ± {percent(experiment.tolerance)}"
            rows.append([name, f"{number(shape[0], 6, units.unit)}, {times}"])
    return rows


def report(result: Plan, audience: Audience, pattern: str = "", pilot_name: str = "") -> bytes:
    comparison = compare_if_possible(result, pattern)
    shown = {name: (each.result, each.brief) for name, each in figures(result, comparison).items() if name != "what-if"}
    for name in shown.keys() & {"lengths", "pilot"}:  # whose briefs are for the page alone
        shown[name] = shown[name][0], ""
    panels = {name: replace(PANELS[name], size=_PRINTED_SIZE) for name in shown}
    inputs = TextTable(["Item", "Value"], [*_inputs(result, pilot_name), *CREDITS])
    closing = [*summary.details(result, comparison), Heading("What it rests on"), inputs]
    return page("ABA run plan", summary.opening(result, audience), panels, shown, closing, _PRINT_SCALE)
