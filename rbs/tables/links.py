"""Rows that must be unique, and rows that name a row of another table."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rbs.tables.identifiers import key
from rbs.tables.table import Table

_NAMED = 12


def unique_rows(table: Table, *names: str) -> dict[tuple[object, ...], int]:
    """The first row with each combination of these columns. Later ones are errors."""
    columns = [
        list(map(key, table.text[name])) if name in table.text else table.number[name].tolist() for name in names
    ]
    bad = np.any([table.bad[name] for name in names], axis=0)
    index: dict[tuple[object, ...], int] = {}
    for at, values in enumerate(zip(*columns)):
        if not bad[at] and (first := index.setdefault(values, at)) != at:
            others = [name for name in names[:-1] if table.given[name][at]]
            alike = f" with the same {' and '.join(others)}" if others else ""
            table.reject(names[-1], at, f"is already in row {table.row_number(first)}{alike}", "Keep one of the rows.")
    return index


def look_up(table: Table, name: str, other: Table, other_name: str) -> NDArray[np.int64]:
    """For each row, the first row of `other` that it names; −1 if its cell is blank or, as an error, unknown."""
    index: dict[str, int] = {}
    for at, text in enumerate(other.text[other_name]):
        if text:
            index.setdefault(key(text), at)
    found = {text: index.get(key(text), -1) for text in set(table.text[name])}
    rows = np.array([found[text] for text in table.text[name]], dtype=np.int64)
    if index or len(other) == 0 == len(table.findings.errors):
        known = ", ".join(other.text[other_name][at] for at in index.values())
        remedy = (
            f"Add it there, or use one of: {known}." if 0 < len(index) <= _NAMED else "Add it there, or correct it."
        )
        for at in np.flatnonzero((rows == -1) & table.given[name] & ~table.bad[name]).tolist():
            table.reject(name, at, f"is not in the {other.schema.title} table", remedy)
    return rows


def choices(table: Table, name: str, words: Sequence[str], blank: str | None = None) -> NDArray[np.int64]:
    """For each row, the position of its word; −1 if it is blank or, as an error, another word."""
    found = [text.casefold() or blank for text in table.text[name]]
    for at, word in enumerate(found):
        if word and word not in words:
            table.reject(name, at, "is not one of the choices", f"Use one of: {', '.join(words)}.")
    return np.array([words.index(word) if word in words else -1 for word in found], dtype=np.int64)
