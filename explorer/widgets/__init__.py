"""The views, for notebooks and the dashboard. Each is imported when it is first asked for."""

from importlib import import_module
from typing import Any

_MODULES = {"AnalyseView": "analyse", "Dashboard": "dashboard", "ExplorerView": "explore", "PlanView": "plan"}
__all__ = [*_MODULES]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
