"""The views, for notebooks and the dashboard. Each is imported when it is first asked for."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .analyse import AnalyseView
    from .dashboard import Dashboard
    from .explore import ExplorerView
    from .plan import PlanView

_MODULES = {"AnalyseView": "analyse", "Dashboard": "dashboard", "ExplorerView": "explore", "PlanView": "plan"}
__all__ = ["AnalyseView", "Dashboard", "ExplorerView", "PlanView"]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
