"""Plots. Each takes an Axes and results, and computes nothing: `WeightsPlot(ax).draw(weights(8, 3))`."""

import pkgutil
from typing import Any


def plot_named(name: str) -> Any:
    """The class that "module:Class" names. Views name their plots, so matplotlib loads only when one is drawn."""
    return pkgutil.resolve_name(f"{__name__}.{name}")
