"""Tables that are written to be read back as input."""

import pandas as pd

from rbs.report.layout import Field, Listing
from rbs.report.styles import Style
from rbs.tables.schema import Column, Schema


def input_listing(schema: Schema, frame: pd.DataFrame) -> Listing:
    declared = {column.name: column for column in schema.columns}
    columns = [(Field(name, input_style(declared.get(name))), frame[name].tolist()) for name in map(str, frame.columns)]
    return Listing(schema.sheets[0], columns)


def input_style(column: Column | None) -> Style:
    if column is None:
        return Style.AS_IS
    return Style.TEXT if column.is_text else Style.PRICE if column.unit == "dollars" else Style.NUMBER
