"""The one least-squares model: its arguments, the series, the fit, the models of noise, and the results."""
