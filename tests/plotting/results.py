from explorer.teaching import pictures, scene


def explorer_results(settings):
    """What each of the explorer's panels draws."""
    run, scatter = scene.run(settings), scene.scatter(settings)
    return {
        "readings": run,
        "result": (scatter, run),
        "weights": scene.weights(settings),
        "bias": scene.leaks(settings),
        "variance": pictures.falling_variance(settings, scatter.variance and scatter.variance / settings.sigma**2),
        "ratio": scatter,
        "cost": scene.costs(settings),
    }
