"""What belongs to a part rather than to one of its rows: its price and its stock levels."""

import numpy as np

from rbs._kernel import Ints
from rbs.site.arrays import NONE, Pools
from rbs.site.schema import MOST_STOCK
from rbs.tables.links import one_per_group
from rbs.tables.table import Table


def read_pools(table: Table, part: Ints, names: list[str]) -> Pools:
    """The pools in the order that the parts first appear, with no anchors yet."""
    columns = ("PRICE", "MIN_STOCK", "MAX_STOCK", "FIXED_STOCK", "PROTECTION", "ALLOWANCE")
    found = {name: one_per_group(table, name, part, len(names), "NIIN") for name in columns}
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
