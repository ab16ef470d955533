"""Picks out a table's rows by what one of its columns holds."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ..wording.audience import Option
from ..wording.findings import Finding
from ..wording.text import counted, listed
from .labels import as_states, label_key
from .options import FileError
from .table import Table
from .words import tidy


def where(table: Table, conditions: Sequence[str]) -> Table:
    """Each is COL=VALUE. Values for one column are alternatives, and different columns must all match.

    COL+=VALUE takes the empty cells below that value too, as `split` does.
    """
    wanted, kept, columns, continued = defaultdict(set), range(len(table.rows)), [], set()
    for condition in conditions:
        name, sign, value = condition.partition("=")
        if not sign:
            raise FileError(Option("where"), f" takes a column and a value, as in run=2; got {condition!r}.")
        goes_on = name.endswith("+") and name not in table.names
        j = table.find(name.removesuffix("+").strip() if goes_on else name.strip())
        columns.append(j)
        wanted[j].add(label_key(value))
        continued |= {j} if goes_on else set()
    indices: Sequence[int] = kept
    for j, values in wanted.items():
        cells = filled_down(table.columns[j]) if j in continued else table.columns[j]
        states = as_states(cells)[0]
        keys = {text: label_key(text or "") for text in {*cells, *states}}
        if absent := values - set(keys.values()):
            held = listed([state for state in dict.fromkeys(states) if state])
            raise ValueError(f"Column {table.names[j]} never holds {listed(sorted(absent))}. It holds: {held}.")
        indices = [i for i in indices if keys[cells[i]] in values or keys[states[i]] in values]
    if not wanted:
        return table
    if not indices:
        raise FileError(f"No row meets all of {listed(conditions)}. Give ", Option("where"), " for fewer columns.")
    chosen = table.select(indices, without=[j for j, values in wanted.items() if len(values) == 1])
    chosen.notes = [*table.notes, f"{counted(len(kept) - len(indices), 'row')} did not match {listed(conditions)}."]
    for condition, j in zip(conditions, columns, strict=True):
        if j not in continued and all(table.columns[j][i].strip() and _is_continued(table, j, i) for i in indices):
            remedy = [other.replace("=", "+=", 1) if other is condition else other for other in conditions]
            chosen.findings = [*table.findings, Finding("empty-below", {"column": table.names[j]}, {"where": remedy})]
    return chosen


def _is_continued(table: Table, j: int, index: int) -> bool:
    """Whether the cell below this one is empty."""
    return index + 1 < len(table.rows) and not table.columns[j][index + 1].strip()


def filled_down(cells: Sequence[str]) -> list[str]:
    """Each row's label, in its first spelling. An empty cell continues the one above it."""
    first: dict[str, str] = {}
    labels = {cell: first.setdefault(label_key(cell), tidy(cell)) for cell in dict.fromkeys(cells)}
    filled = [""]
    for cell in cells:
        filled.append(labels[cell] or filled[-1])
    return filled[1:]


def split(table: Table, names: Sequence[str], most: int) -> tuple[Table, dict[tuple[str, ...], list[int]]]:
    """The table with these columns spent, and for each combination of their labels, the indices of its rows."""
    columns = [table.find(name) for name in names]
    if twice := [j for j in columns if columns.count(j) > 1]:
        raise ValueError(f"Column {table.names[twice[0]]} is given two roles. Give each column one.")
    if not columns:
        return table, {(): list(range(len(table.rows)))}
    parts = defaultdict(list)
    for i, labels in enumerate(zip(*(filled_down(table.columns[j]) for j in columns), strict=True)):
        parts[labels].append(i)
    if len(parts) > most:
        raise ValueError(
            f"The labels in {listed(names)} split the file into {len(parts):,} parts, and the limit is {most:,}. "
            "Choose a column with fewer labels."
        )
    return replace(table, spent=table.spent | set(columns)), parts
