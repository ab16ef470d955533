"""The ABA method: a difference measured by alternating two states while the zero drifts.

    simulate, monte_carlo       make readings, and estimates from many runs
    estimate, analyse, combine  A − B from readings, from a file or a DataFrame, and from several runs
    weights, variance, cost     the method's formulas; `explorer.filter` has the paper's matrices
    plan                        how many readings to take, and at which order
    plot_…                      each picture as one call that takes `ax=`
    explorer.widgets            the live views, for a notebook

The method is Swanson and Schlamminger's, doi:10.1088/0957-0233/21/11/115104.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from . import _moved as _moved

__version__ = "0.5.0"
__all__ = [
    "Estimate",
    "Plan",
    "Settings",
    "TargetOutOfReachError",
    "analyse",
    "combine",
    "cost",
    "estimate",
    "monte_carlo",
    "plan",
    "plot_bias",
    "plot_cost",
    "plot_fit",
    "plot_plan",
    "plot_residuals",
    "plot_variance",
    "plot_weights",
    "simulate",
    "variance",
    "weights",
]
# Each name is loaded from its module when it is first used, so the paper's part loads nothing but itself.
_HOMES = {
    "closed_form": ("cost", "variance"),
    "filter": ("weights",),
    "simulation": ("simulate", "monte_carlo"),
    "estimator": ("Estimate", "estimate"),
    "combination": ("combine",),
    "planning": ("Plan", "TargetOutOfReachError", "plan"),
    "analysis.call": ("analyse",),
    "teaching.settings": ("Settings",),
    "plotting.plot_functions": tuple(name for name in __all__ if name.startswith("plot_")),
}
_PUBLIC_MODULES = ("analysis", "closed_form", "diagnostics", "filter", "planning", "reading", "widgets")

if TYPE_CHECKING:
    from .analysis.call import analyse
    from .closed_form import cost, variance
    from .combination import combine
    from .estimator import Estimate, estimate
    from .filter import weights
    from .planning import Plan, TargetOutOfReachError, plan
    from .plotting.plot_functions import (
        plot_bias,
        plot_cost,
        plot_fit,
        plot_plan,
        plot_residuals,
        plot_variance,
        plot_weights,
    )
    from .simulation import monte_carlo, simulate
    from .teaching.settings import Settings
else:  # a type checker would accept any name at all

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f"{__name__}.{home}"), name))
        if name.isidentifier() and not name.startswith("_") and find_spec(f"{__name__}.{name}"):
            return import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__, *_PUBLIC_MODULES})
