"""`make bench`: each figure beside its baseline, as the table in docs/performance.md. Name parts to run only those."""

import sys

from . import numerics, pages

PARTS = [
    pages.sliders,
    pages.sliders_against_release,
    pages.plan_sliders,
    pages.opening,
    pages.memory,
    numerics.estimator,
    numerics.files,
    numerics.remedies,
    numerics.workbook,
    numerics.monte_carlo,
    numerics.planner,
]

by_name = {part.__name__: part for part in PARTS}
if unknown := set(sys.argv[1:]) - set(by_name):
    sys.exit(f"No benchmark is called {', '.join(unknown)}. There are: {', '.join(by_name)}.")
print("| What | Measured | Baseline | Comparison | Target | Met |\n|---|---|---|---|---|---|")
for name in sys.argv[1:] or by_name:
    by_name[name]()
