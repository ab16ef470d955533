"""From the options to a plan. The library, the command and the page all come through here."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .. import validation
from ..assumptions import remedies
from ..validation import PLANNED_ORDERS, Progress
from ..wording.audience import Option, OptionError
from ..wording.findings import sentences
from . import advice, search
from .after_run import recipe, stated_uncertainty
from .alternatives import check_pattern
from .experiment import MAX_READINGS, Experiment
from .options import QUANTITIES, PlanOptions, Units
from .pilot_file import PilotFile
from .rehearsal import rehearse
from .result import Plan, PlanFigures
from .search import Choice, Goal

_IMPRACTICAL = 1000  # readings, for a target that drift keeps out of reach anyway


class Planner:
    """Plans for one instrument and one goal. It keeps its searches, so that another N or p needs none."""

    def __init__(self, options: PlanOptions) -> None:
        self.options = options = replace(options, n=None, p=None)
        check_pattern(options.pattern)
        self._given_units = self._units = Units(
            options.unit, options.time_unit, validation.one_of("target_for", options.target_for, QUANTITIES)
        )
        self._record = options.pilot if isinstance(options.pilot, PilotFile) else None
        if self._record:
            self._units = replace(self._units, unit=self._record.unit or options.unit)
            interval = self._record.interval(options.time_unit) if options.interval is None else options.interval
            options = replace(options, pilot=self._record.readings, interval=interval)
        self._experiment = Experiment.checked(options)
        self._goal = Goal.checked(options, self._units.factor)
        self._searches: dict[tuple[Experiment, Goal], Choice] = {}
        self._variants: dict[str, Planner] = {}
        self._recommended: Plan | None = None

    def plan(self, n: Any = None, p: Any = None, progress: Progress = validation.no_progress) -> Plan:
        """The plan for this N and p, of which the planner chooses any that is None. It may miss the target."""
        untried = self._untried(n, p, progress)
        if not untried.findings:
            return untried

        def retry(remedy: Mapping[str, Any]) -> remedies.Attempt:
            changes = {"n": n, "p": p, **remedy}
            own = changes.pop("n"), changes.pop("p")
            other = self._variant(changes)._untried(*own, progress)
            return remedies.Attempt(PlanFigures.of(other), other.findings)

        findings = remedies.weighed(remedies.Attempt(None, untried.findings), retry)
        return replace(untried, findings=findings, warnings=sentences(findings))

    def _variant(self, changes: Mapping[str, Any]) -> "Planner":
        if changes and repr(changes) not in self._variants:
            self._variants[repr(changes)] = Planner(replace(self.options, **changes))
        return self._variants[repr(changes)] if changes else self

    def _search(self, experiment: Experiment, goal: Goal, *, progress: Progress) -> Choice:
        if (experiment, goal) not in self._searches:
            self._searches[experiment, goal] = search.choose(experiment, goal, progress)
        return self._searches[experiment, goal]

    def _untried(self, n: Any, p: Any, progress: Progress) -> Plan:
        """The plan with its findings, whose remedies have not been tried yet."""
        p = None if p is None else validation.whole(Option("p"), p, PLANNED_ORDERS[0], PLANNED_ORDERS[-1])
        if self._goal == Goal() and n is None:
            budgets = Option("max_readings"), " or ", Option("max_time")
            raise OptionError("Give a target, a budget (", *budgets, "), or your own ", Option("n"), ".")
        if self._goal != Goal() and not self._recommended:
            self._recommended = self._best(self._goal, progress)
        recommended = self._recommended
        if recommended and n in (None, recommended.n) and p in (None, recommended.p):
            return recommended
        if n is None:
            return replace(self._best(replace(self._goal, p=p), progress), recommended=recommended)

        n = validation.whole(Option("n"), n, (p or 1) + 1, MAX_READINGS)
        experiment = recommended.experiment if recommended else search.with_efficient_visit(self._experiment, n, p)
        validation.whole(Option("n"), n, 2, MAX_READINGS // experiment.per_visit)
        choice = search.evaluate(experiment, n, p, self._goal.target)
        if search.breaks_promise(choice):
            choice = search.evaluate(replace(experiment, has_wander=True), n, p, self._goal.target)
        return replace(self._as_plan(choice, replace(self._goal, n=n, p=p), progress), recommended=recommended)

    def _best(self, goal: Goal, progress: Progress) -> Plan:
        search = partial(self._search, progress=progress)
        choice = search(self._experiment, goal)
        if choice.met is not False:
            return self._as_plan(choice, goal, progress)
        limit, other = advice.limit(choice, goal), advice.other_pace(choice, goal, search)
        if not goal.has_budget and choice.bias > choice.uncertainty and choice.readings > _IMPRACTICAL:
            choice = replace(search(self._experiment, replace(goal, target=1.01 * choice.error)), met=False)
            limit += " A longer run would gain at most 1 %."
        other_pace = self._as_plan(other, goal, progress) if other else None
        return replace(self._as_plan(choice, goal, progress), limit=limit, other_pace=other_pace)

    def _as_plan(self, choice: Choice, goal: Goal, progress: Progress) -> Plan:
        experiment, stated = choice.experiment, stated_uncertainty(choice)
        estimates = rehearse(experiment, choice.n, choice.p)
        rehearsed = math.nan if estimates is None else math.sqrt(np.mean(estimates**2))
        findings = list(advice.findings(choice, goal, rehearsed, partial(self._search, progress=progress)))
        if self._record:
            findings = self._record.findings_with(findings, experiment.interval, self._given_units)
        return Plan(
            **vars(choice),
            dof=choice.n - choice.p - 1,
            duration=choice.readings * experiment.interval,
            target=goal.target,
            warnings=sentences(findings),
            findings=tuple(findings),
            per_visit=experiment.per_visit,
            stated_uncertainty=stated,
            recipe=recipe(choice, stated),
            rehearsed_error=rehearsed,
            units=self._units,
            is_own=goal.n is not None or goal.p is not None,
        )
