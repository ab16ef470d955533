"""The words for what `estimate` and `combine` find."""

import math
from collections.abc import Sequence

from ..text import counted, number, quoted
from .phrases import Advised, Phrases, Wording

_MOST_OUTLIERS = 20  # that are listed
_SMALL_SHIFT = 0.2  # of the uncertainty, which is not worth its words


def _if_a_row_was_lost(say: Phrases) -> str:
    gap = "give each an empty cell" if say.is_of_file else "put NaN in their places"
    return f"If readings were lost there, {gap}, or label the states."


def _excluding(say: Phrases) -> str:
    """The remedy, but without a list of readings that is too long to read."""
    remedy = say.finding.remedy
    if len(remedy.get("exclude", ())) > _MOST_OUTLIERS:
        remedy = {**remedy, "exclude": None}
    return say.audience.options(remedy)


def _uneven_index(say: Phrases, is_labelled: bool) -> str:
    text = "The Series has an uneven index, which is not used. If it is the time, pass it as times."
    if not is_labelled:
        text += " If rows were dropped, keep them as NaN instead: the states alternate by position."
    return text


def _times_backwards(say: Phrases) -> str:
    found = f"The times go backwards after {say.places()}."
    return found if say.finding.cause else f"{found} Check them."


def _times_jump(say: Phrases) -> str:
    return f"The times jump after {say.places()}. {_if_a_row_was_lost(say)}"


def _lost_row(say: Phrases) -> str:
    found = f"The states seem to change places near {say.places()}."
    return found if say.finding.cause else f"{found} {_if_a_row_was_lost(say)}"


def _shared_error(say: Phrases, factor: float) -> Advised:
    if math.isnan(factor):
        found = "There are too few visits to tell if the readings of each share an error, as they often do."
    else:
        found = (
            f"The readings of a visit share an error, so this uncertainty is about {number(factor, 2)} times too small."
        )
    return found, f"Fit the visits' means, with {say.remedies}."


def _drift_left(say: Phrases, shift: float, factor: float) -> Advised:
    moves = f", and moves the result by {number(shift, 2)} times its uncertainty" if shift > _SMALL_SHIFT else ""
    found = f"Drift is left in the residuals. A higher order makes them {number(factor, 2)} times smaller{moves}."
    return found, f"Raise the order, with {say.remedies}."


def _slope_passes(say: Phrases, count: int = 0) -> str:
    harm = f"so a steady drift biases this result. If there is none, say so with {say.option('p', 1)}."
    if not count:
        return f"These readings allow only p = 1, {harm} Otherwise read a state again, as in ABA."
    return (
        f"At p = 1, which is all that {counted(count, 'run')} can bear, a slope does not cancel, {harm} Otherwise, if "
        "the runs follow one another on one zero, analyse them as a single run. Pairs that alternate, AB and then BA, "
        "cancel it too."
    )


def _follows_signal(say: Phrases, column: str, is_time: bool) -> Advised:
    harm = "the states or the readings, so the fit may take the signal for drift, and cancel it."
    if is_time:
        how = f"with {say.remedies}" if "time" in say.finding.remedy else "by giving none"
        return f"The times follow {harm}", f"Do without them, {how}."
    option = say.option("shapes" if "shapes" in say.finding.remedy else "drift_column")
    return f"The drift shape {column} follows {harm}", f"Take it out of {option}."


def _other_states(say: Phrases, pair: Sequence[str], factor: float) -> Advised:
    both = " and ".join(map(quoted, pair))
    how = f"give {say.remedies}"
    if "exclude" in say.finding.remedy:
        how = f"leave the others' readings out with {_excluding(say)}"
    return (
        f"The other states do not share the drift and the noise of {both}, and make this uncertainty "
        f"{number(factor, 2)} times as large as it need be.",
        f"To fit those two alone, {how}.",
    )


def _correlation(say: Phrases, correlation: float, has_sigma: bool) -> Advised:
    found = f"Neighbouring residuals are correlated ({number(correlation, 2)}), so this uncertainty may be off."
    noise = "noise that wanders" if correlation > 0 else "errors that tend to be the opposite of the last"
    advice = f"Allow for {noise}, with {say.remedy('noise')}"
    return found, f"{advice} and no σ." if has_sigma else f"{advice}."


def _without_sigma(say: Phrases) -> str:
    if say.finding.remedy.get("sigma"):  # a run sheet's has to be turned down
        return f"give {say.remedy('sigma')}"
    return f"leave out {say.option('sigma_column' if 'sigma_column' in say.finding.remedy else 'sigma')}"


def _sigma_too_small(say: Phrases, ratio: float) -> Advised:
    found = f"The residuals are {number(ratio, 2)} times the given σ, so this uncertainty is too small."
    return found, f"Use the run's own scatter instead: {_without_sigma(say)}."


