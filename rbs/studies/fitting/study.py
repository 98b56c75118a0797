"""`fit`, and its result."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
import pandas as pd

from rbs._kernel import Ints
from rbs.results import Result, Run
from rbs.simulation.replications import require_whole
from rbs.site.schema import FLEETS
from rbs.studies.fitting.backtest import backtest
from rbs.studies.fitting.candidates import assign_fleets, candidate_table
from rbs.studies.fitting.estimates import estimate
from rbs.studies.fitting.history import history_fit, read_history, with_parts
from rbs.studies.fitting.schema import HISTORY, PARTS
from rbs.tables.naming import Columns, Naming, Sheet
from rbs.tables.problems import Findings, Problem, refuse
from rbs.tables.source import Source, TableLike, read_table

SpareTo: TypeAlias = Literal["estimate", "bound-if-none", "bound"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Result):
    """`candidates` (with `fleets`, if given) is a site; `estimates` has the intervals and tests behind it."""

    items: int
    periods: int
    period_days: float
    items_without_demand: int
    candidates: pd.DataFrame
    estimates: pd.DataFrame
    fleets: pd.DataFrame | None = None
    backtest: pd.DataFrame | None = None


def fit(
    history: TableLike,
    fleets: TableLike | None = None,
    *,
    parts: TableLike | None = None,
    fleet: str | None = None,
    flight_hours: float | None = None,
    days: int | None = None,
    period_days: float | None = None,
    blanks: Literal["zero", "missing"] | None = None,
    fit_periods: int | None = None,
    confidence: float = 0.9,
    spare_to: SpareTo = "estimate",
    least_ost: float = 0.0,
    columns: Columns = None,
    sheet: Sheet = None,
) -> Fit:
    """Estimate demand rates and VMRs from a removal log, or from a table with a column per period.

    Rates are divided by `flight_hours` per 90 days of the history, or else by the programme in
    `fleets`. `parts` adds prices and times, and the parts that a log lacks because they never failed.
    With `fit_periods`, only that many are fitted and the rest test the predicted fill rates.
    `spare_to` puts the upper bound at `confidence` in the candidate table: for items with no
    demand yet ("bound-if-none"), or for all ("bound"). `columns` and `sheet` are as in `read_site`.
    """
    require_whole(1, days=days)
    require_whole(2, fit_periods=fit_periods)
    if spare_to not in get_args(SpareTo) or blanks not in (None, "zero", "missing"):
        raise ValueError(f"spare_to must be one of {get_args(SpareTo)}, and blanks 'zero' or 'missing'")
    if not (0 < confidence < 1 and least_ost >= 0 and all(v is None or v > 0 for v in (flight_hours, period_days))):
        raise ValueError("confidence must be between 0 and 1, and hours and days must be positive")
    findings, naming = Findings(), Naming.of("fit", columns, sheet, HISTORY.title)
    source = Source(history, "history", findings, naming)
    whole = read_history(source.require(HISTORY, history_fit), findings, period_days, days, blanks)
    source.note_unread()
    fleet_table = None if fleets is None else read_table(fleets, FLEETS, findings, naming)
    part_table = None if parts is None else read_table(parts, PARTS, findings, naming)
    naming.require_used(findings)
    findings.raise_errors()
    if part_table is not None:
        whole = with_parts(whole, part_table, fleet)
    if fit_periods and fit_periods >= whole.counts.shape[1]:
        message = f"the history has {whole.counts.shape[1]} periods, which leaves none after the first {fit_periods}"
        raise refuse(message, "Fit on fewer periods.", source.name)

    used = whole
    if fit_periods:
        used = whole._replace(counts=whole.counts[:, :fit_periods], tail_days=0, tail_counts=0 * whole.tail_counts)
    items = whole.items.assign(
        TMS=assign_fleets(whole.items, fleet_table, fleet, findings), OST=whole.items["OST"].clip(least_ost)
    )
    estimates = estimate(used, confidence)
    idle = (estimates["demands"] == 0).to_numpy()
    rate = np.where(
        (spare_to == "bound") | (idle & (spare_to != "estimate")), estimates["upper_bound"], estimates["rate"]
    )
    if idle.any() and spare_to == "estimate":
        remedy = "To spare to an upper bound on their rates, use --spare-to bound-if-none."
        findings.warnings.append(Problem(f"{idle.sum():,} items had no demand, so their rate is 0", remedy))
    vmr = estimates["vmr"].to_numpy()
    table = candidate_table(items, rate, vmr, fleet_table, flight_hours, findings)
    tested = None
    if fit_periods:
        mean = estimates["rate"].to_numpy() * used.period_days
        tested = backtest(whole.counts, fit_periods, mean, vmr, _lead_periods(table, used.period_days))

    options: dict[str, Any] = {
        "period_days": used.period_days,
        "fit_periods": fit_periods,
        "flight_hours": flight_hours,
        "days": days,
    }
    options |= {"confidence": confidence, "spare_to": spare_to, "least_ost": least_ost, "blanks": blanks}
    return Fit(
        run=Run.after("fit", Path(source.name).name, options, findings),
        items=len(table),
        periods=used.counts.shape[1],
        period_days=used.period_days,
        items_without_demand=int(idle.sum()),
        candidates=table,
        estimates=pd.DataFrame({"fleet": table["TMS"], "niin": table["NIIN"]}).join(estimates),
        fleets=fleet_table.to_frame() if fleet_table else None,
        backtest=tested,
    )


def _lead_periods(table: pd.DataFrame, period_days: float) -> Ints:
    times = table.reindex(columns=["MRF", "RPF", "TAT", "OST"]).astype(float).fillna(0)
    days = (times["MRF"] * times["OST"] + times["RPF"] * times["TAT"]) / (times["MRF"] + times["RPF"])
    return (days.fillna(0) / period_days).round().to_numpy(dtype=np.int64)
