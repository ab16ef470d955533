"""The views, for notebooks and the dashboard."""

from .dashboard import Dashboard
from .explore import ExplorerView

__all__ = ["Dashboard", "ExplorerView"]
