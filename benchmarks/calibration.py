"""Stated uncertainty against actual scatter, as the table in docs/analysing.md."""

from tests.fitting.test_mixture import KINDS, calibration, noise_runs
from tests.shared_data import FOLDER


def main() -> None:
    print("| Noise | Runs | Default: ratio | covers | auto: ratio | covers |\n|---|---|---|---|---|---|")
    for kind in [*KINDS, *["GPS record"] * FOLDER.is_dir()]:
        runs = noise_runs(kind, 4000, 100)
        cells = ("{:.2f} | {:.1%}".format(*calibration(runs, noise)) for noise in ("white", "auto"))
        print(f"| {kind} | {len(runs):,} | {' | '.join(cells)} |".replace("%", " %"))


if __name__ == "__main__":
    main()
