"""Decides which columns hold the readings, the states and the times, or asks.

What the user has said is final. The reading is chosen next, so that no other role can take it away.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..wording.audience import Option
from ..wording.text import listed
from . import vocabulary
from .columns import Column
from .labels import label_key
from .options import NO_COLUMN, AmbiguousFileError, FileError, ReadOptions
from .table import Table
from .times import has_clock, has_date, is_fraction, read_times
from .trial_fits import BEYOND_DOUBT, CLEAR, Labels, Trial, alternation, own_drifts, sample_runs

_ONE_UNIT = 2 / 3  # the share of a column of units that names one of them
_FEW_DAYS, _READINGS_A_DAY = 7, 5
_SAME_CLOCK = 1e-3  # of a step; times that agree so well give the same result


@dataclass(frozen=True)
class Roles:
    """`used` has the indices of the columns that serve as "reading", "state", "time", "unit", "σ" and "drift shape"."""

    used: dict[str, list[int]]
    counter: int | None
    weight: int | None  # a run sheet's
    unused: list[Column]


class _Casting:
    """A table's columns, as they take their roles one after another."""

    def __init__(self, table: Table, options: ReadOptions, runs: Sequence[Sequence[int]]) -> None:
        self.options = options
        self.runs, self.places = sample_runs(list(map(len, runs)))
        self.table = table.select([runs[run][place] for run, place in zip(self.runs, self.places, strict=True)])
        self.columns = [Column(self.table, j, options.decimal, self.runs) for j in range(len(table.names))]
        self.taken: list[Column] = []

    @property
    def free(self) -> list[Column]:
        return [c for c in self.columns if c not in self.taken and c.index not in self.table.spent]

    def take(self, columns: Sequence[Column]) -> list[Column]:
        for column in columns:
            if column in self.taken:
                raise ValueError(f"Column {column.name} is given two roles. Give each column one.")
            self.taken.append(column)
        return list(columns)

    def claim(self, *names: str) -> list[Column]:
        return self.take([self.columns[self.table.find(name)] for name in names if name not in ("", NO_COLUMN)])

    def trial(self, reading: Column) -> Trial:
        clock = self.places.astype(float)
        return Trial(reading.values, clock, own_drifts(self.runs, clock))

    def chance_of_signal(self, reading: Column, labels: Labels) -> float:
        return self.trial(reading).chance_of_signal(labels)


def _holder_of_pair(free: list[Column], pair: Sequence[str]) -> list[Column]:
    keys = set(map(label_key, pair))
    holders = [c for c in free if keys <= c.keys and not c.is_named(vocabulary.VALUE)]
    if len(holders) > 1 or any(c.is_counter for c in holders):
        holders = [c for c in holders if c.could_be_state]
    return holders if len(holders) == 1 else []


def _likely_states(free: list[Column], options: ReadOptions) -> list[Column]:
    """The columns whose names or cells suggest that they hold the states."""
    named = [c for c in free if c.is_named(vocabulary.STATE) and c.could_be_state and not c.is_measured]
    if options.pattern:  # the user's word goes before a column's mere looks
        return named
    return named + [c for c in free if c.looks_like_state and c not in named]


def _is_time(column: Column) -> bool:
    return column.runs_one_way and (column.is_named(vocabulary.TIME) or column.is_named(vocabulary.TIME_LIKE))


def _side_by_side(free: list[Column]) -> list[Column]:
    sides = [c for c in free if c.is_named(vocabulary.SIDE_BY_SIDE) and c.kind == "number"]
    if [vocabulary.split_name(c.name)[0] for c in sides] == ["b", "a"]:
        question = "Column B stands before column A. Give both, in the order in which they were read."
        raise AmbiguousFileError(question, "value", [c.name for c in sides])
    return sides if len(sides) > 1 else []


def _named_reading(casting: _Casting, numbers: list[Column]) -> list[Column]:
    """The one column that is named as the reading, unless its cells show it to be something else."""
    match [c for c in casting.free if c.is_named(vocabulary.VALUE)]:
        case [named]:
            others = [c for c in numbers if c is not named and not c.is_counter]
        case _:
            return []
    if others and (named.is_counter or (named.kind == "text" and named.looks_like_state)):
        return []
    if named.looks_like_state:
        rivals = [c for c in others if not c.looks_like_state and casting.chance_of_signal(c, named.states) < CLEAR]
        if rivals:
            raise _which_reading([named, *rivals])
    return [named]


def _which_reading(columns: Sequence[Column], hint: str = "") -> AmbiguousFileError:
    names = [c.name for c in sorted(columns, key=lambda c: c.index)]
    return AmbiguousFileError(f"Several columns could be the reading.{hint}", "value", names)


def _candidates(numbers: list[Column]) -> list[Column]:
    """The candidates for the reading: all but the counters and the constants, if that leaves any."""
    found = [c for c in numbers if not c.is_counter] or numbers
    return [c for c in found if not c.is_constant or not c.has_name] or found


