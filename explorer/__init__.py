"""The ABA method: a difference measured by alternating two states while the zero drifts.

The method is Swanson and Schlamminger's, doi:10.1088/0957-0233/21/11/115104.
"""

from typing import TYPE_CHECKING

from . import _moved
from .closed_form import cost, variance
from .combination import combine
from .estimator import Estimate, estimate, weights
from .planning import Plan, TargetOutOfReachError, plan
from .simulation import monte_carlo, simulate
from .teaching.settings import Settings

__version__ = "0.2.0"
__all__ = [
    "Estimate",
    "Plan",
    "Settings",
    "TargetOutOfReachError",
    "combine",
    "cost",
    "estimate",
    "monte_carlo",
    "plan",
    "simulate",
    "variance",
    "weights",
]

if not TYPE_CHECKING:  # a type checker would accept any name at all
    __getattr__ = _moved.moved_attribute
