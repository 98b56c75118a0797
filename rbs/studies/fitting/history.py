"""A demand history as counts by item and period, from a removal log or from a column per period."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from rbs._kernel import Floats
from rbs.simulation.single_pool.log import BCM, DAY, QUANTITY, day_numbers
from rbs.site.schema import CANDIDATES, NIIN, TMS
from rbs.studies.fitting.periods import as_period, length_in_days
from rbs.tables import limits
from rbs.tables.grid import Grid, as_text
from rbs.tables.headers import find_headers
from rbs.tables.identifiers import key
from rbs.tables.problems import Findings, InputError
from rbs.tables.schema import Column, Kind, Schema, squash
from rbs.tables.table import Table

LOG_PERIOD_DAYS = 30
_MOST_DEMAND = 1e7  # in one period

PARTS = Schema(
    "part",
    ("Parts", "Candidate", "Candidates"),
    (
        replace(NIIN, aliases=(*NIIN.aliases, "item", "item ref", "item ref no", "item number", "part")),
        replace(TMS, required=False, if_blank="the one fleet"),
        CANDIDATES["NHA"],
        CANDIDATES["QPA"],
        replace(CANDIDATES["PRICE"], required=False),
        replace(CANDIDATES["OST"], aliases=("HP_OST", "lead time")),
        replace(CANDIDATES["TAT"], if_blank="none"),
        replace(CANDIDATES["NRTS"], if_blank="from BCM; else 0 with a TAT and 1 without"),
    ),
)
HISTORY = Schema(
    "demand history",
    ("History", "Log", "Removals"),
    (
        *PARTS.columns,
        replace(
            DAY, required=False, help="In a log, the day of the removal, from 1, or its date.", if_blank="no removal"
        ),
        QUANTITY,
        BCM,
    ),
)


class History(NamedTuple):
    items: pd.DataFrame  # what the file says of each item, indexed by `item_keys`
    counts: Floats  # (items, periods); NaN where not recorded
    period_days: float
    tail_days: float  # of a log, after its last whole period
    tail_counts: Floats


def read_history(
    grid: Grid, findings: Findings, period_days: float | None, days: int | None, blanks: str | None
) -> History:
    row, headers = find_headers(grid, HISTORY)
    if any(header.column.name == "DAY" for header in headers) or not headers:
        return _from_log(Table(grid, HISTORY, findings), period_days or LOG_PERIOD_DAYS, days)
    known = {header.position for header in headers}
    found = {at: period for at, cell in enumerate(grid.rows[row]) if at not in known and (period := as_period(cell))}
    if len(found) < 2:
        remedy = "Give a DAY column, or a column for each period headed like Jan-24, 2024 Q1 or 1, 2, 3."
        raise InputError([grid.problem("there is no DAY column, and there are no columns for periods", remedy, row)])
    places = sorted(found, key=lambda at: found[at].order)
    periods = [found[at] for at in places]
    for at in sorted(set(range(min(found), max(found))) - known - set(found)):
        title = as_text(grid.rows[row][at])
        if title and "total" not in title.lower():
            remedy = "Head it like its neighbours, or move it out from among them."
            raise InputError([grid.problem("it stands among the periods but does not name one", remedy, row, title)])
    if not periods[0].is_date and (np.diff([period.order for period in periods]) > 1).any():
        findings.warnings.append(grid.problem("some periods are skipped; they count as not recorded", row=row))
    if days is not None:
        findings.warnings.append(grid.problem("the periods give the history's length, so the days given were not used"))
    period_days = period_days or length_in_days(periods)
    if period_days is None:
        message = "the headers do not tell how long a period is"
        raise InputError([grid.problem(message, "Give it (--period-days N; period_days= in Python).", row)])

    titles = [as_text(cell).removesuffix(" 00:00:00") for cell in grid.rows[row]]
    columns = [Column(titles[at], Kind.WHOLE, "Units demanded in the period.", high=_MOST_DEMAND) for at in places]
    if len({column.name for column in columns}) < len(columns):
        raise InputError([grid.problem("two periods have the same header", "Add the year to each.", row)])
    grid = replace(grid, rows=[*grid.rows[:row], titles, *grid.rows[row + 1 :]])
    table = Table(grid, replace(PARTS, title=HISTORY.title, columns=(*PARTS.columns, *columns)), findings)
    for column in columns if blanks is None else ():
        for at in np.flatnonzero(~table.given[column.name]).tolist():
            remedy = "Fill it in, or say which (--blanks zero|missing; blanks= in Python)."
            table.reject(column.name, at, "the cell is empty, which could be no demand or no record", remedy)
    findings.raise_errors()
    counts = pd.DataFrame({column.name: table.number[column.name] for column in columns}, index=item_keys(table))
    if repeats := int(counts.index.duplicated().sum()):
        findings.warnings.append(grid.problem(f"{repeats:,} rows repeat an earlier item, and were added to it"))
    counts = (counts.fillna(0) if blanks == "zero" else counts).groupby(level=0, sort=False).sum(min_count=1)
    return History(describe_items(table), counts.to_numpy(), period_days, 0.0, np.zeros(len(counts)))


def _from_log(table: Table, period_days: float, covered: int | None) -> History:
    table.findings.raise_errors()
    day = day_numbers(table)
    days = covered or int(day.max(initial=1))
    if covered is None and days < 2 * period_days:
        message = f"the log spans only {days} days, and its rates rest on that"
        table.findings.warnings.append(table.grid.problem(message, "Give the days that it covers (--days N)."))
    if late := int((day > days).sum()):
        table.findings.warnings.append(table.grid.problem(f"{late:,} removals after day {days} were left out"))
    if undated := int((day == 0).sum()):
        table.findings.warnings.append(table.grid.problem(f"{undated:,} rows have no DAY, and only list their part"))
    units = np.where((day >= 1) & (day <= days), table.number["QUANTITY"], 0)
    items, keys, whole = describe_items(table), item_keys(table), int(days // period_days)
    limits.check_extent(len(items), whole + 1, table.grid.file, table.grid.sheet)
    item, counts = items.index.get_indexer(keys), np.zeros((len(items), whole + 1))
    np.add.at(counts, (item, ((day - 1) // period_days).clip(0, whole).astype(np.int64)), units)

    def mean(values: Floats, weight: Floats) -> Floats:
        weight = np.where(np.isnan(values), 0, weight)
        total = np.bincount(item, weight, len(items))
        return np.bincount(item, weight * np.nan_to_num(values), len(items)) / np.where(total > 0, total, np.nan)

    # A log has a TAT and an outcome for each removal, where the part table has one for the item.
    means = {
        "TAT": mean(table.number["TAT"], units * (table.number["BCM"] == 0)),
        "OST": mean(table.number["OST"], units),
    }
    means |= {"NRTS": mean(table.number["BCM"], units)} if table.has("BCM") else {}
    for name, values in means.items():
        items[name] = np.where(np.isnan(values), items[name], values)
    return History(items, counts[:, :whole], period_days, days - whole * period_days, counts[:, whole])


def item_keys(table: Table) -> "pd.Index[str]":
    """An SRA under several parents is several items. Otherwise its NHA need only be given once."""
    parts = pd.Series([f"{key(tms)}|{key(niin)}" for tms, niin in zip(table.text["TMS"], table.text["NIIN"])])
    parents = pd.Series([key(nha) or None for nha in table.text["NHA"]], dtype=object)
    several = parents.groupby(parts).transform("nunique") > 1
    return pd.Index(parts.where(~several, parts + "|" + parents.fillna("").astype(str)))


def describe_items(table: Table) -> pd.DataFrame:
    """For each item, the first cell that is not blank in each part column, and in the user's own."""
    values = {name: np.where(table.given[name], table.number[name], np.nan) for name in table.number}
    columns = {c.name: table.text[c.name] if c.is_text else values[c.name] for c in PARTS.columns}
    extras = {name: cells for name, cells in table.extras.items() if squash(name) not in CANDIDATES.by_header}
    frame = pd.DataFrame(columns | extras, index=item_keys(table))
    return frame.mask(frame == "").groupby(level=0, sort=False).first()


