"""Ordinary files whose truth is known, in many vocabularies, and what becomes of them.

`python -m tests.reading.survey [COUNT [SEED]]` prints the shares of each outcome, here and in `factor_survey`.
"""

import sys
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from explorer.analysis import FitOptions, Source, analyse
from explorer.reading import AmbiguousFileError, ReadOptions

from . import factor_survey

LABELS = [
    *("A|B", "Ref|DUT", "Sample|Blank", "Probe|Referenz", "étalon|inconnu", "up|down", "in|out", "N|S", "試料|標準"),
    *("CW|CCW", "TRUE|FALSE", "+|-", "+1|-1", "1|2", "0|90", "0|0.75", "7|3", "2001|2002", "+5V|-5V", "10k|100k"),
    *("500g|500g*", "50|50D", "1E1|F2", "3He|4He", "day 1|day 2", "Ref 1|Ref 2", "T1|T2|T3", "R|X1|X2", "1|2|3|4"),
    *("200|200A|200B", "1000|11|12|13", "0.5|0.6|12.5", "-20|20|21", "5001|5002|7001|7002"),
]
STATE_NAMES = [
    *("state", "Sample", "probe", "valve", "Gewicht", "load", "Station No.", "point", "channel", "setting", "type"),
    *("direction", "object_id", "Position", "gas", "variant", "setpoint", "phase", "unit under test"),
]
READING_NAMES = [
    *("reading", "Messwert", "signal", "counts", "U [mV]", "millikelvin", "milligrams", "fraction", "ratio", "Δm (mg)"),
    *("seconds", "ms", "phase_rad", "weight", "pressure", "frequency offset", "y", "lifetime", "CO2_dry", "height"),
]
TIME_NAMES = ["time", "t", "Zeit [s]", "elapsed_s", "time_minutes", "Time (s)", "epoch"]
OTHER_NAMES = {
    "counter": ["n", "#", "scan", "record", "point no", "sample number"],
    "cycle": ["cycle", "block", "Durchgang", "repeat"],
    "warming": ["temperature", "T_lab", "Temperatur", "oven", "theta"],
    "humidity": ["humidity", "RH %", "rel. Feuchte", "moisture"],
    "pressure": ["baro", "millibar", "p_hPa", "vacuum"],
    "constant": ["range", "gain", "mode", "unit_id"],
    "operator": ["operator", "by", "initials"],
    "comment": ["comment", "Bemerkung", "flag"],
    "status": ["status", "stable"],
}


@dataclass(frozen=True)
class File:
    text: str
    answers: dict  # its owner's, as ReadOptions
    difference: float  # of the first two states, at p = 2
    uncertainty: float
    is_clean: bool  # nothing in it calls for a warning


def _states(rng, kinds):
    in_turn = np.arange(kinds)
    cycles = [in_turn, [*in_turn, *in_turn[::-1]], [state for other in in_turn[1:] for state in (0, other)]]
    repeats = rng.choice([3, 4, 8, 30])
    if rng.random() < 0.15:  # each cycle in an order of its own
        return np.concatenate([in_turn, *(rng.permutation(kinds) for _ in range(repeats + 2))])
    cycle = cycles[rng.integers(len(cycles))]
    return np.resize(cycle, len(cycle) * repeats + rng.integers(2))


