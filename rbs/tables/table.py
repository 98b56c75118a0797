"""A grid read against a schema: typed columns that remember where each value came from."""

import copy
import difflib
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import chain, zip_longest
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rbs.tables.body import data_rows
from rbs.tables.columns import NumberColumn, text_column
from rbs.tables.grid import Grid, Unreadable, as_text
from rbs.tables.headers import Header, find_headers, with_units_row
from rbs.tables.numbers import DecimalMark, is_numeric
from rbs.tables.problems import Findings, Problem, refuse
from rbs.tables.schema import Column, Kind, Schema, squash


class Table:
    """Every declared column, whether or not the file has it. Problems go to `findings`.

    Text is "" and numbers are the column's default (else NaN) where a cell is blank. A rejected
    cell reads as "" or NaN and is marked in `bad`, so that later checks need not report it again.
    """

    def __init__(self, grid: Grid, schema: Schema, findings: Findings, *, may_be_empty: bool = False) -> None:
        self.grid, self.schema, self.findings = grid, schema, findings
        self._header_row, headers = find_headers(grid, schema)
        if not headers:
            expected = ", ".join(column.name for column in schema.columns if column.required)
            message = f"no row looks like the header of a {schema.title} table"
            raise refuse(message, f"It needs the columns {expected}.", grid.file, grid.sheet)
        findings.warnings.extend(grid.notes)
        errors = len(findings.errors)
        with_units = with_units_row(grid, self._header_row, headers)
        headers = with_units or headers
        self._rows = data_rows(grid, self._header_row, headers, findings, skip=bool(with_units))
        if not self._rows and not may_be_empty and errors == len(findings.errors):
            findings.errors.append(grid.problem(f"the {schema.title} table has no rows", "Add them under the header."))

        top = grid.rows[self._header_row]
        by_column = list(zip_longest(top, *(grid.rows[row] for row in self._rows), fillvalue=""))
        self._cells = [cells[1:] for cells in by_column]
        self._headers = self._choose(headers)
        self.bad = {column.name: np.zeros(len(self), dtype=bool) for column in schema.columns}
        self.given: dict[str, NDArray[np.bool_]] = {}  # the cell is not blank
        self.text: dict[str, list[str]] = {}
        self.number: dict[str, NDArray[np.float64]] = {}
        self._read_columns()
        self.extras = self._carry([as_text(cells[0]) for cells in by_column])
        if not schema.has_others:
            self.warn_of_unused_numbers()

    def __len__(self) -> int:
        return len(self._rows)

    def take(self, positions: NDArray[np.int64]) -> "Table":
        """These data rows, which may repeat. Their problems still point to the file."""
        view, at = copy.copy(self), positions.tolist()
        view._rows, view._cells = [self._rows[i] for i in at], [tuple(cells[i] for i in at) for cells in self._cells]
        view.text = {name: [values[i] for i in at] for name, values in self.text.items()}
        for kind in ("number", "given", "bad"):
            setattr(view, kind, {name: values[positions] for name, values in getattr(self, kind).items()})
        return view

    def has(self, name: str) -> bool:
        return name in self._headers

    def row_number(self, at: int) -> int:
        """The number that the user sees beside a data row."""
        return self._rows[at] + self.grid.first_row

    def problem(self, at: int, name: str | None, message: str, remedy: str = "", *, quote: bool = True) -> Problem:
        """A problem in data row `at`. With `quote`, the message goes on from the cell's value."""
        header = self._headers.get(name or "")
        value = self._cells[header.position][at] if header and quote else None
        return self.grid.problem(message, remedy, self._rows[at], header.text if header else name, value)

    def header_problem(self, message: str, remedy: str, column: str | None = None) -> Problem:
        row = self._header_row if self.grid.first_row > 0 else None
        return self.grid.problem(message, remedy, row, column)

    def reject(self, name: str, at: int, message: str, remedy: str = "", *, quote: bool = True) -> None:
        self.findings.errors.append(self.problem(at, name, message, remedy, quote=quote))
        self.bad[name][at] = True

    def warn(self, topic: str, at: int, name: str, message: str, remedy: str = "") -> None:
        self.findings.warnings.append(replace(self.problem(at, name, message, remedy), topic=topic))

    def warn_of_unused_numbers(self) -> None:
        """A column under a name that rbs does not know leaves the real one at its default, which is easy to miss."""
        absent = [c.name for c in self.schema.columns if not (self.has(c.name) or c.is_text or c.required)]
        warned = {warning.column for warning in self.findings.warnings if warning.file == self.grid.file}
        for title, cells in self.extras.items() if absent else ():
            if title not in warned and is_numeric(cells):
                problem = self.header_problem(
                    "these numbers are not used", f"If they are one of {', '.join(absent)}, rename the column.", title
                )
                self.findings.warnings.append(replace(problem, topic="Unused column"))

    def require(self, name: str, needed: NDArray[np.bool_], why: str = "") -> None:
        """Report the rows that need a value and have none, or the column if it is absent."""
        lacking = np.flatnonzero(needed & ~self.given[name] & ~self.bad[name]).tolist()
        column = self.schema[name]
        if lacking and not self.has(name):
            others = f" (or {', '.join(column.aliases)})" if column.aliases else ""
            remedy = f"Add a column headed {name}{others}: {_lower(column.help)}"
            self.findings.errors.append(self.header_problem(f"there is no {name} column{why}", remedy))
            self.bad[name][:] = True
            return
        for at in lacking:
            self.reject(name, at, f"the cell is empty{why}", f"Fill it in: {_lower(column.help)}", quote=False)

    def to_frame(self) -> pd.DataFrame:
        """The columns that the file has, under their declared names, then those carried along."""
        values: dict[str, Any] = dict(self.text)
        for name, numbers in self.number.items():
            is_whole = self.schema[name].kind is Kind.WHOLE and self.given[name].all() and not self.bad[name].any()
            values[name] = numbers.astype(np.int64) if is_whole else np.where(self.given[name], numbers, np.nan)
        return pd.DataFrame({c.name: values[c.name] for c in self.schema.columns if self.has(c.name)} | self.extras)

    def _choose(self, headers: list[Header]) -> dict[str, Header]:
        """One header for each column, where several name it."""
        chosen: dict[str, Header] = {}
        for header in sorted(headers, key=lambda h: squash(h.text) != squash(h.column.name)):
            name = header.column.name
            first = chosen.setdefault(name, header)
            if first is header or self._cells[first.position] == self._cells[header.position]:
                continue
            both = f"columns {first.text} and {header.text} both mean {name}"
            # A part number beside the NIIN is ordinary; two prices are not.
            if header.column.is_text and squash(first.text) == squash(name) != squash(header.text):
                self.findings.warnings.append(self.header_problem(f"{both}; {first.text} was used", ""))
            else:
                self.findings.errors.append(self.header_problem(f"{both}, and differ", "Rename or delete one."))
        for header in chosen.values():
            if header.factor is None:
                convert = f"Convert its values to {header.column.unit}, and head" if header.column.unit else "Head"
                remedy = f"{convert} it {header.column.name}."
                self.findings.errors.append(self.header_problem("the unit is not known", remedy, header.text))
        return chosen

    def _read_columns(self) -> None:
        numbers: dict[str, NumberColumn] = {}
        for name, header in self._headers.items():
            cells, reject = self._cells[header.position], partial(self.reject, name)
            if header.column.is_text:
                self.text[name] = text_column(cells, header.column, reject)
            else:
                numbers[name] = NumberColumn(cells, header, reject)
        self.dated = {name for name, column in numbers.items() if column.has_dates}  # these hold ordinals
        mark = DecimalMark(chain.from_iterable(n.readings.values() for n in numbers.values()), self.grid.delimiter)
        for column in self.schema.columns:
            name = column.name
            if column.is_text:
                self.given[name] = np.array([v != "" for v in self.text.setdefault(name, [""] * len(self))], bool)
            else:
                values = numbers[name].values(mark) if name in numbers else np.full(len(self), np.nan)
                self.given[name] = ~np.isnan(values)
                self.number[name] = np.where(self.given[name] | self.bad[name], values, column.blank)
            self.given[name] |= self.bad[name]
            if column.required and (column.default is None or not self.has(name)):
                self.require(name, np.ones(len(self), dtype=bool))

    def _carry(self, titles: list[str]) -> dict[str, list[Any]]:
        """Undeclared columns, which go into the report untouched."""
        used = {header.position for header in self._headers.values()}
        absent = [column for column in self.schema.columns if not self.has(column.name)]
        extras: dict[str, list[Any]] = {}
        for position, title in enumerate(titles):
            cells = self._cells[position]
            if position in used or not (title or any(as_text(cell) for cell in cells)):
                continue
            if meant := _misspelt(title, absent):
                message = f"this column is not used, but its name is close to {meant}"
                self.findings.warnings.append(self.header_problem(message, "Rename it if that is meant.", title))
            title = title or f"Column {position + 1}"
            if title in extras or title in self._headers:
                title = f"{title} (column {position + 1})"
            extras[title] = [cell.shown if isinstance(cell, Unreadable) else cell for cell in cells]
        return extras


def _misspelt(title: str, columns: Iterable[Column]) -> str | None:
    names = {squash(name): column.name for column in columns for name in (column.name, *column.aliases)}
    close = difflib.get_close_matches(squash(title), names, n=1, cutoff=0.82)
    return names[close[0]] if close else None


def _lower(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]
