"""Picks out a table's rows by what one of its columns holds."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ..wording.audience import Option
from ..wording.text import counted, listed
from .labels import as_states, label_key
from .options import FileError
from .table import Table
from .words import tidy


def where(table: Table, conditions: Sequence[str]) -> Table:
    """Each is COL=VALUE. Values for one column are alternatives, and different columns must all match."""
    wanted, kept = defaultdict(set), range(len(table.rows))
    for condition in conditions:
        name, sign, value = condition.partition("=")
        if not sign:
            raise FileError(Option("where"), f" takes a column and a value, as in run=2; got {condition!r}.")
        wanted[table.find(name.strip())].add(label_key(value))
    indices: Sequence[int] = kept
    for j, values in wanted.items():
        cells, states = table.columns[j], as_states(table.columns[j])[0]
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
    return chosen


def _filled_down(cells: Sequence[str]) -> list[str]:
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
    for i, labels in enumerate(zip(*(_filled_down(table.columns[j]) for j in columns), strict=True)):
        parts[labels].append(i)
    if len(parts) > most:
        raise ValueError(
            f"The labels in {listed(names)} split the file into {len(parts):,} parts, and the limit is {most:,}. "
            "Choose a column with fewer labels."
        )
    return replace(table, spent=table.spent | set(columns)), parts
