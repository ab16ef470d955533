"""Files with two or three columns of labels, some of which matter, and what becomes of them.

Their owner answers questions, and acts on a warning that names a column. `tests.reading.survey` prints the shares.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import product

import numpy as np
import pytest

import explorer
from explorer.analysis import Source
from explorer.reading import AmbiguousFileError

STATES = {"heater": ["off", "on"], "supply_v": [9, 12], "state": ["A", "B"], "star": ["comp", "var"], "gas": [3, 4]}
FACTORS = {
    "rig": ["north", "south"],
    "mode": ["slow", "fast"],
    "filter": ["B", "V", "R"],
    "channel": [1, 2],
    "gain": [0.5, 2.5],
    "phase": [1, 2],
    "vial": ["x7", "k2", "m5"],
}
RUN_NAMES = ["run", "day", "round", "Messung"]


@dataclass(frozen=True)
class File:
    text: str
    state: str
    mattering: set  # the columns of labels that the readings depend on
    options: dict  # that its owner gives in any case
    difference: float  # the mean of the runs' own, which is right only if no column matters


def _crossed_design(rng, sizes):
    """A column of codes for the state and for each factor. They are nested in a random order, or else shuffled."""
    nesting = rng.permutation(len(sizes))
    cycle = np.array(list(product(*(range(sizes[k]) for k in nesting))))[:, np.argsort(nesting)]
    repeats = rng.choice([3, 4, 10])
    if rng.random() < 0.25:
        return np.vstack([cycle, *(rng.permutation(cycle) for _ in range(repeats))])
    codes = np.tile(cycle, (repeats, 1))
    if nesting[0] and rng.random() < 0.5:  # the outermost factor changes only once or twice, as a rig does
        codes = codes[np.argsort(codes[:, nesting[0]], kind="stable")]
    return codes


def _least_squares(states, readings, p):
    design = np.column_stack([np.eye(2)[states], np.vander(np.linspace(-1, 1, len(states)), p)[:, :-1]])
    first, second, *_ = np.linalg.lstsq(design, readings, rcond=None)[0]
    return first - second


def _effects(rng, codes, names):
    """A column that matters moves the zero, or changes the signal, by at least eight times the noise."""
    total, mattering = np.zeros(len(codes)), set()
    for k, name in enumerate(names, 1):
        if rng.random() < 0.4:
            mattering.add(name)
            total += rng.choice([8, 40, 700]) * codes[:, k] * (codes[:, 0] if rng.random() < 0.3 else 1)
    return total, mattering


def make_file(rng, is_grouped):
    state = str(rng.choice(list(STATES)))
    names = [str(name) for name in rng.choice(list(FACTORS), rng.integers(1, 3), replace=False)]
    sizes = [2, *(len(FACTORS[name]) for name in names)]
    if not is_grouped:
        runs = [_crossed_design(rng, sizes)]
    elif rng.random() < 0.5:
        runs = [_crossed_design(rng, sizes)] * rng.integers(2, 6)
    else:  # rounds of one pair each, in which the other labels fall at random
        runs = [
            np.column_stack([np.roll([0, 1], i), *rng.integers(sizes[1:], size=(2, len(names))).T]) for i in range(30)
        ]
    codes, lengths = np.vstack(runs), list(map(len, runs))
    run_numbers = np.repeat(np.arange(len(runs)), lengths)
    effects, mattering = _effects(rng, codes, names)
    zero = rng.choice([0, 300]) * rng.normal(size=len(runs))[run_numbers]
    p = 1 if lengths[0] == 2 else 2
    drift = (p - 1) * rng.choice([0, 5, 100]) * np.concatenate([np.linspace(0, 1, length) for length in lengths])
    signal = rng.choice([0, 5, 50]) * codes[:, 0]
    readings = np.round(20 + 0.01 * (signal + effects + zero + drift + rng.normal(size=len(codes))), 4)

    columns = {name: np.array((STATES | FACTORS)[name])[codes[:, k]] for k, name in enumerate([state, *names])}
    options = {"p": p}
    if is_grouped:
        options["group"] = str(rng.choice(RUN_NAMES))
        columns[options["group"]] = run_numbers + 1
    if rng.random() < 0.3:
        columns["n"] = np.concatenate([np.arange(1, length + 1) for length in lengths])
    columns = {str(name): columns[name] for name in rng.permutation(list(columns))} | {"reading": readings}
    text = "".join(",".join(map(str, row)) + "\n" for row in [columns, *zip(*columns.values(), strict=True)])
    each = [_least_squares(codes[run_numbers == i, 0], readings[run_numbers == i], p) for i in range(len(runs))]
    return File(text, state, mattering, options, np.mean(each))


def outcome(file, is_told):
    """What becomes of the file when its owner names the column of states, or does not. Then what was said."""
    options, asked = file.options | ({"state": file.state} if is_told else {}), False
    while True:
        try:
            analysis = explorer.analyse(Source("run.csv", file.text.encode()), **options)
            break
        except AmbiguousFileError as question:
            if question.option != "state" or "state" in options or file.state not in question.choices:
                return "needless question", str(question)
            options["state"], asked = file.state, True
        except ValueError as error:
            return "refused", str(error)
    said = " ".join(analysis.warnings)
    named = {name for each in analysis.findings if each.kind == "telling-column" for name in each.figures["labels"]}
    named |= {column for finding in analysis.findings for column in finding.figures.get("columns", ())}
    if not is_told and file.state in named:
        name, said = outcome(file, is_told=True)
        return "the columns are named" if name == "right" else name, said
    runs = list(analysis.analyses.values()) if "group" in options else [analysis]
    taken = set(runs[0].run.columns.get("state", ()))
    is_right = abs(np.mean([run.result.difference for run in runs])) == pytest.approx(abs(file.difference), abs=1e-9)
    # Where the readings depend on two columns, nothing in the file says which of them its owner calls the state.
    if file.mattering - named - taken:
        return "a column is missed", said
    if file.mattering:
        return "the columns are named", said
    if not is_right:
        return "wrong with a warning" if said else "silently wrong", said
    # Visits of more than two readings, and a few runs, call for their advice however sound they are.
    kinds = {finding.kind for finding in analysis.findings} - {"long-visits", "few-runs"}
    if kinds == {"runs-disagree"}:  # as runs that agree are one time in twenty, which is that test's level
        return "said to disagree by chance", said
    if kinds:
        return "needless warning", said
    return "right after a question" if asked else "right", said


def files(count, seed, is_grouped):
    rng = np.random.default_rng(seed)
    return [make_file(rng, is_grouped) for _ in range(count)]


def shares(count, seed, is_told, is_grouped):
    tally = Counter(outcome(file, is_told)[0] for file in files(count, seed, is_grouped))
    return Counter({name: number / count for name, number in tally.most_common()})
