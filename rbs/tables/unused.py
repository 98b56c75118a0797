"""The columns of a file that rbs does not use, and which of them look as if they should have been."""

import difflib
import re
from collections.abc import Sequence

from rbs.tables.naming import Naming
from rbs.tables.schema import Column, Schema, squash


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