def _may_be_mistaken(casting: _Casting, chosen: Column, set_aside: list[Column], labels: Labels) -> bool:
    """Whether a reading that does not follow the states was chosen only because the real one looks like something else.

    A coarse reading can look like labels, and one that drifts fast like times.
    """
    doubtful = [c for c in set_aside if not c.is_named(vocabulary.STATE) and not c.counts_up]
    clocks = [c for c in casting.columns if c.kind == "moment" or _is_time(c)]
    for column in doubtful:
        if _is_time(column):
            follows = column.is_bare_decimal and casting.chance_of_signal(column, labels) < CLEAR
            if follows or len(clocks) > 1:
                return True
        elif column.is_bare_decimal:
            return True
    is_poor = chosen.is_named(vocabulary.AMBIENT) or chosen.could_be_state
    return is_poor and any(column.is_bare_decimal or not _is_time(column) for column in doubtful)


def _choose_reading(casting: _Casting, states: list[Column], may_be_sides: bool) -> list[Column]:
    """Chooses the column of readings, or asks. `states` are the columns that are likely to hold the states."""
    numbers = [c for c in casting.free if c.kind == "number"]
    if named := _named_reading(casting, [c for c in numbers if not _is_time(c)]):
        return named
    sides = _side_by_side(casting.free) if may_be_sides else []
    has_states = any(c not in sides for c in states)
    if sides and not has_states:
        return sides
    if not numbers:
        raise FileError("No column of readings was found. Name it with ", Option("value"), ".")

    candidates = _candidates(numbers)
    measured = [c for c in candidates if c not in states and not c.counts_up and not _is_time(c)]
    if not measured:
        measured = [c for c in candidates if not _is_time(c)]
        are_labels = any(c in states and c.is_named(vocabulary.STATE) for c in measured)
        if len(measured) != 1 or are_labels or any(c.is_bare_decimal for c in candidates if c not in measured):
            raise AmbiguousFileError("No column is plainly the reading.", "value", [c.name for c in candidates])
        return measured
    if len(candidates) == 1:
        return candidates

    labels = next((c.states for c in states), alternation(casting.places))
    following = [c for c in measured if casting.chance_of_signal(c, labels) < CLEAR]
    match measured:
        case [only] if following or not _may_be_mistaken(
            casting, only, [c for c in candidates if c is not only], labels
        ):
            return [only]
    # A name may set the room's temperature aside, but only where the readings agree.
    if len(following) == 1 and following == [c for c in measured if not c.is_named(vocabulary.AMBIENT)]:
        return following
    hint = " If they are the states side by side, give one for each." if may_be_sides and not has_states else ""
    raise _which_reading([c for c in candidates if c.is_bare_decimal or not _is_time(c)], hint)


def _borne_out(casting: _Casting, reading: Column, likely: list[Column], possible: list[Column]) -> list[Column]:
    """Those columns that the readings follow, if there are any, and else those that they do not speak against."""
    if not likely and not possible:
        return []
    least_chance = BEYOND_DOUBT if len(likely) > 1 else CLEAR
    if following := [c for c in likely if casting.chance_of_signal(reading, c.states) < least_chance]:
        return following
    by_turns = casting.chance_of_signal(reading, alternation(casting.places))
    if by_turns < BEYOND_DOUBT:
        return []
    if by_turns >= CLEAR:
        following = [c for c in possible if casting.chance_of_signal(reading, c.states) < BEYOND_DOUBT]
    return following or [c for c in likely if c.is_regular]


def _may_be_numbered_states(column: Column) -> bool:
    is_numbered = column.is_whole and column.could_be_state and not column.is_measured
    return is_numbered and column.returns and column.is_even and not column.is_named(vocabulary.AMBIENT)


def _choose_state(casting: _Casting, reading: Column) -> list[Column]:
    """Chooses the column of states, or asks. `role_checks` tests later whether a less likely one fits better."""
    likely = _likely_states(casting.free, casting.options)
    if named := [c for c in likely if c.is_named(vocabulary.STATE)]:
        likely = named
    elif not casting.options.pattern:
        possible = [c for c in casting.free if c not in likely and _may_be_numbered_states(c)]
        likely = _borne_out(casting, reading, likely, possible)
    likely = likely or [c for c in casting.free if c.is_named(vocabulary.STATE) and c.could_be_state]
    if all(c.partition == likely[0].partition for c in likely):
        return sorted(likely, key=lambda c: c.kind != "text")[:1]
    names = [c.name for c in likely] + [c.name for c in casting.free if c.could_be_state and c not in likely]
    raise AmbiguousFileError("Several columns could hold the states.", "state", [*names, NO_COLUMN])


def _is_day(column: Column) -> bool:
    last = column.cells[-1]
    if has_date(last) and not has_clock(last):
        return True
    return all(cell.endswith(" 00:00:00") for cell in column.cells)  # as a workbook has its dates


def _numbers_a_few_days(column: Column) -> bool:
    """Whether it only numbers a few days of a campaign, which does not say when a reading was taken."""
    return column.counts_up and len(column.keys) <= min(_FEW_DAYS, len(column.cells) / _READINGS_A_DAY)


