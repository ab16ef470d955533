"""Stated uncertainty against actual scatter, as the tables in the manual. Name some to print only those."""

import sys

import numpy as np

from tests.fitting.faults import FAULTS, outcomes
from tests.fitting.test_mixture import KINDS, calibration, noise_runs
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
        missed, silently, _, named = outcomes(faulty, 4000, words)
        shares = (missed, silently, named, outcomes(sound, 4000)[2])
        print(f"| {name} | {' | '.join(f'{100 * share:.1f} %' for share in shares)} |")


def combined() -> None:
    print("| Runs | Alike | Differing by u | by 3u | Noise differing threefold |\n|---|---|---|---|---|")
    for runs, n in ((3, 5), (20, 5), (5, 21)):
        shares = (coverage(runs, n, 4000, *how) for how in ((0, 1), (1, 1), (3, 1), (0, 3)))
        print(f"| {runs} of N = {n} | {' | '.join(f'{100 * share:.1f} %' for share in shares)} |")


def colours() -> None:
    print("| Noise | Runs | Default: ratio | covers | auto: ratio | covers |\n|---|---|---|---|---|---|")
    for kind in [*KINDS, *["GPS record"] * FOLDER.is_dir()]:
        runs = noise_runs(kind, 4000, 100)
        cells = ("{:.2f} | {:.1%}".format(*calibration(runs, noise)) for noise in ("white", "auto"))
        print(f"| {kind} | {len(runs):,} | {' | '.join(cells)} |".replace("%", " %"))


if __name__ == "__main__":
    for table in (faults, combined, colours, pilots):
        if table.__name__ in sys.argv[1:] or not sys.argv[1:]:
            table()
            print()
