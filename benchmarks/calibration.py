"""Stated uncertainty against actual scatter, as the tables in the manual. Name some to print only those."""

import sys

import numpy as np

from tests.fitting.test_mixture import KINDS, calibration, noise_runs
from tests.planning.records import SIMULATED, pilot_trials
from tests.shared_data import FOLDER


def pilots() -> None:
    records = {name: make(np.random.default_rng(0)) for name, make in SIMULATED.items()}
    if FOLDER.is_dir():
        records["GPS record"] = np.loadtxt(FOLDER / "noise/gps-1pps.txt")
    print("| Noise | Skip 0 | Skip 2 | Skip 5 |\n|---|---|---|---|")
    for name, record in records.items():
        trials = (pilot_trials(record, skip, 30).T for skip in (0, 2, 5))
        cells = (f"{np.median(worse):.2f}, {100 * np.mean((r > 0.75) & (r < 1.35)):.0f} %" for worse, r in trials)
        print(f"| {name} | {' | '.join(cells)} |")


def colours() -> None:
    print("| Noise | Runs | Default: ratio | covers | auto: ratio | covers |\n|---|---|---|---|---|---|")
    for kind in [*KINDS, *["GPS record"] * FOLDER.is_dir()]:
        runs = noise_runs(kind, 4000, 100)
        cells = ("{:.2f} | {:.1%}".format(*calibration(runs, noise)) for noise in ("white", "auto"))
        print(f"| {kind} | {len(runs):,} | {' | '.join(cells)} |".replace("%", " %"))


if __name__ == "__main__":
    for table in (colours, pilots):
        if table.__name__ in sys.argv[1:] or not sys.argv[1:]:
            table()
            print()
