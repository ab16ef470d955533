"""Picks out a table's rows by what one of its columns holds."""

from collections import defaultdict
from collections.abc import Sequence

from ..audience import Option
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


def split(table: Table, name: str, most: int) -> dict[str, Table]:
    """A table for each label in the column. An empty cell continues the one above it."""
    j = table.find(name)
    keys = {cell: label_key(cell) for cell in set(table.columns[j])}
    labels: dict[str, str] = {}
    indices = defaultdict(list)
    key = ""
    for i, cell in enumerate(table.columns[j]):
        key = keys[cell] or key
        if key not in labels:
            labels[key] = tidy(cell)
        indices[key].append(i)
    if len(labels) > most:
        raise ValueError(f"Column {name} splits the file into {counted(len(labels), 'run')}; the limit is {most:,}.")
    return {labels[key]: table.select(rows, without=[j]) for key, rows in indices.items()}
