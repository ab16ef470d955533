"""States side by side: each row is one cycle through them, from left to right."""

from collections import Counter

import numpy as np

from ..fitting.arguments import pattern_states
from ..wording.audience import Option
from ..wording.text import listed
from .labels import stem
from .numbers import Parsed
from .options import FileError
from .run import Run
from .words import without_number


def _states(names: list[str], unit: str, pattern: str) -> list[str]:
    if pattern:
        states = pattern_states(pattern)
        if len(names) % len(states):
            raise FileError(
                Option("pattern"), f" must name the state of each of the {len(names)} columns; it has {len(states)}."
            )
        return states * (len(names) // len(states))
    names = [without_number(name).removesuffix(f"[{unit}]").removesuffix(f"({unit})").strip() or name for name in names]
    stems = list(map(stem, names))
    counts = Counter(stems)
    are_replicates = len(counts) > 1 and (min(counts.values()) > 1 or set(map(str.upper, counts)) == {"A", "B"})
    return stems if are_replicates and len(counts) < len(names) else names


def interleave(run: Run, names: list[str], values: list[Parsed], pattern: str) -> None:
    count, cycles = len(values), len(run.rows)
    units = {parsed.unit for parsed in values} - {""}
    if len(units) > 1:
        raise ValueError(
            f"Columns {listed(names)} are in different units, {listed(sorted(units))}. Convert them to one."
        )
    states = _states(names, run.unit, pattern)
    step = 0.0 if run.times is None else float(np.nanmedian(np.diff(run.times))) / count
    run.rearrange(np.repeat(np.arange(cycles), count))
    run.readings = np.column_stack([parsed.values for parsed in values]).ravel()
    run.states = list[str | None](states) * cycles
    run.notes.append(f"Each row is one cycle, read in the order {', '.join(states)}.")
    if run.times is not None:
        run.times += np.tile(step * np.arange(count), cycles)
        run.notes.append("A row has one time, so its readings are spread evenly over a typical cycle.")
