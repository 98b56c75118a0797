"""A grid read against a schema: typed columns that remember where each value came from."""

import copy
from collections.abc import Callable, Container
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rbs.tables import account
from rbs.tables.binding import choose, strongest
from rbs.tables.body import data_rows
from rbs.tables.columns import NumberColumn, text_column
from rbs.tables.dates import is_dotted_date
from rbs.tables.grid import Grid, as_text, is_blank
from rbs.tables.headers import Claim, Header, find_headers, with_units_row
from rbs.tables.identifiers import is_missing_mark, key
from rbs.tables.numbers import DecimalMark, is_numeric
from rbs.tables.problems import Findings, Problem, counted, listed
from rbs.tables.qualifiers import unapplied_units
from rbs.tables.schema import Kind, Schema
from rbs.tables.unused import likeness, plain, unused_titles

UNUSED = "Unused column"


class Table:
    """Every declared column, whether or not the file has it. Problems go to `findings`.

    Text is "" and numbers are the column's default (else NaN) where a cell is blank. A rejected
    cell reads as "" or NaN and is marked in `bad`, so that later checks need not report it again.

    An optional column under an ordinary name is on trial: if a cell of it is rejected, here or by
    `vet`, it is carried along unused with a warning. `found` gives the header row and its headers,
    where the caller knows more than the schema does.
    """

    def __init__(
        self,
        grid: Grid,
        schema: Schema,
        findings: Findings,
        *,
        may_be_empty: bool = False,
        found: tuple[int, list[Header]] | None = None,
        vet: Callable[["Table"], None] | None = None,
    ) -> None:
        self.grid, self.schema, self.findings = grid, schema, findings
        self._header_row, headers = found or find_headers(grid, schema)
        if not headers:
            raise account.no_header(grid, schema)
        findings.warnings.extend(grid.notes)
        errors = len(findings.errors)
        with_units = with_units_row(grid, self._header_row, headers)
        headers = with_units or headers
        self._rows = data_rows(grid, self._header_row, strongest(headers), findings, skip=bool(with_units))
        if not self._rows and not may_be_empty and errors == len(findings.errors):
            findings.errors.append(grid.problem(f"the {schema.title} table has no rows", "Add them under the header."))

        by_column = list(zip_longest(grid.rows[self._header_row], *(grid.rows[r] for r in self._rows), fillvalue=""))
        self._titles = [as_text(cells[0]) for cells in by_column]
        self._cells = [cells[1:] for cells in by_column]
        self._headers = choose(headers, self._cells, grid.naming, self.header_problem, findings)
        self.bad = {column.name: np.zeros(len(self), dtype=bool) for column in schema.columns}
        self.given: dict[str, NDArray[np.bool_]] = {}  # the cell is not blank
        self.text: dict[str, list[str]] = {}
        self.number: dict[str, NDArray[np.float64]] = {}
        self.dated: set[str] = set()  # these columns hold ordinals
        self._missing_marks: dict[str, list[int]] = {}
        self._misfits: dict[str, list[Problem]] = {}
        self._read_on_trial(vet)
        self.extras = self._carry(headers)
        for column in schema.columns:
            if column.required and (column.default is None or not self.has(column.name)):
                self.require(column.name, np.ones(len(self), dtype=bool))
        doubts = unapplied_units(grid, self._header_row, list(self._headers.values()), self.extras)
        findings.warnings.extend(replace(doubt, topic="Unit not applied") for doubt in doubts)
        if not schema.has_others:
            self.warn_of_unused_numbers()
        account.record(
            grid, schema, findings, self._rows, self._titles, self._headers, self.extras, self._missing_marks
        )

    def __len__(self) -> int:
        return len(self._rows)

    def take(self, positions: NDArray[np.int64]) -> "Table":
        """These data rows, which may repeat. Their problems still point to the file."""
        view, at = copy.copy(self), positions.tolist()
        view._rows = [self._rows[i] for i in at]  # noqa: SLF001
        view._cells = [tuple(cells[i] for i in at) for cells in self._cells]  # noqa: SLF001
        view.text = {name: [values[i] for i in at] for name, values in self.text.items()}
        for kind in ("number", "given", "bad"):
            setattr(view, kind, {name: values[positions] for name, values in getattr(self, kind).items()})
        return view

    def has(self, name: str) -> bool:
        return name in self._headers

    def is_on_trial(self, name: str) -> bool:
        header = self._headers.get(name)
        if header is None or header.column.required or header.claim is Claim.NAMED:
            return False
        return header.claim is Claim.ORDINARY or header.column.is_recent

    def has_regular_name(self, name: str) -> bool:
        return self.has(name) and self._headers[name].claim in (Claim.OWN_NAME, Claim.ALIAS)

    def title(self, name: str) -> str:
        """A column's header in the file."""
        return self._headers[name].text if self.has(name) else name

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

    def warn_once(self, topic: str, rows: NDArray[Any], name: str, message: str, remedy: str = "") -> None:
        """One warning for all of these rows, at the first."""
        if len(rows := np.unique(rows)):
            others = f" (and so for {counted(len(rows) - 1, 'more row')})" if len(rows) > 1 else ""
            self.warn(topic, int(rows[0]), name, message + others, remedy)

    def warn_of_unused_numbers(self) -> None:
        """A column under a name that rbs does not know leaves the real one at its default, which is easy to miss."""
        absent = [c.name for c in self.schema.columns if not (self.has(c.name) or c.is_text or c.required)]
        warned = {warning.column for warning in self.findings.warnings if warning.file == self.grid.file}
        for title, cells in self.extras.items() if absent else ():
            if title not in warned and is_numeric(cells):
                remedy = f"If they are one of {', '.join(absent)}, rename the column."
                self._warn_of_unused(title, "these numbers are not used", remedy)

    def clear_missing_marks(self, name: str, known: Container[str]) -> None:
        """Where a name may be blank, NA or NULL is a blank, unless something really has that name (by its key)."""
        if self.schema[name].required and self.schema[name].default is None:
            return
        marks = {text for text in set(self.text[name]) if is_missing_mark(text) or (text and not text.strip("0"))}
        if marks := {text for text in marks if key(text) not in known}:
            self.text[name] = ["" if text in marks else text for text in self.text[name]]
            self.given[name] = np.array([text != "" for text in self.text[name]], bool) | self.bad[name]

    def require(self, name: str, needed: NDArray[np.bool_], why: str = "") -> None:
        """Report the rows that need a value and have none, or the column if it is absent."""
        lacking = np.flatnonzero(needed & ~self.given[name] & ~self.bad[name]).tolist()
        column = self.schema[name]
        meaning = column.help[0].lower() + column.help[1:]
        if lacking and not self.has(name):
            others = f" (or {', '.join(column.aliases)})" if column.aliases else ""
            remedy = f"Add a column headed {name}{others}: {meaning}"
            if self.extras:
                advice = self.grid.naming.column_advice(name)
                remedy += f" If it is one of {', '.join(listed(list(self.extras), 8))}, name it ({advice})."
            absent = self.header_problem(f"there is no {name} column{why}", remedy)
            self.findings.errors.extend(self._misfits.get(name, [absent]))
            self.bad[name][:] = True
            return
        for at in lacking:
            is_empty = is_blank(self._cells[self._headers[name].position][at])
            message = f"the cell is empty{why}" if is_empty else f"stands for no value{why}"
            self.reject(name, at, message, f"Fill it in: {meaning}", quote=not is_empty)

    def to_frame(self) -> pd.DataFrame:
        """The columns that the file has, under their declared names, then those carried along."""
        values: dict[str, Any] = dict(self.text)
        for name, numbers in self.number.items():
            is_whole = self.schema[name].kind is Kind.WHOLE and self.given[name].all() and not self.bad[name].any()
            values[name] = numbers.astype(np.int64) if is_whole else np.where(self.given[name], numbers, np.nan)
        return pd.DataFrame({c.name: values[c.name] for c in self.schema.columns if self.has(c.name)} | self.extras)

    def own_columns(self) -> dict[str, list[Any]]:
        """What a report carries: the columns not used, and those used under an ordinary name."""
        trials = [header for name, header in self._headers.items() if self.is_on_trial(name)]
        return self.extras | {header.text: plain(self._cells[header.position]) for header in trials}

    def _read_on_trial(self, vet: Callable[["Table"], None] | None) -> None:
        findings, trial = self.findings, Findings()
        self.findings = trial
        self._read_columns()
        if vet:
            vet(self)
        self.findings = findings
        for name in [name for name in self._headers if self.is_on_trial(name)]:
            title = self.title(name)
            if faults := [problem for problem in trial.errors if problem.column == title]:
                trial.errors = [problem for problem in trial.errors if problem.column != title]
                trial.warnings = [problem for problem in trial.warnings if problem.column != title]
                trial.warnings.append(account.misfit(faults, name, UNUSED))
                self._forget(name, faults)
        findings.errors.extend(trial.errors)
        findings.warnings.extend(trial.warnings)

    def _forget(self, name: str, faults: list[Problem]) -> None:
        column = self._headers.pop(name).column
        self._misfits[name] = faults
        self._missing_marks.pop(name, None)
        self.given[name][:] = self.bad[name][:] = False
        if column.is_text:
            self.text[name] = [""] * len(self)
        else:
            self.number[name][:] = column.blank

    def _read_columns(self) -> None:
        numbers: dict[str, NumberColumn] = {}
        for name, header in self._headers.items():
            cells, reject = self._cells[header.position], partial(self.reject, name)
            if header.factor is None:
                self._doubt_unit(header)
            if header.column.is_text:
                self.text[name] = text_column(cells, header.column, reject)
            else:
                numbers[name] = NumberColumn(cells, header, reject, partial(self._warn_of_cell, name))
                self._missing_marks[name] = numbers[name].missing_marks
        self.dated = {name for name, column in numbers.items() if column.has_dates}

        # A column on trial may not be numbers at all, so it cannot overrule the others' decimal mark.
        dotted = any(is_dotted_date(cell) for cells in self._cells for cell in cells[:3])
        firm, whole = (
            DecimalMark((r for n in names for r in numbers[n].readings.values()), self.grid.delimiter, dotted)
            for names in ([name for name in numbers if not self.is_on_trial(name)], list(numbers))
        )
        for column in self.schema.columns:
            name = column.name
            if column.is_text:
                self.given[name] = np.array([v != "" for v in self.text.setdefault(name, [""] * len(self))], bool)
            else:
                mark = firm if firm.is_known and not self.is_on_trial(name) else whole
                values = numbers[name].values(mark) if name in numbers else np.full(len(self), np.nan)
                self.given[name] = ~np.isnan(values)
                self.number[name] = np.where(self.given[name] | self.bad[name], values, column.blank)
            self.given[name] |= self.bad[name]

    def _doubt_unit(self, header: Header) -> None:
        column = header.column
        if header.claim is Claim.NAMED:
            message = f"the unit is not known, so the values were taken as {column.unit or 'they stand'}"
            self.findings.warnings.append(self.header_problem(message, "Convert them if they are not.", header.text))
            return
        convert = f"Convert its values to {column.unit}, and head" if column.unit else "Head"
        remedy = f"{convert} it {column.name}."
        self.findings.errors.append(self.header_problem("the unit is not known", remedy, header.text))

    def _warn_of_cell(self, name: str, at: int, message: str, remedy: str) -> None:
        self.warn("Doubtful cell", at, name, message, remedy)

    def _warn_of_unused(self, title: str, message: str, remedy: str) -> None:
        self.findings.warnings.append(replace(self.header_problem(message, remedy, title), topic=UNUSED))

    def _carry(self, matched: list[Header]) -> dict[str, list[Any]]:
        """Undeclared columns, which go into the report untouched."""
        settled = {column.name for column in self.grid.naming.columns_of(self.schema).values()}
        absent = [c for c in self.schema.columns if c.name not in settled and not self.given[c.name].any()]
        judged = {header.position for header in matched}  # any of these that is not used has had its warning
        extras = {}
        for position, title in unused_titles(self._titles, self._cells, self._headers, judged).items():
            extras[title] = plain(self._cells[position])
            if position not in judged and not all(map(is_blank, extras[title])):
                like = likeness(self._titles[position], self.schema, absent, self.grid.naming)
                if like:
                    self._warn_of_unused(title, *like)
        return extras
