"""The course: its lessons, and where their notebooks are."""

import shutil
from pathlib import Path

# Each lesson's file, its title and what it is about.
LESSONS = [
    ("01-drift.ipynb", "1. Why drift biases a difference", "Watch the experiment, and see a plain average go wrong."),
    ("02-filter.ipynb", "2. The filter", "Slide a window along the readings, and see what it removes."),
    ("03-weights.ipynb", "3. The best weights", "Watch a drift cancel, and try to beat the weights."),
    ("04-cost.ipynb", "4. The cost", "See the variance fall, and what each order adds to it."),
    ("05-assumptions.ipynb", "5. When the assumptions fail", "Choose p from the data, and survive a lost reading."),
    ("06-planning.ipynb", "6. Planning a run", "Choose N and p for your own instrument."),
    ("07-analysis.ipynb", "7. Analysing a run", "From a saved file to a result that you can defend."),
    ("08-challenge.ipynb", "8. The challenge", "An unknown instrument, a budget of readings, and your result."),
]
SHORT_TITLES = ("Drift", "Filter", "Weights", "Cost", "Assumptions", "Planning", "Analysis", "Challenge")
PAPER = ("paper.ipynb", "The paper, step by step in NumPy", "An extra, for those who like code.")
PARTS = {
    "The method: about an hour, without the optional parts": LESSONS[:5],
    "In the laboratory: about 45 minutes": [*LESSONS[5:], PAPER],
}
CHALLENGE = "challenge"  # its name among the answers that a browser keeps


def notebook_folder() -> Path:
    """The folder of the notebooks: inside the package when it is installed from a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"


def copy_notebooks(destination: Path) -> tuple[int, int]:
    """Copy every file that `destination` lacks. Returns how many were copied and how many were kept."""
    sources = [path for path in sorted(notebook_folder().iterdir()) if path.is_file()]
    destination.mkdir(parents=True, exist_ok=True)
    copied = 0
    for source in sources:
        try:
            with source.open("rb") as original, (destination / source.name).open("xb") as copy:
                shutil.copyfileobj(original, copy)
        except FileExistsError:
            continue
        copied += 1
    return copied, len(sources) - copied