def _is_clock(column: Column) -> bool:
    return has_clock(column.cells[-1]) and not has_date(column.cells[-1])


def _are_one_clock(casting: _Casting, columns: list[Column]) -> bool:
    """Whether these columns of times differ only in their units and origins."""
    with suppress(ValueError):
        clocks = np.array([read_times(casting.table, [c.index], casting.options).values for c in columns])
        clocks -= clocks[:, :1]
        if clocks[:, -1].all():
            return bool(np.ptp(clocks / clocks[:, -1:], axis=0).max() * clocks.shape[1] < _SAME_CLOCK)
    return False


def _can_be_read(casting: _Casting, column: Column) -> bool:
    """Whether most of a column reads as times. One that nobody asked for must not cause a refusal."""
    try:
        times = read_times(casting.table, [column.index], casting.options)
    except AmbiguousFileError:
        return True
    except ValueError:
        return False
    return len(times.problems) < len(column.sample) / 2


def _choose_times(casting: _Casting, trial: Trial, labels: Labels) -> list[Column]:
    named = [c for c in casting.free if c.kind == "number" and (c.is_named(vocabulary.TIME) or _is_time(c))]
    free = [c for c in casting.free if c.kind == "moment" or (c in named and not trial.is_no_clock(labels, c.values))]
    found = [c for c in free if c.kind == "moment" or (c.is_named(vocabulary.TIME) and not c.is_constant)]
    found = found or [c for c in free if _is_time(c)]
    # Times that are out of order are still times, unless another column has them in order.
    found = [c for c in found if c.kind == "moment" or c.runs_one_way] or found
    found = [c for c in found if _can_be_read(casting, c) and not _numbers_a_few_days(c)]
    days = [c for c in found if _is_day(c)]
    rest = [c for c in found if c not in days]
    if len(days) == len(rest) == 1 and _is_clock(rest[0]):
        return days + rest
    # A date that several readings share does not say when they were taken.
    found = rest + [c for c in days if len(c.keys) == len(c.cells)]
    if len(found) > 1 and not _are_one_clock(casting, found):
        names = [c.name for c in found]
        raise AmbiguousFileError(f"Several columns could be the time: {listed(names)}.", "time", [*names, NO_COLUMN])
    return found[:1]


def _choose_fraction(casting: _Casting, times: list[Column]) -> list[Column]:
    if not times or any(c.kind != "moment" for c in times):
        return []
    found = [c for c in casting.free if c.is_named(vocabulary.FRACTION) and is_fraction(c.values, c.name)]
    return found if len(found) == 1 else []


def _holds_units(column: Column) -> bool:
    if not column.is_named(vocabulary.UNIT_COLUMN) or column.kind != "text":
        return False
    cells = [cell.strip() for cell in column.cells]
    _, commonest = Counter(cells).most_common(1)[0]
    return all(map(vocabulary.KNOWN_UNIT.fullmatch, cells)) or commonest > _ONE_UNIT * len(cells)


def assign_roles(
    table: Table, options: ReadOptions, pair: Sequence[str], one_state: bool, runs: Sequence[Sequence[int]]
) -> Roles:
    """Gives each column a role. `pair` are the states to compare, and `runs` hold the indices of each run's rows."""
    casting = _Casting(table, options, runs)
    values = casting.claim(*options.value)
    states = casting.claim(options.state)
    times = casting.claim(*options.time)
    sigmas = casting.claim(options.sigma_column)
    shapes = casting.claim(*options.drift_column)
    if len(times) > 3:
        raise FileError("Give ", Option("time"), " at most three times: a date, a clock and a fraction of a second.")
    if len(values) > 1 and states:
        raise ValueError("Give either a state column or a reading column for each state, not both.")

    is_state_open = not options.state and len(values) <= 1
    if is_state_open and pair and not options.pattern:
        states = casting.take(_holder_of_pair(casting.free, pair))
    units = casting.take([c for c in casting.free if _holds_units(c)][:1])
    if not values:
        likely = _likely_states(casting.free, options) if is_state_open and not states else states
        values = casting.take(_choose_reading(casting, likely, may_be_sides=not states and not one_state))
    if is_state_open and not states and len(values) == 1:
        states = casting.take(_choose_state(casting, values[0]))
    if not options.time:
        labels = states[0].states if states else alternation(casting.places)
        times = casting.take(_choose_times(casting, casting.trial(values[0]), labels))
        times += casting.take(_choose_fraction(casting, times))

    free = casting.free
    used = {"reading": values, "state": states, "time": times, "unit": units, "σ": sigmas, "drift shape": shapes}
    return Roles(
        used={role: [c.index for c in columns] for role, columns in used.items()},
        counter=next((c.index for c in free if c.is_named(vocabulary.COUNTER) and c.is_counter), None),
        weight=next((c.index for c in free if c.name.casefold() == "weight" and not np.isnan(c.values).all()), None),
        unused=[c for c in free if c.kind != "empty"],
    )
