"""A validated site."""

import copy
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rbs._kernel import Ints
from rbs.results import Run
from rbs.site.arrays import SiteArrays
from rbs.site.assemble import assemble, refuse_huge_pipelines
from rbs.site.schema import CANDIDATES, FLEETS, NETWORK_CANDIDATES, NETWORK_FLEETS, SITES
from rbs.tables.grid import as_text
from rbs.tables.identifiers import find_name, key
from rbs.tables.problems import Findings, InputError, Problem, in_reading_order, refuse
from rbs.tables.schema import squash
from rbs.tables.source import InputFile, Source, TableLike
from rbs.tables.table import Table


class SiteTables(NamedTuple):
    candidates: Table
    fleets: Table
    sites: Table | None
    name: str
    inputs: tuple[InputFile, ...]


class Site:
    """The fleets at a carrier, an air station or a network of them, and the parts that they may need.

    Make one with `read_site` or `Site.from_frames`. A site does not change: to vary it, edit the
    copies that `candidates` and `fleets` return and pass them to `from_frames`.
    """

    def __init__(self, tables: SiteTables) -> None:
        self._candidates, self._fleets, self._sites, self.name, self._inputs = tables
        self._arrays, self._network, self._niins, self._listing = assemble(*tables[:3])
        self._fleet_names = fleet_labels(pd.DataFrame(self._fleet_columns()))
        self.warnings: tuple[Problem, ...] = in_reading_order(tables.candidates.findings.warnings)

    @classmethod
    def from_frames(cls, candidates: pd.DataFrame, fleets: pd.DataFrame, sites: pd.DataFrame | None = None) -> "Site":
        """A site, or with `sites` a network, from DataFrames with the same columns as the files."""
        return read_site(candidates, fleets, sites)

    @property
    def candidates(self) -> pd.DataFrame:
        """A copy of the candidate table, with standard column names and units."""
        return self._candidates.to_frame()

    @property
    def fleets(self) -> pd.DataFrame:
        """A copy of the fleet table, with standard column names and units."""
        return self._fleets.to_frame()

    @property
    def sites(self) -> pd.DataFrame | None:
        """A copy of a network's site table; None for a single site."""
        return None if self._sites is None else self._sites.to_frame()

    def __repr__(self) -> str:
        counts = f"{len(self._fleet_names):,} fleets, {len(set(self._niins)):,} parts, {len(self._candidates):,} rows"
        return f"<Site {self.name}: {counts}>"

    def _with_arrays(self, arrays: SiteArrays) -> "Site":
        """The same pools and rows with other rates, times or goals, for what-if studies."""
        refuse_huge_pipelines(self._candidates, arrays.rows)
        varied = copy.copy(self)
        varied._arrays = arrays
        return varied

    def _pool_columns(self, pools: Ints) -> dict[str, Any]:
        """The columns that name these pools in a table."""
        return self._with_site({"niin": np.array(self._niins, dtype=object)[pools]}, self._arrays.pools.site[pools])

    def _fleet_columns(self, fleets: Ints | slice = slice(None)) -> dict[str, Any]:
        names = np.array(self._fleets.text["TMS"], dtype=object)
        return self._with_site({"fleet": names[fleets]}, self._network.fleet_site[fleets])

    def _with_site(self, columns: dict[str, Any], sites: Ints) -> dict[str, Any]:
        return (
            columns if self._sites is None else {"site": np.array(self._network.names, dtype=object)[sites]} | columns
        )

    @cached_property
    def _pool_index(self) -> dict[tuple[int, str], int]:
        return {place: pool for pool, place in enumerate(zip(self._arrays.pools.site.tolist(), map(key, self._niins)))}

    @cached_property
    def _details(self) -> pd.DataFrame:
        """The user's own columns by NIIN: for each part, the first cell that is not blank."""
        shown = {key(niin): niin for niin in set(self._niins)}
        niins = [shown.get(key(niin), niin) for niin in self._candidates.text["NIIN"]]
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
        return Run(command, self.name, options, self._inputs + inputs, tuple(dict.fromkeys(self.warnings + warnings)))


def fleet_labels(table: pd.DataFrame) -> list[str]:
    """One name for each row's fleet. In a network it says where the fleet is."""
    return (table["fleet"] + " at " + table["site"] if "site" in table else table["fleet"]).tolist()


def read_site(path: TableLike, fleets: TableLike | None = None, sites: TableLike | None = None) -> Site:
    """Read a workbook with candidate and fleet sheets, or a candidate table and a separate fleet table.

    A Sites sheet, or a `sites` table, makes it a network. Raises `InputError`, listing every
    problem, if the data is bad.
    """
    return Site(read_tables(path, fleets, sites, Findings()))


def read_tables(path: TableLike, fleets: TableLike | None, sites: TableLike | None, findings: Findings) -> SiteTables:
    source = Source(path, "candidates")
    fleet_source = source if fleets is None else Source(fleets, "fleets")
    site_source = None if sites is None else Source(sites, "sites")
    tree = site_source.require(SITES) if site_source else source.named(SITES) or fleet_source.named(SITES)
    try:
        candidate_table = Table(source.require(CANDIDATES), NETWORK_CANDIDATES if tree else CANDIDATES, findings)
        grid = source.find(FLEETS) if fleets is None else fleet_source.require(FLEETS)
        if grid is None:
            remedy = "Add a sheet named ParamWS, or give the table separately (--fleets FILE; fleets= in Python)."
            raise refuse("there is no fleet table", remedy, source.name)
        fleet_table = Table(grid, NETWORK_FLEETS if tree else FLEETS, findings)
        site_table = Table(tree, SITES, findings) if tree else None
    except InputError as error:
        raise InputError([*error.problems, *in_reading_order(findings.errors)]) from None
    for table in (candidate_table, fleet_table):
        refuse_several_sites(table, "Add a Sites sheet, or give the table separately (--sites FILE; sites= in Python).")
    files = source.files + fleet_source.files + (site_source.files if site_source else ())
    return SiteTables(
        candidate_table, fleet_table, site_table, Path(source.name).name if source.files else "site", files
    )


def refuse_several_sites(table: Table, remedy: str) -> None:
    """Outside a network a SITE column is only a label. If it varies, its sites would be silently merged."""
    for title, cells in table.extras.items():
        if squash(title) == "site" and len({key(as_text(cell)) for cell in cells} - {""}) > 1:
            table.findings.errors.append(
                table.header_problem("it names several sites, outside a network", remedy, title)
            )


def as_site(site: Site | TableLike) -> Site:
    return site if isinstance(site, Site) else read_site(site)
