"""A layout in the user's words and currency."""

from dataclasses import replace
from functools import cache

from rbs.report.layout import Chart, Layout, Listing
from rbs.report.styles import Style
from rbs.wording import Wording


def reworded(layout: Layout, wording: Wording) -> Layout:
    say = wording.say

    def table(listing: Listing) -> Listing:
        columns = []
        for field, values in listing.columns:
            if field.style is not Style.AS_IS:  # which is the user's own column
                field = field._replace(label=say(field.label), help=say(field.help))
            columns.append((field, list(map(cache(say), values)) if field.has_our_words else values))
        return listing._replace(name=say(listing.name), columns=columns)

    def chart(one: Chart) -> Chart:
        x, y = (axis._replace(label=say(axis.label)) for axis in (one.x, one.y))
        series = [line._replace(name=say(line.name)) for line in one.series]
        return replace(one, title=say(one.title), x=x, y=y, series=series)

    return replace(
        layout,
        title=say(layout.title),
        subtitle=say(layout.subtitle),
        headlines=[line._replace(label=say(line.label), note=say(line.note)) for line in layout.headlines],
        summary=list(map(table, layout.summary)),
        notes=layout.notes if layout.lists_warnings else list(map(say, layout.notes)),
        charts=list(map(chart, layout.charts)),
        sheets=list(map(table, layout.sheets)),
        sign=wording.sign,
    )