def with_parts(history: History, table: Table, fleet: str | None) -> History:
    """Fill the history's blanks from a part table, and add that table's other parts with no demand."""
    items, parts = history.items, describe_items(table)
    items = items if fleet is None else items.assign(TMS=items["TMS"].astype(object).fillna(fleet))

    def names(frame: pd.DataFrame) -> list[list[str]]:
        return frame[["NIIN", "TMS", "NHA"]].astype(object).fillna("").map(key).to_numpy().tolist()

    by_niin: dict[str, list[tuple[int, list[str]]]] = {}
    for at, (niin, *place) in enumerate(names(parts)):
        by_niin.setdefault(niin, []).append((at, place))
    match = []
    for shown, (niin, *place) in zip(items["NIIN"], names(items)):
        fits = [
            at for at, theirs in by_niin.get(niin, ()) if all(a == b or not (a and b) for a, b in zip(place, theirs))
        ]
        if len(fits) > 1:
            message = f"{shown} has several rows here, and the history does not say which one its demand is for"
            table.findings.errors.append(table.grid.problem(message, "Give the history TMS and NHA columns."))
        match.append(fits[0] if fits else -1)
    table.findings.raise_errors()

    parts = parts.reset_index(drop=True)
    known, new = parts.reindex(match).set_axis(items.index), parts.drop(index=sorted(set(match) - {-1}))
    merged = pd.concat([items.combine_first(known).loc[items.index], new], ignore_index=True)
    counts = np.vstack([history.counts, np.zeros((len(new), history.counts.shape[1]))])
    columns, tail = list(dict.fromkeys([*items, *parts])), np.append(history.tail_counts, np.zeros(len(new)))
    return history._replace(items=merged[columns], counts=counts, tail_counts=tail)
