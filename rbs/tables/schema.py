"""Column declarations. The reader, the template and the column reference all come from these."""

import math
import re
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property, lru_cache


class Kind(Enum):
    NAME = auto()  # text matched regardless of case and spacing
    PART = auto()  # a part identifier
    NUMBER = auto()
    WHOLE = auto()
    AMOUNT = auto()  # units, which may be a fraction or, for a return, negative
    SHARE = auto()  # 0.3 or 30%
    LEVEL = auto()  # 0.6, 60 or 60%: a share that is never as low as 1%
    YES_NO = auto()  # read as 1 or 0
    DAY = auto()  # a day number from 1, or a date


@lru_cache(4096)  # the top rows are searched for the header of each kind of table
def squash(text: str) -> str:
    """A header or sheet name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", text).casefold()


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    help: str
    aliases: tuple[str, ...] = ()
    unit: str = ""
    required: bool = False  # the column must be there, and filled in unless it has a default
    default: float | None = None
    if_blank: str = ""  # for the reader of the docs, where the default is not a number
    low: float = 0.0
    high: float = 1e12
    # Files saved before a name was known may use it for something else, so these bind only if the contents fit.
    ordinary: tuple[str, ...] = ()
    is_recent: bool = False  # then its own name is such a name too
    hints: tuple[str, ...] = ()  # words in a header that suggest this column

    @property
    def is_text(self) -> bool:
        return self.kind in (Kind.NAME, Kind.PART)

    @property
    def is_share(self) -> bool:
        return self.kind in (Kind.SHARE, Kind.LEVEL)

    @property
    def blank(self) -> float:
        return math.nan if self.default is None else self.default

    @property
    def blank_means(self) -> str:
        if self.default is None:
            return self.if_blank or ("required" if self.required else "none")
        return self.if_blank or f"{self.default:g}"


@dataclass(frozen=True)
class Schema:
    title: str  # as in "the candidate table"
    sheets: tuple[str, ...]  # the usual sheet name first
    columns: tuple[Column, ...]
    has_others: bool = False  # it is ordinary for the table to have numeric columns of the user's own
    misplaced: tuple[tuple[str, str], ...] = ()  # headers that mean something only elsewhere, each with advice

    @cached_property
    def names(self) -> set[str]:
        """What the user may call the table."""
        return {squash(name) for name in (self.title, f"{self.title}s", *self.sheets)}

    @cached_property
    def by_ordinary_name(self) -> dict[str, Column]:
        """The least doubtful first."""
        return {squash(name): column for column in self.columns for name in column.ordinary}

    @cached_property
    def by_header(self) -> dict[str, Column]:
        return {squash(name): column for column in self.columns for name in (column.name, *column.aliases)}

    def with_optional(self, *names: str) -> "Schema":
        return replace(self, columns=tuple(replace(c, required=False) if c.name in names else c for c in self.columns))

    def __getitem__(self, name: str) -> Column:
        return self.by_header[squash(name)]
