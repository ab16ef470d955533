"""The Plan view: what is known beforehand in, N and p out."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import ipywidgets

from .. import validation
from ..planning import Plan, TargetOutOfReachError, plan
from ..planning.alternatives import check_pattern
from ..planning.search import landscape
from ..planning.sheet import run_sheet
from ..planning.summary import QUANTITIES, SECONDS, Units, answer, details, reason
from ..plotting.base import Panel
from ..plotting.plan import MapPlot, TradeOffPlot
from ..teaching.settings import MAX_DEGREE, MAX_READINGS, Settings, nearest_length
from ..validation import Progress
from ..wording.document import Caution, as_html
from ..wording.text import order_phrase
from .controls import colour_dropdown, group, text
from .form import Form, field, parse_number

PANELS = {
    "map": Panel("Error over N and p", MapPlot, (520, 240)),
    "trade-off": Panel("Error against N: noise and bias", TradeOffPlot, (520, 240)),
}
_LONGEST_SHEET = 200_000
_LABELS = {
    "sigma": "σ of a reading",
    "interval": "Time a reading",
    "target": "Target error",
    "max_readings": "Most readings",
    "max_time": "Most time",
    "drift": "Polynomial",
    "warmup_amplitude": "Warm-up size",
    "warmup_time": "Time constant",
    "cycle_amplitude": "Cycle amplitude",
    "cycle_period": "Cycle period",
}


def _number(values: dict[str, Any], name: str, *, required: bool = False) -> Any:
    if not values[name].strip() and not required:
        return None
    label = f"“{_LABELS[name]}”"
    value = parse_number(label, values[name])
    if name == "max_readings":
        return validation.whole(label, value, 2)
    return validation.positive(label, value, or_zero=name.endswith("amplitude"))


def _arguments(values: dict[str, Any], units: Units) -> dict[str, Any]:
    arguments = {name: _number(values, name, required=True) for name in ("sigma", "interval")}
    arguments |= {name: _number(values, name) for name in ("target", "max_readings", "max_time")}
    if arguments["target"]:
        arguments["target"] /= units.factor
    elif not (arguments["max_readings"] or arguments["max_time"]):
        raise ValueError("Fill in “Target error”, or a budget in “Most readings” or “Most time”.")
    for name, time in (("warmup", "warmup_time"), ("cycle", "cycle_period")):
        if amplitude := _number(values, f"{name}_amplitude"):
            arguments[name] = amplitude, _number(values, time, required=True)
    # "0,5" could be a decimal comma, so it is left whole for parse_number to question.
    words = re.split(r"[\s;]+", values["drift"])
    terms = [part for word in words for part in ([word] if re.fullmatch(r"-?\d+,\d+,?", word) else word.split(","))]
    drift = [parse_number("Each term of “Polynomial”", term) for term in terms if term]
    return arguments | {"drift": drift, "noise": values["noise"]}


class PlanView(Form):
    """The planner, filled in with the arguments of `explorer.plan`. `.result` is the plan that it shows."""

    result: Plan | None

    def __init__(
        self,
        *,
        sigma: float = 1.0,
        target: float | None = 0.2,
        drift: Sequence[float] = (0, 0.05, 0.001, 2e-7),
        interval: float = 10.0,
        noise: str = "white",
        warmup: Sequence[float] | None = None,
        cycle: Sequence[float] | None = None,
        max_readings: int | None = None,
        max_time: float | None = None,
        unit: str = "",
    ) -> None:
        given = (sigma, interval, target, max_readings, max_time, ", ".join(map(str, drift)))
        values = (*given, *(warmup or (None, None)), *(cycle or (None, None)))
        c = {name: field(label, value) for (name, label), value in zip(_LABELS.items(), values, strict=True)}
        c |= {
            "noise": colour_dropdown("Noise", noise),
            "quantity": ipywidgets.Dropdown(options=[(v, k) for k, v in QUANTITIES.items()], description="Error of"),
            "time": ipywidgets.Dropdown(options=list(SECONDS), description="All times in"),
            "unit": field("Unit to print", unit),
            "pattern": field("Your pattern", None, "such as AABB"),
        }
        layout = [
            group(text("Instrument", "aba-heading"), c["sigma"], c["noise"], c["unit"], c["interval"], c["time"]),
            group(
                text("Goal: a target, a budget, or both", "aba-heading"),
                *(c[name] for name in ("target", "quantity", "max_readings", "max_time")),
                text("Compare with", "aba-heading"),
                c["pattern"],
            ),
            group(
                text("Drift: rough sizes, any mix", "aba-heading"),
                c["drift"],
                text("a₀, a₁, a₂, … of z = a₀ + a₁t + a₂t² + …", "aba-hint"),
                *(c[name] for name in ("warmup_amplitude", "warmup_time", "cycle_amplitude", "cycle_period")),
                text("Press Enter after typing.", "aba-hint"),
            ),
        ]
        super().__init__(PANELS, c, layout)
        self.start()

    def explorer_settings(self) -> tuple[Settings, str]:
        assert self.result
        result, experiment = self.result, self.result.experiment
        n = nearest_length(result.n)
        drift = [a * ((n - 1) * experiment.interval) ** k for k, a in enumerate(experiment.drift[: MAX_DEGREE + 1])]
        notes = [f"Set to the plan above: N = {result.n:,}, {order_phrase(result.p)}."]
        if n < result.n:
            notes.append(f"The slider ends at {MAX_READINGS}, so this shows the first {n} readings.")
        if any(experiment.drift[MAX_DEGREE + 1 :]):
            notes.append(f"The polynomial is shown only up to degree {MAX_DEGREE}.")
        given = {"warmup": experiment.warmup, "cycle": experiment.cycle}
        shapes: dict[str, Any] = {
            name: (pair[0], pair[1] / experiment.interval) for name, pair in given.items() if pair
        }
        if shapes or sum(map(bool, drift)) > 1:
            notes.append("Here the drift has one sign and phase, so its bias can be less than the plan's bound.")
        settings = Settings(n, result.p, experiment.sigma, tuple(drift), experiment.sigma, experiment.noise, **shapes)
        return settings, " ".join(notes)

    def compute(self, values: dict[str, Any], progress: Progress) -> None:
        units, limit = Units(values["unit"].strip(), values["time"], values["quantity"]), ""
        pattern = check_pattern(values["pattern"])
        try:
            result = plan(**_arguments(values, units), progress=progress)
        except TargetOutOfReachError as error:
            result, limit = error.best, error.limit
        sentence, land = answer(result, units, limit), landscape(result)
        sampled = "" if land.every_n else f" Only {'odd' if result.n % 2 else 'even'} N are drawn."
        cautions = list(result.warnings)
        if result.n > _LONGEST_SHEET:
            cautions.append(f"For a run sheet of over {_LONGEST_SHEET:,} rows, use aba-explorer plan --sheet FILE.")
        sheet = partial(run_sheet, result, units)
        self.board.show(
            {
                "map": ((land, units), f"Paler is better. {reason(result, units)}{sampled}"),
                "trade-off": (
                    (land, units),
                    f"At {order_phrase(result.p)}, noise makes up {(result.uncertainty / result.error) ** 2:.0%} "
                    f"of the squared error at the star, and bias the rest.{sampled}",
                ),
            },
            headline=[
                ("Readings N", f"{result.n:,}"),
                ("Order p", str(result.p)),
                ("Duration", units.duration(result.duration)),
                (f"Error of {units.name}", units.error(result.error) + ": target missed" * (result.met is False)),
            ],
            above=as_html([Caution(sentence) if limit else sentence, *map(Caution, cautions)]),
            below=as_html(details(result, units, pattern)),
            offers={"Run sheet (CSV)": lambda: ("aba-run-sheet.csv", sheet())} if result.n <= _LONGEST_SHEET else {},
        )
        self.result = result
