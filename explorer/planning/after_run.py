"""What the analysis of a planned run will give: its uncertainty, and the options that make that match the plan's."""

import math
from typing import Any

import numpy as np

from .. import closed_form
from ..fitting import model
from ..noise import variogram
from ..reading.run_sheet import Recipe
from .drift_terms import Power, cases, sampled
from .search import Choice

_MOST_VISITS = 400  # a longer run is judged by a sample
_AGREEMENT = 1.2
_HARMLESS_SHARE, _MOST_HARMLESS_SHARE = 0.05, 0.3  # of the residuals' variance, in a long run and in a short one
_NOTABLE_BIAS = 0.5  # of the noise; such a bias lowers the coverage of a 95 % interval to 92 %
FEW_DOF = 4  # Student's t is then at least 2.78


def stated_uncertainty(choice: Choice) -> float:
    """The uncertainty that the analysis is expected to find from s, with slow noise and leftover drift in it."""
    experiment, n, p = choice.experiment, choice.n, choice.p
    if n - p <= 1:
        return math.nan
    visits = np.sort(np.random.default_rng(0).choice(n, min(n, _MOST_VISITS), replace=False))
    design = model.build_design((visits % 2).astype(np.int8), p, times=visits.astype(float))
    leftover = 0.0
    for term in experiment.terms:
        if not isinstance(term, Power) or term.degree >= p:
            shapes = [sampled(case, visits.astype(float)) for case in cases(term, n)]
            worst = max(float(np.linalg.norm(design.residual(z))) for z in shapes)
            if np.iscomplexobj(shapes[0]):  # a cycle, which has half of that power at a typical phase
                worst /= math.sqrt(2)
            leftover += worst
    noise, coloured = experiment.noise_shares()
    if pilot := experiment.pilot:
        noise = pilot.residual_variance(experiment.per_visit, experiment.skip, n, p) / pilot.sigma**2
    elif coloured:
        lags = np.abs(visits[:, None] - visits).astype(float)
        noise -= coloured * np.trace(design.residual(variogram(lags, experiment.noise))) / design.dof
    return experiment.sigma * math.sqrt((noise + leftover**2 / design.dof) * closed_form.variance(n, p))


def to_state(choice: Any, stated: float) -> float:
    """The ± that the analysis of a Choice or a Plan should give.

    It includes the bias of a pilot's own cycle, which will be in the run too, and a large one from drift that shows
    in the residuals, since the analysis is told not to warn of that.
    """
    pilot = choice.experiment.pilot
    is_large = (
        choice.bias > _NOTABLE_BIAS * choice.uncertainty and stated > (1 + _HARMLESS_SHARE / 2) * choice.uncertainty
    )
    return float(choice.error if is_large or (pilot and pilot.trend.cycle) else choice.uncertainty)


def recipe(choice: Choice, stated: float) -> Recipe:
    experiment, dof = choice.experiment, choice.n - choice.p - 1
    kept = experiment.per_visit - experiment.skip

    def of_a_reading(uncertainty: float) -> float:
        return float(f"{uncertainty * math.sqrt(kept / closed_form.variance(choice.n, choice.p)):.4g}")

    has_few_visits = experiment.per_visit > 1 and dof <= FEW_DOF
    needs_sigma = has_few_visits or not 1 / _AGREEMENT < stated / to_state(choice, stated) < _AGREEMENT
    # The share of the residuals that is not white noise is about as large as their correlation, which is tested.
    not_white = abs(1 - (choice.uncertainty / stated) ** 2)
    would_warn = not_white > min(max(_HARMLESS_SHARE, 1 / math.sqrt(dof or 1)), _MOST_HARMLESS_SHARE)
    sigma = of_a_reading(to_state(choice, stated)) if needs_sigma else None
    return Recipe(choice.p, experiment.per_visit, experiment.skip, sigma, of_a_reading(stated) if would_warn else None)
