"""The plots. Each takes an Axes and results, and computes nothing: `WeightsPlot(ax).draw(weights(8, 3))`.

The explorer's plots import matplotlib only when they are drawn, so that the dashboard can open while it loads.
"""
