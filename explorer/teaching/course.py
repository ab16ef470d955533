"""The course: its lessons, and where their notebooks are."""

from pathlib import Path

LESSONS = [
    ("01-drift.ipynb", "1. Why drift biases a difference", "Watch the experiment, and see a plain average go wrong."),
    ("02-filter.ipynb", "2. The filter", "Slide a window along the readings, and see what it removes."),
    ("03-weights.ipynb", "3. The best weights", "Try to beat them, and see where a result's ± comes from."),
    ("04-cost.ipynb", "4. The cost", "What cancelling the drift costs in noise."),
    ("05-assumptions.ipynb", "5. When the assumptions fail", "Choose p from the data, and survive a lost reading."),
    ("06-planning.ipynb", "6. Planning a run", "Choose N and p for your own instrument."),
    ("07-analysis.ipynb", "7. Analysing a run", "From a saved file to a result that you can defend."),
    ("08-challenge.ipynb", "8. The challenge", "An unknown instrument, a budget of readings, and your result."),
]
PAPER = ("paper.ipynb", "The paper, step by step in NumPy", "From the readings to Figure 1, for those who like code.")
PARTS = {
    "The method: about an hour, without the optional parts": LESSONS[:5],
    "In the laboratory: about 45 minutes": LESSONS[5:],
    "Further": [PAPER],
}
CHALLENGE = "challenge"
# What a student must have answered for a lesson to be done. The questions in optional folds do not count.
STEPS = {
    "01-drift.ipynb": ("1.1", "1.3"),
    "02-filter.ipynb": ("2.1", "2.2"),
    "03-weights.ipynb": ("3.1", "3.3", "3.4"),
    "04-cost.ipynb": ("4.2",),
    "05-assumptions.ipynb": ("5.1", "5.2", "5.4"),
    "06-planning.ipynb": ("6.1", "6.2"),
    "07-analysis.ipynb": ("7.1", "7.2"),
    "08-challenge.ipynb": (CHALLENGE,),
}


def notebook_folder() -> Path:
    """Inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"