def _other_cells(rng, kind, count):
    places, wander = np.arange(count), np.cumsum(rng.normal(size=count))
    return {
        "counter": places + rng.choice([0, 1, 501]),
        "cycle": places // rng.choice([2, 4]) + 1,
        "warming": np.round(21 + rng.choice([0.3, 2]) * (1 - np.exp(-3 * places / count)), rng.choice([1, 2, 3])),
        "humidity": np.round(40.5 + 0.2 * wander).astype(int),
        "pressure": np.round(990 + 0.06 * wander, 1),
        "constant": np.full(count, rng.choice(["10", "auto", "0.1"])),
        "operator": np.array(["mk", "jo", "mk"])[places * rng.integers(1, 4) // count],
        "comment": np.where(rng.random(count) < 0.1, rng.choice(["draught", "tared", "lift went by"], count), ""),
        "status": np.where(rng.random(count) < 0.08, "late", "ok"),
    }[kind]


def _time_column(rng, seconds):
    if rng.random() < 0.5:
        return rng.choice(TIME_NAMES), seconds.astype(int)
    spelling = rng.choice(["%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M:%S", "%H:%M:%S"])
    start = datetime(2026, 5, 23, 23, 30)
    return rng.choice(["when", "Timestamp"]), [(start + timedelta(seconds=s)).strftime(spelling) for s in seconds]


def _least_squares(states, times, readings):
    design = np.column_stack([np.eye(states.max() + 1)[states], (times - times.mean()) / np.ptp(times)])
    solver = np.linalg.pinv(design)
    levels = solver @ (readings - readings[0])
    s = np.linalg.norm(readings - readings[0] - design @ levels) / np.sqrt(len(times) - design.shape[1])
    return levels[0] - levels[1], s * np.linalg.norm(solver[0] - solver[1])


def make_file(rng):
    labels = np.array(rng.choice(LABELS).split("|")) if rng.random() < 0.85 else None
    states = np.arange(rng.choice([9, 16, 41, 150])) % 2 if labels is None else _states(rng, len(labels))
    count, is_timed, is_clean = len(states), rng.random() < 0.6, rng.random() < 0.75
    times = np.cumsum(np.round(45 + rng.choice([0, 5 * is_timed]) * rng.uniform(-1, 1, count)))
    x = (times - times[0]) / np.ptp(times)
    drift = rng.choice([0, -4, 200]) * x if is_clean else rng.choice([-15, 150]) * np.exp(-4 * x)
    levels = rng.choice([0, 2, 20, 2000]) * np.array([0, 1, 0.4, -1.3])
    readings = np.round(rng.choice([0.3, 52, 981]) + 1e-4 * (levels[states] + drift + rng.normal(size=count)), 6)

    columns, answers = {}, {"state": "none", "time": ("none",)}
    if is_timed:
        name, columns[name] = _time_column(rng, times)
        answers["time"] = (name,)
    if labels is not None:
        answers["state"] = rng.choice(STATE_NAMES)
        columns[answers["state"]] = labels[states]
    answers["value"] = (rng.choice(READING_NAMES),)
    columns[answers["value"][0]] = [f"{reading:.6f}" for reading in readings]
    for kind, names in OTHER_NAMES.items():
        if rng.random() < 0.15:
            columns[rng.choice(names)] = _other_cells(rng, kind, count)
    names = list(rng.permutation(list(columns))) if rng.random() < 0.5 else list(columns)
    delimiter = rng.choice([",", ";", "\t"])
    rows = [names, *zip(*(columns[name] for name in names), strict=True)]
    text = "".join(delimiter.join(map(str, row)) + "\n" for row in rows)
    if delimiter == ";" and len(names) > 1 and rng.random() < 0.5:
        text = "".join(text.partition("\n")[:2]) + _with_decimal_commas(text.partition("\n")[2])
    return File(text, answers, *_least_squares(states, times, readings), is_clean)


def _with_decimal_commas(text):
    cells = [[c.replace(".", ",") if c.count(".") == 1 else c for c in line.split(";")] for line in text.splitlines()]
    return "".join(";".join(line) + "\n" for line in cells)


def outcome(file, is_told):
    """What becomes of the file when its owner names every column, or only answers questions. Then what was said."""
    options, asked = dict(file.answers) if is_told else {}, []
    while True:
        try:
            analysis = analyse(Source("run.csv", file.text.encode()), ReadOptions(**options), FitOptions(p=2))
            break
        except AmbiguousFileError as question:
            if question.option not in file.answers or question.option in options:
                return "needless question", str(question)
            options[question.option] = file.answers[question.option]
            asked.append(str(question))
        except ValueError as error:
            return "refused", str(error)
    result, said = analysis.result, " ".join(analysis.warnings)
    # Beside a standard, the pair is turned round.
    errors = abs(result.difference) - abs(file.difference), result.difference_uncertainty - file.uncertainty
    if not np.abs(errors).max() < 0.01 * file.uncertainty:
        return "wrong with a warning" if said else "silently wrong", said
    if said and file.is_clean:
        return "needless warning", said
    return "right after a question" if asked else "right", " ".join(asked)


def files(count, seed):
    rng = np.random.default_rng(seed)
    return [make_file(rng) for _ in range(count)]


def shares(count, seed, is_told):
    tally = Counter(outcome(file, is_told)[0] for file in files(count, seed))
    return Counter({name: number / count for name, number in tally.most_common()})


if __name__ == "__main__":
    count, seed = [*map(int, sys.argv[1:]), *(2000, 0)[len(sys.argv) - 1 :]]
    for owner, is_told in (("Told", True), ("No options", False)):
        surveys = {
            "one column of labels": shares(count, seed, is_told),
            "two or three": factor_survey.shares(count, seed, is_told, is_grouped=False),
            "two or three, and a group": factor_survey.shares(count, seed, is_told, is_grouped=True),
        }
        for kind, found in surveys.items():
            print(f"{owner}, {kind}:", ", ".join(f"{name} {share:.1%}" for name, share in found.items()))
