"""The plan on one page, to print or file."""

from collections.abc import Sequence

from ..planning import Plan, summary
from ..planning.figures import figure_results
from ..planning.summary import Units
from ..plotting.plan import PANELS
from ..wording.document import Block, Heading, Table
from ..wording.text import number, percent, polynomial
from .page import CREDITS, page


def _inputs(result: Plan, units: Units, pilot_name: str) -> list[list[str]]:
    experiment = result.experiment
    noise = f"from the pilot {pilot_name}" if experiment.pilot else experiment.noise
    rows = [
        ["Noise", f"σ = {number(experiment.sigma, 4, units.unit)}, {noise}"],
        ["Time of a reading", number(experiment.interval, 6, units.time)],
        [
            "Target",
            f"{number(units.factor * result.target, 6, units.unit)} for {units.name}"
            if result.target
            else "the least error in the budget",
        ],
        ["Drift", f"z = {polynomial(experiment.drift, 't')}, with t in {units.time}"],
    ]
    for name, time, shape in (("Warm-up", "time constant", experiment.warmup), ("Cycle", "period", experiment.cycle)):
        if shape:
            times = f"{time} {number(shape[1], 6, units.time)} ± {percent(experiment.tolerance)}"
            rows.append([name, f"{number(shape[0], 6, units.unit)}, {times}"])
    return rows


def report(result: Plan, units: Units, opening: Sequence[Block], pilot_name: str = "") -> bytes:
    """`opening` is the answer with its warnings."""
    inputs = Table(["Item", "Value"], [*_inputs(result, units, pilot_name), *CREDITS])
    closing = [*summary.safety(result, units), Heading("What it rests on"), inputs]
    return page("ABA run plan", opening, PANELS, figure_results(result, units), closing)
