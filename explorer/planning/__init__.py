"""Choosing N and p before an experiment."""

from . import summary as summary
from .alternatives import Comparison, Scheme, compare
from .call import plan
from .result import Plan, TargetOutOfReachError

__all__ = ["Comparison", "Plan", "Scheme", "TargetOutOfReachError", "compare", "plan"]
