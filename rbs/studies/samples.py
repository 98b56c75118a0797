"""Every sample input, and the tables of each kind of input."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd

from rbs.depot import example as depot_example
from rbs.depot.schema import TABLES as DEPOT_TABLES
from rbs.engines import example as engine_example
from rbs.engines import schema as engine
from rbs.site import examples, schema
from rbs.tables.schema import Schema

SYNTHETIC = "SYNTHETIC DATA. Every part, rate and price here is invented, and describes no real aircraft."

# By the kind of workbook, as `rbs template` names them.
SCHEMAS: dict[str, Sequence[Schema]] = {
    "site": (schema.CANDIDATES, schema.FLEETS),
    "network": (schema.NETWORK_CANDIDATES, schema.NETWORK_FLEETS, schema.SITES),
    "engines": engine.TABLES,
    "depot": DEPOT_TABLES,
}


class Sample(NamedTuple):
    kind: str
    about: Sequence[str]
    tables: Callable[[], Mapping[str, pd.DataFrame]]  # by sheet


def _site_sheets(name: str) -> dict[str, pd.DataFrame]:
    return {schema.sheets[0]: table for schema, table in zip(SCHEMAS["network"], examples.EXAMPLES[name].tables())}


SAMPLES = {
    **{
        n: Sample("network", (SYNTHETIC, site.about), partial(_site_sheets, n)) for n, site in examples.EXAMPLES.items()
    },
    "f414": Sample("engines", engine_example.ABOUT, engine_example.f414),
    "depot": Sample("depot", (SYNTHETIC, depot_example.ABOUT), depot_example.depot),
}
