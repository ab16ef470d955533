from explorer.teaching import scene


def explorer_results(settings):
    """What each of the explorer's panels draws."""
    run, scatter = scene.run(settings), scene.scatter(settings)
    return {
        "readings": run,
        "result": (scatter, run),
        "weights": scene.weights(settings),
        "bias": scene.leaks(settings),
        "variance": scatter,
        "cost": scene.costs(settings),
    }
