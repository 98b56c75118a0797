"""Input workbooks for the user to start from: the examples and the empty template."""

from pathlib import Path
from typing import Any

import pandas as pd

from rbs.report.excel import HEADER, MOST_ROWS, Book, alignment, new_book
from rbs.report.layouts.input_tables import input_listing, input_style
from rbs.report.styles import Style
from rbs.report.workbook import text_sheet, text_table
from rbs.site.examples import named
from rbs.studies.samples import SAMPLES, SCHEMAS
from rbs.tables.problems import refuse
from rbs.tables.schema import Column, Kind, Schema
from rbs.tables.source import PathLike

REFERENCE_HEADERS = ("Column", "Also called", "Meaning", "Unit", "If blank")


def write_example(path: PathLike, name: str = "carrier", *, overwrite: bool = False) -> Path:
    """Write a sample input: the sites "small", "carrier", "air_station" and "network", "f414" or "depot"."""
    sample = named(SAMPLES, name, "example")
    schemas = {schema.sheets[0]: schema for schema in SCHEMAS[sample.kind]}
    _protect(path, overwrite)
    with new_book(path) as book:
        for sheet, frame in sample.tables().items():
            _input_sheet(book, schemas[sheet], frame)
        text_sheet(book, text_table("About", ("About this file",), [(line,) for line in sample.about]), (110,))
    return Path(path)


def write_template(path: PathLike, kind: str = "site", *, overwrite: bool = False) -> Path:
    """Write an empty "site", "network", "engines" or "depot" workbook, with help and entry checks on each column."""
    schemas = named(SCHEMAS, kind, "template")
    _protect(path, overwrite)
    with new_book(path) as book:
        for schema in schemas:
            _input_sheet(book, schema, pd.DataFrame(columns=[column.name for column in schema.columns]))
        rows = [(schema.sheets[0], *reference_row(column)) for schema in schemas for column in schema.columns]
        text_sheet(book, text_table("Help", ("Sheet", *REFERENCE_HEADERS), rows), (13, 24, 30, 62, 24, 30))
    return Path(path)


def reference_row(column: Column) -> tuple[str, ...]:
    return column.name, ", ".join(column.aliases), column.help, column.unit, column.blank_means


def _protect(path: PathLike, overwrite: bool) -> None:
    """The file may be one that the user has since filled in."""
    if not overwrite and Path(path).expanduser().is_file():
        raise refuse(
            "the file already exists",
            "Choose another name, or replace it (--force; overwrite=True in Python).",
            str(path),
        )


def _input_sheet(book: Book, schema: Schema, frame: pd.DataFrame) -> None:
    declared = {column.name: column for column in schema.columns}
    sheet = book.table_sheet(input_listing(schema, frame))
    for at, name in enumerate(frame.columns):
        if column := declared.get(name):
            unit = f" Unit: {column.unit}." if column.unit else ""
            blank = "Required." if column.blank_means == "required" else f"If blank: {column.blank_means}."
            prompt = {"input_title": name, "input_message": f"{column.help}{unit} {blank}"}
            sheet.data_validation(0, at, MOST_ROWS, at, _entry_rule(column) | prompt)
            if frame.empty:
                look = HEADER if column.blank_means.startswith("required") else HEADER | {"bg_color": "#6F7F9F"}
                book.put(sheet, 0, at, name, Style.AS_IS, **look, **alignment(input_style(column)))


def _entry_rule(column: Column) -> dict[str, Any]:
    if column.is_text or column.kind is Kind.YES_NO:
        return {"validate": "any"}
    kind = "integer" if column.kind is Kind.WHOLE else "decimal"
    message = f"Enter a {'whole ' if column.kind is Kind.WHOLE else ''}number, {column.low:g} or more."
    return {"validate": kind, "criteria": ">=", "value": column.low, "error_message": message}
