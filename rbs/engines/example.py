"""The F414 baseline, as published in Schoch's Naval Postgraduate School thesis."""

import pandas as pd

ABOUT = (
    "The F414 baseline from Schoch's Naval Postgraduate School thesis: its programme, high times, mean depot times, "
    "planning MTBRs, prices, sites and allowances.",
    "ASSUMPTIONS. The thesis resampled observed lives and repair times that are not public. The exponential "
    "distributions in the LIFE and REPAIR columns, and the use of the planning MTBR as the mean life, are assumed.",
    "To use your own data, fill in the Observations sheet. A module's observations replace that distribution.",
)

# High times; depot days awaiting parts, awaiting maintenance, in work and other; MTBR; removal hours; $K.
_MODULES = {
    "Fan": ((1100, 2000, 2200, 4000, 5350, 7175, 7342, 7575, 10700), (13, 8, 122, 169), 429, 2.40, 466),
    "Compressor": ((2000, 2967, 3075, 3800, 4000, 4150, 4717, 8117), (33, 10, 144, 80), 1106, 2.71, 858),
    "Combustor": ((2000,), (17, 2, 117, 47), 740, 1.43, 183),
    "HPT": ((1203, 1542, 2200, 2417, 2483), (10, 4, 115, 90), 1786, 2.27, 201),
    "LPT": ((2000, 4000, 4242, 16625, 19025), (25, 3, 125, 63), 4525, 1.31, 597),
    "Afterburner": ((2000,), (3, 1, 123, 143), 2639, 1.60, 655),
}
# Aircraft, days to the depot, spare engines, and spare modules.
_SITES = {
    "Pax River": (25, 5, 8, 7, 3, 4, 2, 1, 2),
    "Lemoore": (30, 5, 7, 8, 4, 5, 3, 1, 2),
    "Oceana": (22, 5, 5, 6, 3, 4, 2, 1, 2),
    **{f"CV {hull:02d}": (26, 15, 8, 9, 5, 6, 4, 1, 2) for hull in (1, 2, 4, 5)},
    **{f"CV {hull:02d}": (12, 15, 4, 5, 2, 4, 2, 0, 1) for hull in (3, 6, 7)},
}
_PROGRAMME = {
    "ENGINES_PER_AIRCRAFT": 2,
    "FLIGHT_DAYS": 3,
    "FLIGHT_HOURS": 2.75,
    "ENTRY_WEEKS": 2,
    "CANNIBALIZE": "yes",
    "BUILD_WINDOW": 500,
    "DEPENDENCY_HOURS": 20,
    "TROUBLESHOOT_HOURS": 3.34,
    "REMOVE_HOURS": 3.27,
    "INSTALL_HOURS": 3.27,
    "INSPECT_HOURS": 4.5,
    "BUILD_DAYS": 5,
    "ENGINE_PRICE": 3_564_000,
    "YEARS": 25,
}


def f414() -> dict[str, pd.DataFrame]:
    assumed = "Both distributions are assumptions"
    modules = [
        (name, 1000 * price, mtbr, "exponential", None, removal, *depot, "exponential", None, assumed)
        for name, (_, depot, mtbr, removal, price) in _MODULES.items()
    ]
    columns = ["MODULE", "PRICE", "MTBR", "LIFE", "LIFE_SHAPE", "REMOVAL_HOURS", "PARTS_DAYS", "MAINTENANCE_DAYS"]
    columns += ["WORK_DAYS", "OTHER_DAYS", "REPAIR", "REPAIR_SHAPE", "NOTE"]
    spares = [(name, *row[2:]) for name, row in _SITES.items()] + [("Depot", *[0] * 7)]
    return {
        "Programme": pd.DataFrame([_PROGRAMME]),
        "Modules": pd.DataFrame(modules, columns=columns),
        "HighTimes": pd.DataFrame(
            [(n, hours) for n, row in _MODULES.items() for hours in row[0]], columns=["MODULE", "HOURS"]
        ),
        "Sites": pd.DataFrame(
            [(name, *row[:2]) for name, row in _SITES.items()], columns=["SITE", "AIRCRAFT", "TRANSIT_DAYS"]
        ),
        "Allowances": pd.DataFrame(spares, columns=["SITE", "ENGINES", *_MODULES]),
        "Observations": pd.DataFrame(columns=["MODULE", "MEASURE", "VALUE"]),
    }
