"""The course: its lessons, and where their notebooks are."""

from pathlib import Path

LESSONS = [
    (
        "01-drift.ipynb",
        "1. Why drift biases a difference",
        "The plain average's bias, and what ABA and ABBA do about it.",
    ),
    ("02-filter.ipynb", "2. The filter", "Slide a window along the readings, and see what it removes."),
    ("03-weights.ipynb", "3. The best weights", "Set your own weights, and try to beat the best."),
    ("04-cost.ipynb", "4. The cost", "What the filter costs, why that oscillates, and when an order is free."),
    ("05-assumptions.ipynb", "5. When the assumptions fail", "Choose p from the data. Wandering noise, lost readings."),
    ("06-planning.ipynb", "6. Planning a run", "Choose N and p for your own instrument."),
    ("07-analysis.ipynb", "7. Analysing a run", "From a saved file to a result that you can defend."),
    ("08-challenge.ipynb", "8. The challenge", "An unknown instrument, a budget of readings, and your result."),
]
PAPER = ("paper.ipynb", "The paper, step by step in NumPy", "From the readings to Figure 1, for those who like code.")


def notebook_folder() -> Path:
    """Inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"
