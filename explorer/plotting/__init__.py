"""Plots. Each takes an Axes and results, and computes nothing: `WeightsPlot(ax).draw(weights(8, 3))`."""
