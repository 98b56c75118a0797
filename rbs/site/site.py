"""A validated site."""

from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rbs.results import Run
from rbs.site.assemble import assemble
from rbs.site.schema import CANDIDATES, FLEETS
from rbs.tables.identifiers import find_name, key
from rbs.tables.problems import Findings, InputError, Problem, in_reading_order, refuse
from rbs.tables.source import InputFile, Source, TableLike
from rbs.tables.table import Table


class SiteTables(NamedTuple):
    candidates: Table
    fleets: Table
    name: str
    inputs: tuple[InputFile, ...]


class Site:
    """The fleets at a carrier or air station, and the parts that they may need.

    Make one with `read_site` or `Site.from_frames`. A site does not change: to vary it, edit the
    copies that `candidates` and `fleets` return and pass them to `from_frames`.
    """

    def __init__(self, tables: SiteTables) -> None:
        self._candidates, self._fleets, self.name, self._inputs = tables
        self._arrays, self._fleet_names, self._niins, self._listing = assemble(tables.candidates, tables.fleets)
        self.warnings: tuple[Problem, ...] = in_reading_order(tables.candidates.findings.warnings)

    @classmethod
    def from_frames(cls, candidates: pd.DataFrame, fleets: pd.DataFrame) -> "Site":
        """A site from two DataFrames with the same columns as the files."""
        return read_site(candidates, fleets)

    @property
    def candidates(self) -> pd.DataFrame:
        """A copy of the candidate table, with standard column names and units."""
        return self._candidates.to_frame()

    @property
    def fleets(self) -> pd.DataFrame:
        """A copy of the fleet table, with standard column names and units."""
        return self._fleets.to_frame()

    def __repr__(self) -> str:
        counts = f"{len(self._fleet_names):,} fleets, {len(self._niins):,} parts, {len(self._candidates):,} rows"
        return f"<Site {self.name}: {counts}>"

    @cached_property
    def _pool_index(self) -> dict[str, int]:
        return {key(niin): pool for pool, niin in enumerate(self._niins)}

    @cached_property
    def _details(self) -> pd.DataFrame:
        """The user's own columns by NIIN: for each part, the first cell that is not blank."""
        rows = self._arrays.rows
        niins = np.array(self._niins, dtype=object)[rows.pool[np.argsort(rows.line)]]
        extras = pd.DataFrame(self._candidates.extras, index=niins, dtype=object)
        return extras.mask(extras == "").groupby(level=0, sort=False).first()

    def _find_fleet(self, name: str) -> int:
        return find_name(name, self._fleet_names, "fleet")

    def _run(
        self,
        command: str,
        options: dict[str, Any],
        inputs: tuple[InputFile, ...] = (),
        warnings: tuple[Problem, ...] = (),
    ) -> Run:
        files = tuple(dict.fromkeys(self._inputs + inputs))
        return Run(command, self.name, options, files, tuple(dict.fromkeys(self.warnings + warnings)))


def read_site(path: TableLike, fleets: TableLike | None = None) -> Site:
    """Read a workbook with candidate and fleet sheets, or a candidate table and a separate fleet table.

    Raises `InputError`, listing every problem, if the data is bad.
    """
    return Site(read_tables(path, fleets, Findings()))


def read_tables(path: TableLike, fleets: TableLike | None, findings: Findings) -> SiteTables:
    source = Source(path, "candidates")
    try:
        candidate_table = Table(source.require(CANDIDATES), CANDIDATES, findings)
        if fleets is not None:
            fleet_source = Source(fleets, "fleets")
            grid = fleet_source.require(FLEETS)
        elif found := source.find(FLEETS):
            fleet_source, grid = source, found
        else:
            remedy = "Add a sheet named ParamWS, or give the table separately (--fleets FILE; fleets= in Python)."
            raise refuse("there is no fleet table", remedy, source.name)
        fleet_table = Table(grid, FLEETS, findings)
    except InputError as error:
        raise InputError([*error.problems, *in_reading_order(findings.errors)]) from None
    name = Path(source.name).name if source.files else "site"
    return SiteTables(candidate_table, fleet_table, name, source.files + fleet_source.files)


def as_site(site: Site | TableLike) -> Site:
    return site if isinstance(site, Site) else read_site(site)
