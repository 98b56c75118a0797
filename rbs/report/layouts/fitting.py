"""The fitted demand. Its workbook is also a site."""

import numpy as np

from rbs.report.layout import Axis, Chart, Field, Headline, Layout, Mark, Series, listing
from rbs.report.layouts import site_fields as shared
from rbs.report.layouts.input_tables import input_listing
from rbs.report.styles import Style
from rbs.site.schema import CANDIDATES, FLEETS
from rbs.studies.fitting.study import Fit

_LEVEL = 0.05
_VMR_EDGES = (1.5, 3, 10, 30, 100)

ESTIMATES = {
    "niin": shared.NIIN,
    "fleet": shared.FLEET,
    "demands": Field("Demands", Style.COUNT),
    "days": Field("Days", Style.COUNT),
    "rate": Field("Rate", Style.FOUR, "Demands a day."),
    "rate_low": Field("Rate, low", Style.FOUR, "Of a two-sided interval at the chosen confidence, widened by the VMR."),
    "rate_high": Field("Rate, high", Style.FOUR),
    "upper_bound": Field("Upper bound", Style.FOUR, "One-sided; it is above zero even with no demand yet."),
    "vmr": Field("VMR", Style.TWO, "Variance over mean of the demand per period, and at least 1."),
    "vmr_low": Field("VMR, low", Style.TWO, "From resampling the periods; too narrow for items with few demands."),
    "vmr_high": Field("VMR, high", Style.TWO),
    "poisson_p": Field("Poisson p", Style.FOUR, "The dispersion test. Below 0.05, demand is too lumpy for a Poisson."),
    "negative_binomial_p": Field("Neg. binomial p", Style.FOUR, "Pearson's test; blank with too few demands."),
}
BACKTEST = {
    "model": Field("Model", Style.TEXT),
    "target": Field("Target", Style.WHOLE_PERCENT, "Each item is stocked to this fill rate under the model."),
    "units_stocked": Field("Units stocked", Style.COUNT),
    "predicted_fill_rate": Field("Fill rate predicted", Style.PERCENT, "The mean over items of P(X < s)."),
    "observed_fill_rate": Field("Fill rate observed", Style.PERCENT, "Later periods that ended with stock on hand."),
    "predicted_units_filled": Field("Units predicted", Style.PERCENT, "The share of units demanded that are issued."),
    "observed_units_filled": Field("Units observed", Style.PERCENT),
}


def layout(result: Fit) -> Layout:
    estimates = result.estimates
    headlines = [
        Headline("Items", result.items, Style.COUNT, f"{result.items_without_demand:,} with no demand"),
        Headline("Demands", int(estimates["demands"].sum()), Style.COUNT),
        Headline("Median VMR", estimates["vmr"].median(), Style.TWO, f"the largest is {estimates['vmr'].max():,.1f}"),
    ]
    for label, column in (("Poisson", "poisson_p"), ("Negative binomial", "negative_binomial_p")):
        tested = estimates[column].dropna()
        note = f"of {len(tested):,} items with enough data, at the {_LEVEL:.0%} level"
        headlines.append(Headline(f"{label} rejected", int((tested < _LEVEL).sum()), Style.COUNT, note))
    sheets = [input_listing(CANDIDATES, result.candidates)]
    sheets += [] if result.fleets is None else [input_listing(FLEETS, result.fleets)]
    labels = [f"to {edge}" for edge in _VMR_EDGES] + ["more"]
    counts = np.bincount(np.searchsorted(_VMR_EDGES, estimates["vmr"]), minlength=len(labels)).tolist()
    bars = Series("Items", labels, counts, Mark.BARS)
    return Layout(
        title=f"Demand fitted to {result.run.subject}",
        subtitle=f"{result.periods:,} periods of {result.period_days:.4g} days",
        headlines=headlines,
        summary=[] if result.backtest is None else [listing("The later periods", result.backtest, BACKTEST)],
        charts=[Chart("How lumpy demand is", Axis("VMR", Style.TEXT), Axis("Items", Style.COUNT, 0), [bars])],
        sheets=[*sheets, listing("Estimates", estimates, ESTIMATES)],
    )