def _outliers(say: Phrases, are_visits: bool) -> Advised:
    is_one = len(say.finding.indices) == 1
    if are_visits:
        what = "visit that starts at" if is_one else "visits that start at"
    else:
        what = f"{'reading' if is_one else 'readings'} {'in' if say.is_of_file else 'at'}"
    if is_one:
        found, advice = "stands out", "It is still in the result. If you know why it is wrong, leave it out"
    else:
        found, advice = "stand out", "They are still in the result. If you know why they are wrong, leave them out"
    if not say.finding.cause:
        found = "is a suspected outlier" if is_one else "are suspected outliers"
    return f"The {what} {say.places(_MOST_OUTLIERS)} {found}.", f"{advice} with {_excluding(say)}."


def _exact(say: Phrases) -> str:
    step = f", such as {say.remedy('resolution')}" if say.finding.remedy else " as the resolution"
    return (
        "The readings fit exactly, so their scatter says nothing of the uncertainty. Give σ, or the step of the "
        f"display{step}."
    )


def _runs_disagree(say: Phrases, count: int, signs_differ: bool) -> str:
    hint = " Their signs differ, so check that none without labels begins in state B." if signs_differ else ""
    advice = f" If they truly differ, take their plain mean, with {say.remedies}." if say.finding.remedy else ""
    return f"The {counted(count, 'run')} disagree by more than their noise explains. Look for a cause.{hint}{advice}"


def _few_runs(say: Phrases, count: int, factor: float) -> str:
    return (
        f"These {count} runs cannot show that they measure one value, and if they do not, this interval is too narrow. "
        f"Their plain mean allows them to differ, and its interval is {number(factor, 2)} times as wide. Take that, "
        f"with {say.remedy('basis')}, unless you know that they agree: then say {say.option('basis', 'pooled')}."
    )


WORDINGS: dict[str, Wording] = {
    "uneven-index": _uneven_index,
    "spellings": "The labels {labels:listed} are all different states. Spell each state in one way.",
    "unlabelled": "Left out for want of a state: {count:counted reading}.",
    "never-read": "State {state} is never read, and is left out.",
    "b-first": "State B comes first, so the difference is B − A. Give the pair A B for the opposite sign.",
    "read-once": "Read only once: state {states:listed}. Check the labels for a slip.",
    "times-backwards": _times_backwards,
    "times-jump": _times_jump,
    "pattern": (
        "The order of states {pattern} fits these readings far better than the one assumed, so this result may mean "
        "nothing.",
        "If that was the order, give {remedies}.",
    ),
    "lost-row": _lost_row,
    "blocks-or-cycle": (
        "The readings go up and down as they would if the states had changed in blocks, as in {pattern}. A cycle or a "
        "step of the zero would look the same, so only you can tell. If the states did not simply alternate, this "
        "result means nothing until you give their order."
    ),
    "settling": (
        "The first readings of a visit differ from the later ones, as if the instrument were still settling after the "
        "switch, and that biases the result.",
        "Drop the first ones with {remedies}.",
    ),
    "unsettled": (
        "The readings change through each visit as if the instrument were settling after the switch, and it has not "
        "settled by the last of them. That biases the result however many are skipped, so this run cannot give an "
        "interval to trust. Repeat it with longer visits."
    ),
    "shared-error": _shared_error,
    "long-visits": (
        "Visits are up to {longest:,} readings long. If their readings share an error, even a small one, this "
        "uncertainty is too small.",
        "It is safer to fit their means, with {remedies}.",
    ),
    "noisier-state": (
        "State {state} is noisier than the rest, so the uncertainty should be about {factor:.2} times this one.",
        "Give each state its own s, with {remedy.noise}.",
    ),
    "drift-left": _drift_left,
    "slope-passes": _slope_passes,
    "follows-signal": _follows_signal,
    "other-states": _other_states,
    "correlation": _correlation,
    "sigma-too-small": _sigma_too_small,
    "outliers": _outliers,
    "redundant-shape": "The drift shape {name} adds nothing to the other drift terms, and is ignored.",
    "order-zero": "p = 0 cancels nothing: any offset or drift goes into the result and its uncertainty.",
    "overload": "{Places} {verb:holds/hold} 9.9e37, an instrument's sign of overload.",
    "no-freedom": "No degrees of freedom are left, so there is no uncertainty. Lower p, add readings, or give σ.",
    "exact": _exact,
    "resolution": (
        "The readings come in steps of {step:.4}, and the noise is too small to average that rounding away, so this "
        "uncertainty may be far too small.",
        "Allow for it with {remedies}.",
    ),
    "state-without-s": "A state that is read only once has no s of its own, so there is no uncertainty.",
    "runs-disagree": _runs_disagree,
    "few-runs": _few_runs,
}
