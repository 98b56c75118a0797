"""A validated site."""

import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from rbs._kernel import Ints
from rbs.results import Run
from rbs.site.account import give_account
from rbs.site.arrays import SiteArrays
from rbs.site.assemble import assemble, refuse_huge_pipelines
from rbs.site.reading import SiteTables, read_tables, site_naming
from rbs.tables.identifiers import find_name, key
from rbs.tables.naming import Columns, Sheet
from rbs.tables.problems import Findings, Problem, in_reading_order
from rbs.tables.source import TableLike


class Site:
    """The fleets at a carrier, an air station or a network of them, and the parts that they may need.

    Make one with `read_site` or `Site.from_frames`. A site does not change: to vary it, edit the
    copies that `candidates` and `fleets` return and pass them to `from_frames`.
    """

    def __init__(self, tables: SiteTables) -> None:
        self._candidates, self._fleets, self._sites, self.name = tables
        self._naming = tables.candidates.grid.naming
        self._arrays, self._network, self._niins, self._listing = assemble(*tables[:3])
        self._fleet_names = fleet_labels(pd.DataFrame(self._fleet_columns()))
        give_account(tables, self._arrays, self._network, self._fleet_names)
        self.warnings: tuple[Problem, ...] = in_reading_order(tables.candidates.findings.warnings)
        self.what_was_read: tuple[str, ...] = tuple(tables.candidates.findings.notes)

    @classmethod
    def from_frames(
        cls,
        candidates: pd.DataFrame,
        fleets: pd.DataFrame,
        sites: pd.DataFrame | None = None,
        *,
        columns: Columns = None,
    ) -> "Site":
        """A site, or with `sites` a network, from DataFrames with the same columns as the files."""
        return read_site(candidates, fleets, sites, columns=columns)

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
        extras = pd.DataFrame(self._candidates.own_columns(), index=niins, dtype=object)
        return extras.mask(extras == "").groupby(level=0, sort=False).first()

    def _find_fleet(self, name: str) -> int:
        return find_name(name, self._fleet_names, "fleet")

    def _run(self, command: str, options: dict[str, Any], *findings: Findings) -> Run:
        """`findings` are those of the run's other inputs."""
        own = replace(self._candidates.findings, warnings=list(self.warnings))
        unused = Findings(warnings=self._naming.unused([own, *findings]))
        if options.get("model") == "metric" and (self._arrays.rows.vmr > 1).any():
            unused.warnings.append(Problem("VMR was not used, because METRIC takes every pipeline as Poisson"))
        return Run.after(command, self.name, options, own, *findings, unused)


def fleet_labels(table: pd.DataFrame) -> list[str]:
    """One name for each row's fleet. In a network it says where the fleet is."""
    return (table["fleet"] + " at " + table["site"] if "site" in table else table["fleet"]).tolist()


def read_site(
    path: TableLike,
    fleets: TableLike | None = None,
    sites: TableLike | None = None,
    *,
    columns: Columns = None,
    sheet: Sheet = None,
) -> Site:
    """Read a workbook with candidate and fleet sheets, or a candidate table and a separate fleet table.

    A Sites sheet, or a `sites` table, makes it a network. `columns` gives the headers of columns that
    rbs does not recognise, as in {"QPA": "No. fitted"}. `sheet` names the candidates' sheet, or several
    by table, as in {"fleet": "Squadrons"}. Both also hold for the stock lists used with the site.

    Raises `InputError`, listing every problem, if the data is bad.
    """
    return Site(read_tables(path, fleets, sites, Findings(), site_naming(columns, sheet)))


def as_site(site: Site | TableLike) -> Site:
    return site if isinstance(site, Site) else read_site(site)
