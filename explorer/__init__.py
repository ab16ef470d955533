"""The ABA method: a difference measured by alternating two states while the zero drifts.

The method is Swanson and Schlamminger's, doi:10.1088/0957-0233/21/11/115104.
"""

from .closed_form import cost, variance
from .estimator import Estimate, estimate, weights
from .planning import Plan, TargetOutOfReachError, plan
from .settings import Settings
from .simulation import monte_carlo, simulate

__version__ = "0.1.0"
__all__ = [
    "Estimate",
    "Plan",
    "Settings",
    "TargetOutOfReachError",
    "cost",
    "estimate",
    "monte_carlo",
    "plan",
    "simulate",
    "variance",
    "weights",
]
