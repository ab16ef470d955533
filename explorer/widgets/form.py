"""A view of typed fields that arrives at one result, which an explorer view can follow."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import ipywidgets

from ..teaching.settings import Settings
from ..validation import Progress
from ..wording.audience import Words
from ..wording.document import IMPOSSIBLE, PASSED
from ..wording.findings import Finding, action
from .board import Remark
from .explore import ExplorerView
from .view import View

Values = dict[str, Any]  # by control


def control_for(words: Words, *, is_switch: bool) -> Any:
    """The control for an option. A number gets a text box, so that it can be empty and a bad entry can be named."""
    if words.choices:
        choices = [(label, value) for value, label in words.choices.items()]
        control = ipywidgets.Dropdown(options=choices, description=words.label)
    elif is_switch:
        control = ipywidgets.Checkbox(description=words.label, indent=False)
    else:
        control = ipywidgets.Text(description=words.label, placeholder=words.placeholder, continuous_update=False)
    control.tooltip = words.help
    return control


@dataclass(frozen=True, eq=False)
class _Applied:
    """A remedy that was applied with its button, and the values of the controls that it changed."""

    action: str
    before: Values
    after: Values


class Form(View):
    """A view that computes one `result`, and offers the remedies of its findings as buttons."""

    _style_class = "aba-view aba-form"
    result: Any = None
    _follower: ExplorerView | None = None
    _applied: tuple[_Applied, ...] = ()

    def compute(self, values: Values, progress: Progress) -> None:
        """Work out the result and `present` it, or ask a question on the board."""
        raise NotImplementedError

    def outcome(self, values: Values, progress: Progress) -> Any:
        """The answer that these values would give, as a finding holds it. Raises ValueError if there is none."""
        raise NotImplementedError

    def outcome_text(self, outcome: Any, result: Any) -> str:
        """An outcome in a few words, for comparison with `result`."""
        raise NotImplementedError

    def as_controls(self, remedy: Mapping[str, Any], values: Values) -> Values:
        """The values that a remedy gives to the controls. Empty if this view has no control for it."""
        raise NotImplementedError

    def present(
        self,
        result: Any,
        remarks: Iterable[tuple[Remark, Finding | None]],
        values: Values,
        show: Callable[..., None],
        progress: Progress,
    ) -> None:
        """Show a result with its remarks, and then again with any outcomes of remedies that had to be computed.

        `show` is `Board.show`, with every argument filled in but `remarks`.
        """
        offers = [*self._with_remedies(remarks, values, result), *self._undo_remarks(values)]
        offers.sort(key=lambda offer: offer[0].look in (PASSED, IMPOSSIBLE))
        show(remarks=[remark for remark, _ in offers])
        self.result = result
        if any(changes and not remark.outcome for remark, changes in offers):
            show(remarks=[self._with_outcome(remark, values | changes, progress) for remark, changes in offers])

    def _with_remedies(
        self, remarks: Iterable[tuple[Remark, Finding | None]], values: Values, result: Any
    ) -> Iterator[tuple[Remark, Values]]:
        """Each remark with a button for its remedy, if it has one, and the changes that the button makes."""
        offered: list[Values] = []  # several findings may have one remedy, which needs only one button
        for remark, finding in remarks:
            changes = self.as_controls(finding.remedy, values) if finding and finding.remedy else {}
            if not finding or not changes or changes in offered:
                yield remark, {}
                continue
            offered.append(changes)
            applied = _Applied(action(finding), {name: values[name] for name in changes}, changes)
            outcome = self.outcome_text(finding.outcome, result) if finding.outcome else ""
            yield replace(remark, action=applied.action, outcome=outcome, act=partial(self._apply, applied)), changes

    def _undo_remarks(self, values: Values) -> Iterator[tuple[Remark, Values]]:
        """A remark with an undo button for each applied remedy whose values the controls still hold."""
        for applied in self._applied:
            still_holds = all(values[name] == value for name, value in applied.after.items())
            if still_holds:
                act = partial(self._take_back, applied)
                yield Remark(f"Applied: {applied.action}.", "applied", "Take it back", act=act), applied.before

    def _with_outcome(self, remark: Remark, values: Values, progress: Progress) -> Remark:
        if remark.outcome or not remark.action:
            return remark
        try:
            return replace(remark, outcome=self.outcome_text(self.outcome(values, progress), self.result))
        except ValueError:  # a remedy that leaves no answer is not offered
            return remark if remark.look == "applied" else replace(remark, action="", act=None)

    def _apply(self, applied: _Applied) -> None:
        self._applied = (*(other for other in self._applied if other.after != applied.after), applied)
        self._set(applied.after)

    def _take_back(self, applied: _Applied) -> None:
        self._applied = tuple(other for other in self._applied if other is not applied)
        self._set(applied.before)

    def _set(self, values: Values) -> None:
        with self.editing():
            for name, value in values.items():
                control = self.controls[name]
                if isinstance(control, ipywidgets.Dropdown) and value not in dict(control.options).values():
                    control.options = [*control.options, (str(value), value)]  # a remedy may go beyond the list
                control.value = value
        self.refresh()

    def explorer_settings(self, result: Any) -> tuple[Settings, str]:
        """The explorer's settings nearest to `result`, and a sentence on what they leave out."""
        raise NotImplementedError

    def start(self) -> None:
        """Draw for the first time, and wait even under Voilà, since the next cell may ask for `result`."""
        super().start()
        self.board.wait()

    def draw(self, settings: dict[str, Any], progress: Progress) -> None:
        self.result = None
        try:
            self.compute(settings, progress)
        finally:
            self.board.publish(self._update_follower, self.result)

    def explorer(self, focus: Sequence[str] = (), highlight: str | None = None) -> ExplorerView:
        """An explorer view that is set to this view's result whenever that changes."""
        if self._follower is None:
            self._follower = ExplorerView(focus=focus, highlight=highlight)
            self.board.wait()
            self._update_follower(self.result)
        return self._follower

    def _update_follower(self, result: Any) -> None:
        if self._follower is None:
            return
        message = "There is no result above to follow."
        if result is not None:
            try:
                self._follower.home, message = self.explorer_settings(result)
                self._follower.settings = self._follower.home
            except (ValueError, OverflowError) as error:
                message = f"The result above is beyond these sliders: {error}"
        self._follower.notify(message)
