"""The columns of a file that rbs does not use, and which of them look as if they should have been."""

import difflib
import re
from collections.abc import Container, Mapping, Sequence
from typing import Any

from rbs.tables.displays import Shown
from rbs.tables.grid import Unreadable, is_blank
from rbs.tables.headers import Header
from rbs.tables.naming import Naming
from rbs.tables.schema import Column, Schema, squash


def unused_titles(
    titles: Sequence[str], cells: Sequence[Sequence[Any]], used: Mapping[str, Header], matched: Container[int]
) -> dict[int, str]:
    """By position, a name for each. An empty column is dropped if it has no title, or another took its place."""
    positions = {header.position for header in used.values()}
    names: dict[int, str] = {}
    for position, title in enumerate(titles):
        is_idle = not title or (position in matched and title in used)
        if position in positions or (is_idle and all(map(is_blank, cells[position]))):
            continue
        title = title or f"Column {position + 1}"
        names[position] = f"{title} (column {position + 1})" if title in used or title in names.values() else title
    return names


def plain(cells: Sequence[Any]) -> list[Any]:
    """Without what the reader attached to them."""
    return [c.shown if isinstance(c, Unreadable) else float(c) if isinstance(c, Shown) else c for c in cells]


def likeness(title: str, schema: Schema, absent: Sequence[Column], naming: Naming) -> tuple[str, str] | None:
    """A warning's message and remedy, if a header looks like one of the columns that the table lacks."""
    words = " ".join(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title))).casefold()
    bare = squash(re.sub(r"[(\[].*", "", title))
    for name, advice in schema.misplaced:
        if bare == squash(name):
            return "this column is not used", advice
    names = {squash(name): column for column in absent for name in (column.name, *column.aliases)}
    names |= {squash(name): column for column in absent for name in column.ordinary if len(name) > 6}
    if close := difflib.get_close_matches(bare, names, n=1, cutoff=0.82):
        column, why = names[close[0]], "its name is close to"
    elif hinted := [c for c in absent for hint in (c.name, *c.hints) if _has_words(words, hint)]:
        column, why = hinted[0], "it looks like"
    else:
        return None
    remedy = f"If it is, rename it or name it ({naming.column_advice(column.name)})."
    return f"this column is not used, but {why} {column.name}", remedy


def _has_words(words: str, hint: str) -> bool:
    return f" {hint.replace('_', ' ').casefold()} " in f" {words} "
