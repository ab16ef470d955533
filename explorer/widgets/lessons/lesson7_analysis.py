"""Lesson 7: analysing the simulated weighing."""

from functools import cache, partial

from ipywidgets import Checkbox

from ...analysis import FitOptions, Source, analyse
from ...reading import ReadOptions
from ...teaching.course import notebook_folder
from ...teaching.questions import Answer, Question, right
from ...validation import Array
from ...wording.charts import Chart, Curve, Figures, state_curves
from ...wording.text import number, plus_minus
from .card import Tasks, charts, order_slider

DOOR_SLAM = 30  # its row in the file


@cache
def _weighing_file() -> Source:
    return Source.from_path(notebook_folder() / "simulated-weighing.csv")


@cache
def _temperatures() -> Array:
    (temperatures,) = analyse(_weighing_file(), ReadOptions(drift_column=("temperature",))).run.shapes.values()
    return temperatures


def weighing(without_row: bool, with_temperature: bool, p: int, limits: tuple[float, float]) -> Figures:
    """The weighing's residuals, on an axis with these `limits` in µg, and the temperature that was logged."""
    rows = (range(DOOR_SLAM, DOOR_SLAM + 1),) if without_row else ()
    shapes = ("temperature",) if with_temperature else ()
    analysis = analyse(_weighing_file(), ReadOptions(exclude=rows, drift_column=shapes), FitOptions(p=p))
    run, result = analysis.run, analysis.result
    curves = state_curves(1e6 * result.residuals, run.rows)
    if flagged := list(analysis.outliers):
        curves.append(Curve("here", run.rows[flagged], 1e6 * result.residuals[flagged], "suspected outlier"))
    span = (run.rows[0] - 1, run.rows[-1] + 1)
    temperature = Curve("line", run.rows, _temperatures(), meaning="other")
    return {
        "leftover": (
            Chart("row of the file", "residual in µg", curves, limits, x_limits=span),
            f"The fit gives A − B = {plus_minus(result.difference, result.difference_uncertainty, 'g')}, and the truth "
            f"is 120 µg. The residuals have a size of s = {number(result.s, 2, 'g')}.",
        ),
        "temperature": (
            Chart("row of the file", "temperature in °C", [temperature], x_limits=span),
            "The room's temperature was logged beside each reading.",
        ),
    }


TASKS: Tasks = {
    "7.1": lambda: charts(
        partial(weighing, with_temperature=False, p=3, limits=(-35, 85)),
        {"leftover": "The residuals"},
        without_row=Checkbox(description=f"Leave out row {DOOR_SLAM}", indent=False),
    ),
    "7.2": lambda: charts(
        partial(weighing, without_row=True, limits=(-25, 25)),
        {"leftover": "The residuals", "temperature": "What else was logged"},
        held="temperature",
        p=order_slider(3, 3, 5),
        with_temperature=Checkbox(description="Fit the temperature too", indent=False, _dom_classes=["aba-held"]),
    ),
}
QUESTIONS = {
    "7.1": Question(
        "One reading lies far from the fit. When may you leave it out?",
        (
            Answer("Whenever it is flagged", "Dropping what disagrees makes an uncertainty look smaller than it is."),
            right(
                "When you know what went wrong", "Then the reason is independent of the value, and you can report it."
            ),
            Answer("Never", "A reading that is known to be spoilt measures something else, and biases the result."),
        ),
        "The ring is on row 30. See what the logbook says of that row, and leave it out.",
        answer_at={"without_row": True},
    ),
    "7.2": Question(
        "With the outlier gone, the residuals rise and fall several times. What removes that best?",
        (
            Answer("One order more", "A polynomial of low degree cannot follow several cycles."),
            right(
                "Fitting the temperature too",
                "It takes one degree of freedom, and s falls to about 5 µg, the noise that was simulated.",
            ),
            Answer("Leaving out the worst readings", "That hides the cycle, and leaves its bias."),
        ),
        "Try a higher order first. Then go back to 3, and fit the temperature.",
        answer_at={"with_temperature": True},
    ),
}
