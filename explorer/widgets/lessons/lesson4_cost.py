"""Lesson 4: the variance, and what cancelling the drift adds to it."""

import numpy as np

from ... import filter as paper
from ...closed_form import cost, variance
from ...plotting.cost import CostPlot, LinearCostPlot
from ...plotting.plot import Panel
from ...teaching import captions, cost_bands, many_runs, pictures
from ...teaching.questions import Answer, Question, right
from ...teaching.settings import Settings
from ...validation import Array
from ...wording.charts import Chart, Curve, Figures
from ...wording.text import cancelled, number, percent
from ..controls import Slider, size_sliders
from .card import LessonFigure, Tasks, charts, order_slider

_COST_LENGTHS = (3.5, 16.5)


def falling(n: int, p: int) -> Figures:
    s = Settings(n, p, sigma=1)
    runs = many_runs.scatter(s)
    caption = (
        f"Each dot is {s.trials:,} simulated runs. At the ring they give {number(runs.variance)} σ², the exact value "
        f"is {number(variance(n, p))} σ², and the curve is at {number(n / (n**2 - 1))} σ². "
        f"{captions.falling_brief(s, runs).text}"
    )
    return {"falling": (pictures.falling_variance(s, runs.variance), caption)}


def figure_1(n: int, p: int) -> Figures:
    costs = cost_bands.costs(Settings(n, p))
    return {"figure-1": (costs, captions.costs(costs))}


def _trail(x: np.ndarray, y: Array) -> list[Curve]:
    """The points up to the slider's value, with a ring on the last. Later ones would give the answer away."""
    return [Curve("faint", x, y), Curve("dots", x, y), Curve("here", x[-1:], y[-1:])]


def one_more_reading(n: int) -> Figures:
    lengths = np.arange(4, n + 1)
    costs, uncertainties = cost(lengths, 3), np.sqrt(variance(lengths, 3))
    smooth = np.linspace(*_COST_LENGTHS, 40)
    falling = [*_trail(lengths, uncertainties), Curve("dashed", smooth, smooth**-0.5, "σ/√N, without drift")]
    return {
        "cost-so-far": (
            Chart("number of readings N", "cost in %", _trail(lengths, 100 * costs), (0, 18), x_limits=_COST_LENGTHS),
            f"With {n} readings at p = 3, the cost is {percent(costs[-1])}.",
        ),
        "uncertainty": (
            Chart("number of readings N", "uncertainty ÷ σ", falling, (0.22, 0.6), x_limits=_COST_LENGTHS),
            f"The uncertainty is {number(uncertainties[-1])} σ. The cost compares it with the dashed line.",
        ),
    }


def one_more_order(p: int) -> Figures:
    orders = np.arange(1, p + 1)
    costs = cost(13, orders)
    bars = [Curve("bars", orders, 100 * costs)]
    return {
        "staircase": (
            Chart("order p", "cost in %", bars, (0, 12), x_limits=(0.4, 8.6)),
            f"With 13 readings, the cost at p = {p} is {percent(costs[-1])}.",
        )
    }


def symmetry(n: int, p: int) -> Figures:
    """The symmetry of the weights W, and the double steps that it gives the cost."""
    w = paper.filtered_weights(n, p)
    i = np.arange(1, len(w) + 1)
    orders = np.arange(min(n, 11))
    pairs = [Curve("dots", i[::2], w[::2], "odd place"), Curve("rings", i[1::2], w[1::2], "even place")]
    costs = [100 * cost(n, order) for order in orders.tolist()]
    if len(w) % 2 == 0:
        mirror = "even, so each odd place has the same weight as an even one. A zigzag in Y therefore cancels"
        effective_order = p + 1
    else:
        mirror = "odd, so odd places mirror odd ones, and even places even ones. A zigzag in Y does not cancel"
        effective_order = p
    return {
        "mirror": (
            Chart("filtered value", "weight W", [Curve("faint", i, w), *pairs]),
            f"W reads the same from both ends. The number of values, {len(w)}, is {mirror}.",
        ),
        "staircase": (
            Chart("order p", "cost in %", [Curve("bars", orders, costs), Curve("here", [p], [costs[p]], "your p")]),
            f"The cost climbs in double steps. Here it is {percent(cost(n, p))}, and the weights cancel "
            f"{cancelled(effective_order)}.",
        ),
    }


def cost_figure() -> LessonFigure:
    titles = {"mirror": "W, the best weights for Y", "staircase": "Cost against order"}
    return charts(symmetry, titles, **size_sliders(12, 40, 2, 10))


TASKS: Tasks = {
    "4.3": lambda: charts(falling, {"falling": "The variance at every N"}, **size_sliders(19, 20, 2, 8, lowest=(3, 1))),
    "4.2": lambda: charts(one_more_order, {"staircase": "The cost against the order"}, p=order_slider(3, 1, 8)),
    "Figure 1": lambda: charts(
        figure_1,
        {"figure-1": Panel("The cost against N", CostPlot, (1040, 330), other=("Linear axes", LinearCostPlot))},
        **size_sliders(20, 30, 3, 4, lowest=(3, 2)),
    ),
    "4.1": lambda: charts(
        one_more_reading,
        {"cost-so-far": "The cost", "uncertainty": "The uncertainty"},
        n=Slider("Readings N", 8, 4, 16),
    ),
}
QUESTIONS = {
    "4.3": Question(
        "At p = 2, the simulated runs follow the curve. Order 6 cancels far more drift. What does it do to the "
        "variance of a run of 19 readings?",
        (
            Answer("It triples it", "The variance does not grow in proportion to the order."),
            Answer("It adds about a third", "The fit spends four more readings, but on shapes unlike the signal."),
            right("It adds a few per cent", "It adds 4 %. A smooth drift hardly resembles A and B taking turns."),
        ),
        "Raise p to 6.",
        answer_at={"n": 19, "p": 6},
        further="Lower N, to see where a high order does cost something.",
    ),
    "4.2": Question(
        "With 13 readings, what does it cost to go from p = 3 to p = 4?",
        (
            right("Nothing", "With 13 readings, the best weights of order 3 already cancel what order 4 asks for."),
            Answer("A little more noise", "That holds for every second step only, such as from 4 to 5 here."),
            Answer("As much as from 2 to 3", "The cost climbs in double steps, and that one is a real step."),
        ),
        "Raise p to 4.",
        answer_at={"p": 4},
        further="Step p up to 8.",
    ),
    "4.1": Question(
        "At N = 8 and p = 3 the cost is 2.47 %. What does a ninth reading do?",
        (
            Answer("Cost and uncertainty both fall", "The cost falls with N only on the whole, and not at every step."),
            right(
                "The cost rises, but the uncertainty falls",
                "The cost rises to 4.06 %. The ninth reading helps, but less than it would without drift.",
            ),
            Answer("Cost and uncertainty both rise", "A reading can never hurt: at worst, it could get no weight."),
        ),
        "Set N to 9.",
        answer_at={"n": 9},
        is_optional=True,
        further="Step N up to 16.",
    ),
}
