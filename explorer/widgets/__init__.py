"""The views, for notebooks and the dashboard."""

from .dashboard import Dashboard
from .explore import ExplorerView
from .plan import PlanView

__all__ = ["Dashboard", "ExplorerView", "PlanView"]
