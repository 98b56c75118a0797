"""Finding and reading a site's tables."""

from pathlib import Path
from typing import NamedTuple

from rbs.site import indenture
from rbs.site.schema import CANDIDATES, FLEETS, NETWORK_CANDIDATES, NETWORK_FLEETS, SITES
from rbs.tables.grid import Grid, as_text
from rbs.tables.headers import Fit, find_headers, fit_of
from rbs.tables.identifiers import key
from rbs.tables.links import number_names
from rbs.tables.naming import Columns, Naming, Sheet
from rbs.tables.problems import Findings, InputError, in_reading_order, refuse
from rbs.tables.schema import Schema, squash
from rbs.tables.source import Source, TableLike
from rbs.tables.table import Table

# A stock list, a schedule or observed TATs may come later, so these need not be found in the site's own tables.
OF_LATER_TABLES = (
    *("niin", "allowance", "site", "day", "sorties", "sortiehours"),
    *("stock", "stocks", "allowances", "schedule", "tats"),
)


class SiteTables(NamedTuple):
    candidates: Table
    fleets: Table
    sites: Table | None
    name: str


def site_naming(columns: Columns, sheet: Sheet, function: str = "read_site") -> Naming:
    return Naming.of(function, columns, sheet, CANDIDATES.title)


def read_tables(
    path: TableLike, fleets: TableLike | None, sites: TableLike | None, findings: Findings, naming: Naming
) -> SiteTables:
    source = Source(path, "candidates", findings, naming)
    fleet_source = source if fleets is None else Source(fleets, "fleets", findings, naming)
    if sites is None:
        tree = source.named(SITES) or fleet_source.named(SITES)
    else:
        tree = Source(sites, "sites", findings, naming).require(SITES)
    try:
        schema = NETWORK_CANDIDATES if tree else CANDIDATES
        candidate_table = Table(source.require(CANDIDATES, candidate_fit), schema, findings, vet=_vet_parents)
        grid = source.find(FLEETS) if fleets is None else fleet_source.require(FLEETS)
        if grid is None and len(source.sheet_names) > 1:
            grid = source.likeliest(FLEETS, least=2)
        if grid is None:
            remedy = f"Add a sheet named ParamWS, or {_give_separately('fleets', naming)}."
            raise refuse("there is no fleet table", remedy, source.name)
        fleet_table = Table(grid, NETWORK_FLEETS if tree else FLEETS, findings)
        site_table = Table(tree, SITES, findings) if tree else None
    except InputError as error:
        raise InputError([*error.problems, *in_reading_order(findings.errors)]) from None
    source.note_unread()
    naming.require_used(findings, OF_LATER_TABLES)
    for table in (candidate_table, fleet_table):
        refuse_several_sites(table, f"Add a Sites sheet, or {_give_separately('sites', naming)}.")
    return SiteTables(candidate_table, fleet_table, site_table, Path(source.name).name if source.is_file else "site")


def candidate_fit(grid: Grid, schema: Schema = CANDIDATES) -> Fit:
    """Many tables have a fleet, a part and a price. Only candidates also have a rate."""
    return fit_of(grid, schema) if has_rates(grid) else Fit.NONE


def has_rates(grid: Grid) -> bool:
    return any(header.column.name in ("MRF", "RPF", "MTBF") for header in find_headers(grid, CANDIDATES)[1])


def _give_separately(table: str, naming: Naming) -> str:
    return f"give the table separately (--{table} FILE; in Python, {naming.function}({table}=...))"


def _vet_parents(table: Table) -> None:
    """A column that only sounds like NHA must hold parts of the same fleet, with no cycle."""
    if not table.has("NHA"):
        return
    part, index, names = number_names(table.text["NIIN"])
    table.clear_missing_marks("NHA", index)
    if table.is_on_trial("NHA") and names:
        parent = indenture.find_parents(table, number_names(table.text["TMS"])[0], part, index)
        indenture.heights(table, part, parent, names)


def refuse_several_sites(table: Table, remedy: str) -> None:
    """Outside a network a SITE column is only a label. If it varies, its sites would be silently merged."""
    for title, cells in table.extras.items():
        if squash(title) == "site" and len({key(as_text(cell)) for cell in cells} - {""}) > 1:
            problem = table.header_problem("it names several sites, outside a network", remedy, title)
            table.findings.errors.append(problem)
