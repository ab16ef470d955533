"""Runs with the faults of ordinary laboratory data, and sound ones like them. The benchmarks use them too.

Each maker returns the true η and the arguments of `estimate`.
"""

from functools import partial

import numpy as np

from explorer import estimate


def _signs(pattern, n):
    return np.resize([1.0 if state == "A" else -1.0 for state in pattern], n)


def _run(rng, pattern, n, signal, sigma=1.0):
    return 10 + 3 * np.linspace(0, 1, n) ** 2 + signal * _signs(pattern, n) + sigma * rng.normal(size=n)


def _labels(pattern, n):
    return np.resize(list(pattern), n)


def unlabelled(rng, pattern, n=48, signal=1.0):
    return signal, {"readings": _run(rng, pattern, n, signal)}


def lost_row(rng, n=60, signal=1.0):
    return signal, {"readings": np.delete(_run(rng, "AB", n + 1, signal), rng.integers(1, n))}


def rounded(rng, sigma, n=150):
    signal = rng.uniform(2, 3)
    return signal, {
        "readings": 0.1 * np.round(rng.uniform(50, 51) + 10 * signal * _signs("AB", n) + sigma * rng.normal(size=n))
    }


def settling(rng, size, visit=8, n=96):
    pattern = "A" * visit + "B" * visit
    readings = _run(rng, pattern, n, 3) - size * _signs(pattern, n) * np.exp(-(np.arange(n) % visit))
    return 3, {"readings": readings, "states": _labels(pattern, n), "average_visits": True}


def sharing(rng, pattern, size, n=48):
    visits = np.cumsum(np.diff(_signs(pattern, n), prepend=1) != 0)
    return 1, {"readings": _run(rng, pattern, n, 1) + size * rng.normal(size=n)[visits], "states": _labels(pattern, n)}


def noisier(rng, ratio, n=45):
    sigma = np.where(_signs("ABA", n) < 0, ratio, 1)
    return 1, {"readings": _run(rng, "ABA", n, 1, sigma), "states": _labels("ABA", n)}


# Each fault, its sound twin, and what its warning says.
FAULTS = {
    "unlabelled ABBA, N = 48": (
        partial(unlabelled, pattern="ABBA"),
        partial(unlabelled, pattern="AB"),
        {"pattern": "ABBA"},
    ),
    "unlabelled ABA ABA, N = 48": (
        partial(unlabelled, pattern="ABA"),
        partial(unlabelled, pattern="AB", signal=0),
        {"pattern": "ABA"},
    ),
    "unlabelled blocks of 6, N = 48": (
        partial(unlabelled, pattern="A" * 6 + "B" * 6),
        partial(unlabelled, pattern="AB", n=12),
        {"pattern": "6A6B"},
    ),
    "a lost row, N = 60": (lost_row, partial(unlabelled, pattern="AB", n=60), "lost-row"),
    "σ = 0.15 step, N = 150": (partial(rounded, sigma=0.15), partial(rounded, sigma=0.7), "resolution"),
    "a transient of 6σ, 12 visits of 8": (partial(settling, size=6), partial(settling, size=0), "settling"),
    "ABBA, visits share 3σ, N = 48": (
        partial(sharing, pattern="ABBA", size=3),
        partial(sharing, pattern="ABBA", size=0),
        "shared-error",
    ),
    "AABB, visits share σ, N = 48": (
        partial(sharing, pattern="AABB", size=1),
        partial(sharing, pattern="AABB", size=0),
        "shared-error",
    ),
    "ABA, B five times noisier, N = 45": (partial(noisier, ratio=5), partial(noisier, ratio=1), "noisier-state"),
}


def outcomes(make, runs, cause="", **options):
    """The shares of runs that miss η, that miss it with no warning, that draw any, and that name the `cause`.

    That is a finding's kind, its remedy, or an option in that.
    """
    rng, counts = np.random.default_rng(0), []
    for _ in range(runs):
        signal, arguments = make(rng)
        result = estimate(**arguments | options)
        low, high = result.interval()
        missed, findings = not low <= signal <= high, result.findings
        is_named = any(cause in (finding.kind, finding.remedy, *finding.remedy) for finding in findings)
        counts.append((missed, missed and not findings, bool(findings), is_named))
    return np.mean(counts, axis=0)
