"""Choosing N and p before an experiment."""

from .alternatives import Comparison, Scheme, compare
from .search import Plan, TargetOutOfReachError, plan

__all__ = ["Comparison", "Plan", "Scheme", "TargetOutOfReachError", "compare", "plan"]
