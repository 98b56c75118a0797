"""Rows that add up other rows."""

import math
import re
from collections.abc import Sequence
from typing import Any

from rbs.tables.grid import as_text, is_blank
from rbs.tables.identifiers import BadCell, is_missing_mark
from rbs.tables.numbers import read_number

_WORDS = r"(sub-?)?totals?|(gesamt|zwischen)?summe|gesamt(ergebnis)?|totaal|totale|totalt|合计|合計|总计"
# SAP marks its totals with asterisks, and calls them results.
_SURE = re.compile(
    rf"((.*\s)?({_WORDS})|sum|total (cost|value|units|all|general|général)|(overall )?result|\*+)\s*:?", re.IGNORECASE
)
_POSSIBLE = re.compile(rf"\*|\b({_WORDS}|sum|all|result|ergebnis)\b", re.IGNORECASE)


def says_total(cell: Any) -> bool:
    return isinstance(cell, str) and _SURE.fullmatch(cell.strip()) is not None


class Totals:
    """Tells a totals row by its words, and where those could be a part's name, by its sums."""

    def __init__(self, rows: Sequence[list[Any]], keys: Sequence[int], numbers: Sequence[int]) -> None:
        self._rows, self._keys, self._numbers = rows, keys, numbers

    def includes(self, row: int, filled: Sequence[int], above: Sequence[int]) -> bool:
        """`filled` is the row's key columns that are not blank, and `above` the data rows so far."""
        cells = self._rows[row]
        labels = [cells[at] for at in (0, *filled)]
        if filled and not any(isinstance(label, str) and _POSSIBLE.search(label) for label in labels):
            return False
        names = [cells[at] for at in filled if not is_missing_mark(cells[at])]
        if above and len(names) < 2 and any(map(says_total, names or cells)):
            return True
        if not names:
            is_last = all(all(map(is_blank, later)) for later in self._rows[row + 1 : row + 3])
            if not any(map(says_total, cells)):
                return bool(self._keys) and is_last and len(above) > 1 and any(self._sums(cells, above))
        whole = above or [at for at in range(row + 1, len(self._rows)) if not any(map(says_total, self._rows[at][:3]))]
        least = 1 if any(map(says_total, (*labels, *([] if names else cells)))) else 2
        return any(
            len(group) >= least and 2 * sum(sums := self._sums(cells, group)) >= len(sums) > 0
            for group in (whole, self._since_last_break(above))
        )

    def _since_last_break(self, above: Sequence[int]) -> Sequence[int]:
        start = len(above) - 1
        while start > 0 and above[start - 1] == above[start] - 1:
            start -= 1
        return above[max(start, 0) :]

    def _sums(self, cells: list[Any], group: Sequence[int]) -> list[bool]:
        """For each of the row's positive numbers, whether it is the sum of its column over the group."""
        return [
            math.isclose(total, math.fsum(number_at(self._rows[row], at) for row in group), rel_tol=1e-6)
            for at in self._numbers
            if (total := number_at(cells, at)) > 0
        ]


def number_at(cells: list[Any], at: int) -> float:
    try:
        reading = read_number(cells[at]) if at < len(cells) and as_text(cells[at]) else None
    except BadCell:
        return 0.0
    if reading is None:
        return 0.0
    return reading.comma if math.isnan(reading.point) else reading.point
