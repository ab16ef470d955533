"""Stated uncertainty against actual scatter, as the tables in the manual. Name some to print only those."""

import sys
from collections.abc import Iterable

import numpy as np

from tests.assumptions import instruments
from tests.assumptions.faults import FAULTS, outcomes
from tests.fitting import drifts
from tests.fitting.test_mixture import KINDS, calibration, noise_runs
from tests.planning import pilots as faulty_pilots
from tests.planning import wandering
from tests.planning.records import SIMULATED, pilot_trials
from tests.shared_data import FOLDER
from tests.test_combination import coverage


def pilots() -> None:
    records = {name: make(np.random.default_rng(0)) for name, make in SIMULATED.items()}
    if FOLDER.is_dir():
        records["GPS record"] = np.loadtxt(FOLDER / "noise/gps-1pps.txt")
    print("| Noise | Skip 0 | Skip 2 | Skip 5 |\n|---|---|---|---|")
    for name, record in records.items():
        trials = (pilot_trials(record, skip, 30).T for skip in (0, 2, 5))
        cells = (f"{np.median(worse):.2f}, {100 * np.mean((r > 0.75) & (r < 1.35)):.0f} %" for worse, r in trials)
        print(f"| {name} | {' | '.join(cells)} |")


def faults() -> None:
    print("| Fault | Misses | with no warning | Cause named | Sound runs warned |\n|---|---|---|---|---|")
    for name, (faulty, sound, words) in FAULTS.items():
        missed, silently, _, named = outcomes(faulty, 2000, words)
        shares = (missed, silently, named, outcomes(sound, 2000)[2])
        print(_row(name, shares))


def _row(name: str, shares: Iterable[float]) -> str:
    return f"| {name} | {' | '.join(f'{100 * share:.1f} %' for share in shares)} |"


def advice() -> None:
    print("| Instrument | Warned at first | Covers | Told | Misses unwarned | Error |\n|---|---|---|---|---|---|")
    for name, instrument in (instruments.SOUND | instruments.FAULTY).items():
        *shares, error = instruments.outcomes(instrument, 1000)
        print(f"{_row(name, shares)} {error:.2f} |", flush=True)


def orders() -> None:
    print("| Design | Covers | at worst | Width | at worst | Usual order's width | at worst |\n" + "|---" * 7 + "|")
    for name, design in drifts.DESIGNS.items():
        covers, *widths = drifts.performance(design, 1000)
        cells = " | ".join(f"{np.median(width):.2f} | {width.max():.2f}" for width in widths)
        print(f"{_row(name, (covers.mean(), covers.min()))} {cells} |", flush=True)


def screening() -> None:
    print("| Pilot | Found | Runs cover | Miss unwarned |\n|---|---|---|---|")
    for name, (case, kind) in faulty_pilots.CASES.items():
        kinds, _, runs = faulty_pilots.outcomes(case, 200)
        found = [kind in own if kind else bool(own & faulty_pilots.KINDS) for own in kinds]
        covers, is_told = runs.T
        print(_row(name, (np.mean(found), covers.mean(), np.mean(~covers & ~is_told))), flush=True)


def rehearsal() -> None:
    print("| Zero | Within 1.3 | Median | Nine in ten | Mean readings |\n|---|---|---|---|---|")
    for name, zero in wandering.ZEROS.items():
        ratios, readings = wandering.trials(zero, 100, seed=2).T
        median, high = np.percentile(ratios, [50, 90])
        cells = f"{100 * np.mean(ratios <= 1.3):.0f} % | {median:.2f} | {high:.2f} | {readings.mean():.0f}"
        print(f"| {name} | {cells} |", flush=True)


def combined() -> None:
    print("| Lengths of the runs | Alike | Default, at worst | Pooled | Scatter |\n|---|---|---|---|---|")
    for lengths in ((9, 401), (9, 21, 401), (9, 9, 21, 401), (9, 9, 15, 21, 41, 401), (5,) * 3, (21,) * 5, (5,) * 20):
        cases = [coverage(lengths, 2000, spread) for spread in (0, 0.3, 0.6, 1, 2, 3)]
        cases.append(coverage(lengths, 2000, noise_ratio=3))
        name = f"{len(lengths)} of {lengths[0]}" if len(set(lengths)) == 1 else ", ".join(map(str, lengths))
        print(_row(name, (cases[0][0], *np.min(cases, axis=0))), flush=True)


def colours() -> None:
    print("| Noise | Runs | Default: ratio | covers | auto: ratio | covers |\n|---|---|---|---|---|---|")
    for kind in [*KINDS, *["GPS record"] * FOLDER.is_dir()]:
        runs = noise_runs(kind, 4000, 100)
        cells = ("{:.2f} | {:.1%}".format(*calibration(runs, noise)) for noise in ("white", "auto"))
        print(f"| {kind} | {len(runs):,} | {' | '.join(cells)} |".replace("%", " %"))


if __name__ == "__main__":
    for table in (faults, advice, orders, combined, colours, pilots, screening, rehearsal):
        if table.__name__ in sys.argv[1:] or not sys.argv[1:]:
            table()
            print()
