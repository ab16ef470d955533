"""The views, for notebooks and the dashboard."""

from . import lessons
from .analyse import AnalyseView
from .dashboard import Dashboard
from .explore import ExplorerView
from .plan import PlanView

__all__ = ["AnalyseView", "Dashboard", "ExplorerView", "PlanView", "lessons"]
