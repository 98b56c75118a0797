"""An input file or DataFrame, and the search for a table inside it."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, TypeAlias

import pandas as pd

from rbs.tables import limits
from rbs.tables.access import Database, is_access
from rbs.tables.delimited import read_delimited
from rbs.tables.grid import Grid, frame_grid
from rbs.tables.headers import fits
from rbs.tables.problems import Findings, InputError, Problem, in_reading_order, refuse
from rbs.tables.schema import Schema, squash
from rbs.tables.table import Table
from rbs.tables.workbooks import SIGNATURES, Workbook

PathLike: TypeAlias = str | os.PathLike[str]
TableLike: TypeAlias = PathLike | pd.DataFrame
TablesLike: TypeAlias = PathLike | Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class InputFile:
    """A file that a result rests on."""

    path: Path
    sha256: str


class Book(Protocol):
    """A file with several named tables."""

    names: list[str]

    def grid(self, name: str) -> Grid: ...


class Source:
    """A file, whose format is told from its content and not its name, or a DataFrame."""

    def __init__(self, origin: TableLike, label: str = "the") -> None:
        self.files: tuple[InputFile, ...] = ()
        self._content: Book | Grid
        if isinstance(origin, pd.DataFrame):
            self._content = frame_grid(origin, label)
            self.name = self._content.file
            return
        self.name = os.fspath(origin)
        path = Path(origin).expanduser()
        data = _read_bytes(path, self.name)
        self.files = (InputFile(path.resolve(), hashlib.sha256(data).hexdigest()),)
        if data.startswith(SIGNATURES):
            self._content = Workbook(data, self.name)
        elif is_access(data):
            self._content = Database(path.resolve(), self.name)
        else:
            self._content = read_delimited(data, self.name)

    @property
    def sheet_names(self) -> list[str]:
        return [] if isinstance(self._content, Grid) else self._content.names

    def named(self, schema: Schema) -> Grid | None:
        """The sheet that has one of the table's names."""
        if isinstance(self._content, Grid):
            return None
        wanted = {squash(name) for name in schema.sheets}
        names = [name for name in self._content.names if squash(name) in wanted]
        self._refuse_several(names, schema)
        return self._content.grid(names[0]) if names else None

    def find(self, schema: Schema) -> Grid | None:
        """The sheet with the table's name, or else the one sheet with its required columns."""
        if isinstance(self._content, Grid):
            return self._content if fits(self._content, schema) else None
        if grid := self.named(schema):
            return grid
        fitting = [grid for grid in map(self._content.grid, self._content.names) if fits(grid, schema)]
        self._refuse_several([str(grid.sheet) for grid in fitting], schema)
        return fitting[0] if fitting else None

    def require(self, schema: Schema) -> Grid:
        """As `find`, but a lone table is taken as it is, so that its missing columns get named."""
        if isinstance(self._content, Grid):
            return self._content
        names = self._content.names
        if grid := self._content.grid(names[0]) if len(names) == 1 else self.find(schema):
            return grid
        raise refuse(
            f"there is no {schema.title} table among the sheets {', '.join(names)}",
            f"Name its sheet {schema.sheets[0]}.",
            self.name,
        )

    def _refuse_several(self, names: list[str], schema: Schema) -> None:
        if len(names) > 1:
            raise refuse(
                f"sheets {' and '.join(names)} could each be the {schema.title} table",
                f"Name the right one {schema.sheets[0]} and give the others other names.",
                self.name,
            )


def read_table(origin: TableLike, schema: Schema, findings: Findings) -> tuple[Table, tuple[InputFile, ...]]:
    """The one table that a file or DataFrame was given for."""
    source = Source(origin, schema.title)
    return Table(source.require(schema), schema, findings), source.files


class TableSet:
    """The tables of one workbook, of a folder of CSV files, or of a dict of DataFrames, by sheet name."""

    def __init__(self, origin: TablesLike, schemas: Sequence[Schema], findings: Findings) -> None:
        self._findings, self._book = findings, None
        self._parts: dict[str, TableLike] = {}
        self._known = {squash(name) for schema in schemas for name in schema.sheets} | {"about", "help", "notes"}
        self.files: tuple[InputFile, ...] = ()
        if isinstance(origin, Mapping):
            self._names = list(origin)
            self.name, self._label = "tables", "the dict of DataFrames"
            self._parts = {squash(name): frame for name, frame in origin.items()}
            return
        self.name, self._label = Path(origin).name, os.fspath(origin)
        if Path(origin).is_dir():
            self._parts = {squash(path.stem): path for path in sorted(Path(origin).glob("*.[cCtT][sS][vV]"))}
            self._names = list(self._parts)
        else:
            self._book = Source(origin)
            self._names = self._book.sheet_names
            self.files = self._book.files

    def read(self, schema: Schema, *, optional: bool = False, elsewhere: TableLike | None = None) -> Table:
        """An optional table that is absent reads as empty. `elsewhere` is a file that has it instead."""
        part = next((self._parts[n] for n in map(squash, schema.sheets) if n in self._parts), None)
        grid = self._book.named(schema) if self._book else None
        if (origin := part if elsewhere is None else elsewhere) is not None:
            source = Source(origin, schema.title)
            grid, self.files = source.require(schema), self.files + source.files
        if grid is None and not optional:
            message = f"there is no {schema.title} table"
            problem = Problem(message, f"Add a sheet named {schema.sheets[0]}.", self._label)
            raise InputError([problem, *in_reading_order(self._findings.errors)])
        if grid is None and (others := [name for name in self._names if squash(name) not in self._known]):
            message = f"there is no {schema.sheets[0]} sheet, so that table is empty; {', '.join(others)} went unread"
            self._findings.warnings.append(Problem(message, "Rename the sheet if it is that table.", self._label))
        if grid is None or (optional and not grid.rows):
            grid = Grid([[column.name for column in schema.columns]], self._label, schema.sheets[0])
        return Table(grid, schema, self._findings, may_be_empty=optional)


def _read_bytes(path: Path, name: str) -> bytes:
    if path.is_dir():
        raise refuse("this is a folder", "Name a file inside it.", name)
    try:
        limits.check_bytes(path.stat().st_size, name)
        data = path.read_bytes()
    except FileNotFoundError:
        raise refuse("there is no such file", "Check the name and the folder.", name) from None
    except OSError as error:
        raise refuse(f"the file cannot be read ({error.strerror})", "Close it in other programs.", name) from None
    if not data.strip():
        raise refuse("the file is empty", "", name)
    return data
