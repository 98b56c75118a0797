"""What belongs to a part rather than to one of its rows: its price and its stock levels."""

import numpy as np

from rbs._kernel import Floats, Ints
from rbs.site.arrays import NONE, Pools
from rbs.site.schema import MOST_STOCK
from rbs.tables.grid import as_text
from rbs.tables.identifiers import key
from rbs.tables.table import Table

_ROUNDING = 1e-7  # Access keeps some numbers in single precision


def number_names(names: list[str]) -> tuple[Ints, dict[str, int], list[str]]:
    """Number the distinct names as they first appear: each row's number, numbers by key, and spellings."""
    index: dict[str, int] = {}
    spellings: list[str] = []
    numbers = {"": NONE}
    for name in dict.fromkeys(names):
        if name:
            numbers[name] = index.setdefault(key(name), len(index))
            if numbers[name] == len(spellings):
                spellings.append(name)
    return np.array([numbers[name] for name in names], dtype=np.int64), index, spellings


def one_per_part(table: Table, name: str, part: Ints, parts: int) -> tuple[Floats, Ints]:
    """Each part's value (NaN if none) and the row that gave it. Rows may leave it blank but not differ."""
    values = table.number[name]
    rows = np.flatnonzero(table.given[name] & ~np.isnan(values) & (part != NONE))
    source = np.full(parts, NONE)
    given, first = np.unique(part[rows], return_index=True)
    source[given] = rows[first]
    chosen = np.append(values, np.nan)[source]
    tolerance = 0 if name != "PRICE" else _ROUNDING
    for at in rows[np.abs(values[rows] - chosen[part[rows]]) > tolerance * values[rows]].tolist():
        other = f"{as_text(float(chosen[part[at]]))} in row {table.row_number(source[part[at]])}"
        message = f"differs from {other} for the same part, {table.text['NIIN'][at]}"
        table.reject(name, at, message, f"Give each part one {name}.")
    return chosen, source


def read_pools(table: Table, part: Ints, names: list[str]) -> Pools:
    """The pools in the order that the parts first appear, with no anchors yet."""
    columns = ("PRICE", "MIN_STOCK", "MAX_STOCK", "FIXED_STOCK", "PROTECTION", "ALLOWANCE")
    found = {name: one_per_part(table, name, part, len(names)) for name in columns}
    value = {name: values for name, (values, _) in found.items()}

    for lesser, greater in (("MIN_STOCK", "MAX_STOCK"), ("MIN_STOCK", "FIXED_STOCK"), ("FIXED_STOCK", "MAX_STOCK")):
        for at in np.flatnonzero(value[lesser] > value[greater]).tolist():
            message = f"is above the {greater} of {value[greater][at]:.0f} for {names[at]}"
            table.reject(lesser, int(found[lesser][1][at]), message, "Change one of them.")
    for at in np.flatnonzero(table.number["PROTECTION"] == 1).tolist():
        table.reject("PROTECTION", at, "means 100%, which no stock gives", "Enter a level such as 0.9.")
    for at in np.flatnonzero(value["PRICE"] == 0).tolist():
        message = f"is a zero price, so {names[at]} is stocked as if free"
        table.warn("Zero price", int(found["PRICE"][1][at]), "PRICE", message)

    def whole(name: str, blank: int) -> Ints:
        return np.nan_to_num(value[name], nan=blank).astype(np.int64)

    return Pools(
        price=value["PRICE"],
        minimum=whole("MIN_STOCK", 0),
        maximum=whole("MAX_STOCK", MOST_STOCK),
        fixed=whole("FIXED_STOCK", NONE),
        protection=value["PROTECTION"],
        allowance=whole("ALLOWANCE", 0),
        anchor=np.zeros(len(names), dtype=np.int64),
    )
