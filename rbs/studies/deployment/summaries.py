"""A deployment's tables, from the outcomes of its cruises."""

from typing import Any

import numpy as np
import pandas as pd

from rbs._kernel import Floats
from rbs.simulation.deployment.cruise import SHOP_FIGURES, Outcomes
from rbs.simulation.deployment.state import Count
from rbs.simulation.replications import Tally
from rbs.site.arrays import ratio
from rbs.site.data import SiteData, ao_column
from rbs.tables.problems import Problem

QUANTILES = {"min": 0, "p05": 0.05, "p25": 0.25, "median": 0.5, "p75": 0.75, "p95": 0.95, "max": 1}
BINS = 50
_MUCH_LOST = 0.1


def overall_ao(site: SiteData, outcomes: Outcomes) -> Floats:
    """For each cruise, over all aircraft."""
    return np.average(outcomes.ao, axis=1, weights=site.arrays.fleets.aircraft)


def lost_flying(site: SiteData, outcomes: Outcomes) -> list[Problem]:
    """Hours not flown bring no failures, so the Ao of a fleet that loses many flatters it."""
    flown, lost = (outcomes.counts.mean[:, count] for count in (Count.SORTIES_FLOWN, Count.SORTIES_LOST))
    shares, hours = ratio(lost, flown + lost), site.arrays.fleets.max_hours
    return [
        Problem(
            f"{name} lost {share:.0%} of its sorties, so its Ao is for less flying than was asked",
            f"If each aircraft can fly more than {most:.3g} hours a day, give MAX_HOURS." * bool(most < 24),
        )
        for name, share, most in zip(site.fleet_names, shares, hours)
        if share > _MUCH_LOST
    ]


def summarise(site: SiteData, outcomes: Outcomes, analytic: dict[str, Any]) -> dict[str, Any]:
    names, ao, overall = site.fleet_names, np.array(outcomes.ao), overall_ao(site, outcomes)
    counts = pd.DataFrame(outcomes.counts.mean, columns=[count.name.lower() for count in Count])
    supply = counts.iloc[:, : Count.SORTIES_FLOWN]
    totals: Any = _with_effectiveness(supply.sum().to_frame().T).iloc[0].to_dict()
    by_day, columns = outcomes.by_day, [*map(ao_column, names), "ao"]
    edges = np.arange(BINS + 1) / BINS
    histogram = {name: np.histogram(values, edges)[0] / len(ao) for name, values in zip(columns, [*ao.T, overall])}
    order = site.listing
    return {
        **totals,
        "ao": float(overall.mean()),
        "sd": float(Tally.of(overall).sd),
        "mission_capable": float(np.average(outcomes.mission_capable.mean, weights=site.arrays.fleets.aircraft)),
        "fleets": _fleets(analytic["fleets"], ao, outcomes).join(counts.iloc[:, Count.SORTIES_FLOWN :]),
        "supply": pd.DataFrame({"fleet": names}).join(_with_effectiveness(supply)),
        "shop": pd.DataFrame({"kind": ["stock", "EXREP"], **dict(zip(SHOP_FIGURES, outcomes.shop.mean))}),
        "parts": analytic["parts"][["niin", "stock", "pipeline", "ebo", "fill_rate"]].assign(
            demands=outcomes.demands.mean[order],
            issues=outcomes.issues.mean[order],
            simulated_fill_rate=ratio(outcomes.issues.mean, outcomes.demands.mean)[order],
        ),
        "histogram": pd.DataFrame({"ao_from": edges[:-1], "ao_to": edges[1:]}).join(
            pd.DataFrame(histogram).rename(columns=lambda name: f"share{name[2:]}")
        ),
        "ao_by_day": pd.DataFrame(
            {"day": np.arange(len(by_day.mean)) + 1, **dict(zip(columns, by_day.mean.T)), "sd": by_day.sd[:, -1]}
        ),
        "cruises": pd.DataFrame({"cruise": np.arange(len(ao)) + 1, **dict(zip(columns, [*ao.T, overall]))}),
    }


def _fleets(analytic: pd.DataFrame, ao: Floats, outcomes: Outcomes) -> pd.DataFrame:
    plain, logs = Tally.of(ao), Tally.of(np.log(np.maximum(ao, 1e-12)))
    return analytic[["fleet", "aircraft", "goal"]].assign(
        ao=plain.mean,
        sd=plain.sd,
        half_width=plain.half_width,
        **{name: np.quantile(ao, level, axis=0) for name, level in QUANTILES.items()},
        chance_of_goal=np.where(analytic["goal"].isna(), np.nan, (ao >= analytic["goal"].to_numpy()).mean(axis=0)),
        lognormal_mu=logs.mean,
        lognormal_sigma=logs.sd,
        mission_capable=outcomes.mission_capable.mean,
        steady_state_ao=analytic["ao"],
    )


def _with_effectiveness(supply: pd.DataFrame) -> pd.DataFrame:
    issues = supply["issues"].to_numpy()
    return supply.assign(
        gross_effectiveness=ratio(issues, supply["demands"].to_numpy()),
        net_effectiveness=ratio(issues, issues + supply["nis"].to_numpy()),
    )
