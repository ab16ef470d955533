"""Ordinary drifts in several designs, and how the order that is chosen does on them. The benchmarks use them too."""

import numpy as np

from explorer import estimate
from explorer.estimator import estimate_series

# In units of σ, over x from 0 to 1.
DRIFTS = {
    "none": lambda x, rng: 0 * x,
    "a slope of 20σ": lambda x, rng: 20 * x,
    "a bend of 20σ": lambda x, rng: 20 * x**2,
    "a cubic of ±3σ": lambda x, rng: 3 * (2 * x - 1) ** 3,
    "a slow warm-up of 100σ": lambda x, rng: 100 * np.exp(-4 * x),
    "a quick warm-up of 30σ": lambda x, rng: 30 * np.exp(-10 * x),
    "one period of a cycle of 5σ": lambda x, rng: 5 * np.sin(2 * np.pi * (x + rng.random())),
    "creep of 20σ, as √t": lambda x, rng: 20 * np.sqrt(x),
}


def make_run(rng, drift, n, pattern="AB", *, is_uneven=False, lost=0, **options):
    """The arguments of `estimate` for a run whose A − B is 2, or whose A/B is 1.002."""
    times = np.cumsum(rng.uniform(0.5, 1.5, n) if is_uneven else np.ones(n))
    is_a = np.resize([state == "A" for state in pattern], n)
    readings = drift((times - times[0]) / np.ptp(times), rng) + 2 * is_a + rng.normal(size=n)
    readings[rng.choice(np.arange(1, n - 1), lost, replace=False)] = np.nan
    if options.get("ratio"):
        readings = 1000 * np.exp(readings / 1000)
    return {"readings": readings, "times": times, "pattern": pattern, **options}


DESIGNS = {
    **{f"ABAB, N = {n}": {"n": n} for n in (9, 12, 25, 60, 201)},
    "uneven times and 4 gaps, N = 30": {"n": 30, "is_uneven": True, "lost": 4},
    "ABC, N = 30": {"n": 30, "pattern": "ABC"},
    "16 averaged visits of 4": {"n": 64, "pattern": "AAAABBBB", "average_visits": True},
    "σ given, N = 25": {"n": 25, "sigma": 1},
    "a ratio, N = 25": {"n": 25, "ratio": True},
}


def _performance(rng, drift, design, runs):
    """The coverage of p="auto", and the median width of its intervals and of the usual order's.

    Both widths are over that of the narrowest fixed order which covers at least 90 %.
    """
    covers, widths = [], []
    truth = 0.002 if design.get("ratio") else 2
    for _ in range(runs):
        chosen = estimate(p="auto", **make_run(rng, drift, **design))
        usual = 3 - chosen.series.length % 2
        fixed = range(2, min(12, chosen.n - len(chosen.levels) - 1) + 1)
        results = [chosen, *(estimate_series(chosen.series, p, (0, 1), "white") for p in (usual, *fixed))]
        low, high = np.transpose([result.difference_interval() for result in results])
        covers.append((low <= truth) & (truth <= high))
        widths.append(high - low)
    coverage, width = np.mean(covers, axis=0), np.median(widths, axis=0)
    narrowest = width[2:][coverage[2:] >= min(0.9, coverage[2:].max())].min()
    return coverage[0], width[0] / narrowest, width[1] / narrowest


def performance(design, runs):
    """The coverage and the two widths, each with an entry for every drift."""
    rng = np.random.default_rng(0)
    return np.transpose([_performance(rng, drift, design, runs) for drift in DRIFTS.values()])
