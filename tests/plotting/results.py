from explorer.teaching import cost_bands, drift_bias, many_runs, pictures, scene


def explorer_results(settings):
    """What each of the explorer's panels draws."""
    run, scatter = scene.run(settings), many_runs.scatter(settings)
    return {
        "readings": run,
        "result": (scatter, run),
        "weights": scene.weights(settings),
        "bias": drift_bias.leaks(settings),
        "variance": pictures.falling_variance(settings, scatter.variance and scatter.variance / settings.sigma**2),
        "ratio": scatter,
        "cost": cost_bands.costs(settings),
    }
