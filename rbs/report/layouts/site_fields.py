"""Columns that several of a site's reports share."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from rbs.report.layout import Axis, Chart, Field, Listing, Mark, Series, listing
from rbs.report.styles import PALETTE, Style
from rbs.site.data import SiteData, ao_column, fleet_labels
from rbs.tables.problems import listed

SITE = Field("Site", Style.TEXT)
FLEET = Field("Fleet", Style.TEXT)
AIRCRAFT = Field("Aircraft", Style.COUNT)
GOAL = Field("Goal", Style.PERCENT)
NIIN = Field("NIIN", Style.TEXT)
ALLOWANCE = Field("Allowance", Style.COUNT, "Units to stock.")
PRICE = Field("Price", Style.PRICE)
PIPELINE = Field("Pipeline", Style.FOUR, "Mean units in repair, in resupply or waiting for SRAs.")
EBO = Field("EBO", Style.FOUR, "Expected backorders: the mean number of demands still waiting for a unit.")
FILL_RATE = Field("Fill rate", Style.PERCENT, "The share of demands met from the shelf.")

AO_FLYING = Field("Ao, flying", Style.PERCENT, "Ao if down aircraft stand, and the others make up their hours.")
FILL_GOAL = Field("Fill goal", Style.PERCENT)
GROSS_EFFECTIVENESS = Field("Fill rate", Style.PERCENT, "The share of the fleet's WRA demands met from the shelf.")

MOST_CURVES = 10  # more fleets than this would make a chart unreadable
_NAME_COLUMNS = ("nomenclature", "nomen", "description", "name", "item name", "part name")


def part_listing(
    name: str, frame: pd.DataFrame, fields: Mapping[str, Field], site: SiteData, *, every_detail: bool = False
) -> Listing:
    """A table of parts with the user's name for each beside its NIIN, and their other columns on request."""
    columns = listing(name, frame, fields).columns
    details = site.details
    title = next((title for title in details if str(title).lower() in _NAME_COLUMNS), None)
    wanted = [column for column in details if every_detail or column == title]
    for column, values in details[wanted].reindex(frame["niin"]).items():
        at = [field for field, _ in columns].index(NIIN) + 1 if column == title else len(columns)
        columns.insert(at, (Field(str(column), Style.AS_IS), values.tolist()))
    return Listing(name, columns)


def assumptions(options: Mapping[str, Any]) -> str:
    """The availability formula, and whatever else differs from the usual model."""
    unusual = ["METRIC"] * (options["model"] == "metric")
    unusual += [f"AWP weight {options['awp_weight']:g}"] * (options["awp_weight"] != 1)
    return "; ".join([f"availability formula {options['availability']}", *unusual])


def flying_note(fleets: pd.DataFrame) -> str:
    """What "Ao, flying" assumes."""
    hours = [f"{most:.3g}" for most in fleets["max_hours"]]
    each = listed([f"{name} {most}" for name, most in zip(fleet_labels(fleets), hours)], MOST_CURVES)
    most = hours[0] if len(set(hours)) == 1 else ", ".join(each)
    return f"Under flying, only up aircraft fly, each for at most these hours a day (MAX_HOURS): {most}."


def ao_fields(fleets: Iterable[str]) -> dict[str, Field]:
    """For a table with a column of Ao for each fleet."""
    everyone = Field("Ao, all aircraft", Style.FINE_PERCENT, "The fleets' Ao, weighted by their aircraft.")
    return {"ao": everyone} | {ao_column(name): Field(f"Ao {name}", Style.FINE_PERCENT) for name in fleets}


def ao_chart(title: str, fleets: pd.DataFrame, bars: Mapping[str, str]) -> Chart:
    """Each fleet's goal over one or two bars, given as {label: column}."""
    names, colours = fleet_labels(fleets), ("#A9C4E6", PALETTE[0])[-len(bars) :]
    series = [Series(n, names, fleets[c].tolist(), Mark.BARS, colour) for (n, c), colour in zip(bars.items(), colours)]
    if fleets["goal"].notna().any():
        series.append(Series("Goal", names, fleets["goal"].tolist(), Mark.POINTS, PALETTE[1]))
    return Chart(title, Axis("", Style.TEXT), Axis("Ao", Style.WHOLE_PERCENT, 0, 1), series)
