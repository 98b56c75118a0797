"""Our loop for long tables against other writers, on the cells of a report for 50,000 rows.

Needs `pip install xlsxturbo rustpy-xlsxwriter`. The others write bare values, with no number formats or formulas.
"""

import tempfile
from functools import partial
from pathlib import Path

import pandas as pd
import xlsxturbo
import xlsxwriter
from rustpy_xlsxwriter import FastExcel

import rbs
from benchmarks.common import print_machine, print_table, timed
from rbs.report.excel import new_book
from rbs.report.layout import Listing
from rbs.report.layouts import layout_of
from rbs.site.synthetic import generate


def frames(tables: list[Listing]) -> list[tuple[pd.DataFrame, str]]:
    return [(pd.DataFrame({field.label: values for field, values in table.columns}), table.name) for table in tables]


def ours(tables: list[Listing], path: str) -> None:
    with new_book(path) as book:
        for table in tables:
            book.table_sheet(table)


def plain(tables: list[Listing], path: str) -> None:
    with xlsxwriter.Workbook(path, {"nan_inf_to_errors": True}) as book:
        for table in tables:
            sheet = book.add_worksheet(table.name)
            for at, (field, values) in enumerate(table.columns):
                sheet.write_column(0, at, [field.label, *values])


def turbo(tables: list[Listing], path: str) -> None:
    xlsxturbo.dfs_to_xlsx(frames(tables), path)


def rustpy(tables: list[Listing], path: str) -> None:
    book = FastExcel(path, autofit=False)
    for frame, name in frames(tables):
        book = book.sheet(name, frame)
    book.save()


if __name__ == "__main__":
    print_machine()
    tables = layout_of(rbs.optimize(rbs.Site.from_frames(*generate(50_000, fleets=20, levels=5)))).sheets
    writers = {"rbs": ours, "XlsxWriter alone": plain, "xlsxturbo": turbo, "rustpy-xlsxwriter": rustpy}
    with tempfile.TemporaryDirectory() as folder:
        runs = [partial(write, tables, str(Path(folder, "book.xlsx"))) for write in writers.values()]
        seconds = list(map(min, zip(*([timed(run)[1] for run in runs] for _ in range(3)))))
    rows = [[name, f"{took:.2f} s", f"{took / seconds[0]:.1f}×"] for name, took in zip(writers, seconds)]
    print_table(["Writer", "Time", "Against rbs"], rows)
