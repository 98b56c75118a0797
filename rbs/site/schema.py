"""The columns of the candidate, fleet and stock tables."""

from dataclasses import replace

from rbs.tables import vocabulary as words
from rbs.tables.schema import Column, Kind, Schema

MOST_STOCK = 10**9

TMS = Column("TMS", Kind.NAME, "The aircraft type.", ("WS", "fleet"), required=True, ordinary=("aircraft type", "MDS"))
NIIN = Column(
    "NIIN", Kind.PART, "The part, as text.", ("NSN", "part number"), required=True, ordinary=words.PART_NUMBER
)
ALLOWANCE = Column("ALLOWANCE", Kind.WHOLE, "Today's allowance.", ("stock",), "units", high=MOST_STOCK)

_RATE = "per 100 flight hours"
_OR_MTBF = "required, or MTBF and NRTS"
_RESUPPLY = (*words.SHIPPING_TIME, *words.LEAD_TIME)
_DELAYS = ("lead", "leadtime", "LT", "PLT", "ship time", "shipping", "delivery", "transit", "resupply", "replenishment")
_OF_NETWORKS = "It applies in a network, which needs a Sites table."
_OF_FLEETS = "It is read only from the fleet table."

CANDIDATES = Schema(
    "candidate",
    ("Candidate", "Candidates"),
    (
        TMS,
        NIIN,
        Column(
            "NHA",
            Kind.PART,
            "The NIIN of the next higher assembly on this fleet.",
            ("parent",),
            if_blank="a WRA",
            ordinary=words.PARENT,
            hints=("parent", "higher", "assembly", "assy", "indenture", "level", "lvl"),
        ),
        Column(
            "QPA",
            Kind.WHOLE,
            "Units per aircraft, at every level of indenture.",
            ("qty per aircraft", "quantity per aircraft"),
            default=1,
            low=1,
            high=10_000,
            ordinary=words.QUANTITY_FITTED,
            hints=("qty", "quantity", "fitted", "installed", "per aircraft", "per system"),
        ),
        Column("MRF", Kind.NUMBER, "Removals per unit that are sent off site.", unit=_RATE, if_blank=_OR_MTBF),
        Column("RPF", Kind.NUMBER, "Removals per unit that are repaired on site.", unit=_RATE, if_blank=_OR_MTBF),
        Column("MTBF", Kind.NUMBER, "Mean time between removals of one unit.", unit="flight hours", low=1e-6),
        Column("NRTS", Kind.SHARE, "The share of removals that are sent off site.", if_blank="needed with MTBF"),
        Column(
            "TAT",
            Kind.NUMBER,
            "On-site repair time, without waiting for listed SRAs.",
            ("IMA_RPR_TM", "IMA_REPAIR_TM"),
            "days",
            if_blank="required where RPF > 0",
            ordinary=words.TURNAROUND,
            hints=("repair time", "turnaround", "turn around"),
        ),
        Column(
            "OST",
            Kind.NUMBER,
            "Order and ship time.",
            ("HP_OST",),
            "days",
            if_blank="the fleet's",
            ordinary=_RESUPPLY,
            hints=_DELAYS,
        ),
        Column(
            "WHSL_DELAY",
            Kind.NUMBER,
            "Wholesale delay, added to OST.",
            unit="days",
            default=0,
            hints=("wholesale", "whsl", "delay"),
        ),
        Column(
            "PRICE",
            Kind.NUMBER,
            "The price of one unit.",
            ("UNIT_PRICE", "cost"),
            "dollars",
            required=True,
            ordinary=words.PRICE,
            hints=("cost",),
        ),
        Column(
            "MC",
            Kind.NUMBER,
            "Maintenance cycles: the fleet's hours per 90 days / 100, already multiplied by QPA.",
            if_blank="from the fleet",
        ),
        Column(
            "VMR",
            Kind.NUMBER,
            "Variance-to-mean ratio of the pipeline.",
            default=1,
            low=1,
            high=100_000,
            hints=("variance",),
        ),
        Column(
            "MIN_STOCK",
            Kind.WHOLE,
            "The least allowance to give.",
            unit="units",
            high=MOST_STOCK,
            hints=("min", "minimum"),
        ),
        Column(
            "MAX_STOCK",
            Kind.WHOLE,
            "The greatest allowance to give.",
            unit="units",
            high=MOST_STOCK,
            hints=("max", "maximum"),
        ),
        Column("FIXED_STOCK", Kind.WHOLE, "An allowance that is already decided.", unit="units", high=MOST_STOCK),
        ALLOWANCE,
        Column("PROTECTION", Kind.LEVEL, "Set this part by protection level, whatever the method."),
        Column(
            "GROUNDS",
            Kind.YES_NO,
            "Whether the aircraft cannot fly without this WRA. Only deploy uses it.",
            ("MISSION_ESSENTIAL",),
            default=1,
            if_blank="yes",
        ),
    ),
    has_others=True,
    misplaced=(
        *((name, _OF_NETWORKS) for name in ("DEPOT_TAT", "PASS_ON")),
        *((name, _OF_FLEETS) for name in ("MTTR", "AO_GOAL", "FILL_GOAL", "FLIGHT_HOURS")),
        *((name, "Rates come from MRF and RPF, or from MTBF.") for name in ("failure rate", "FPMH", "duty cycle")),
        *((name, "QPA is the units on a whole aircraft.") for name in ("qty per parent", "quantity per parent")),
    ),
)

FLEETS = Schema(
    "fleet",
    ("ParamWS", "ParamSW", "Fleets"),
    (
        TMS,
        Column("AIRCRAFT", Kind.WHOLE, "How many aircraft.", ("WS_NUMBER",), required=True, low=1),
        Column(
            "FLIGHT_HOURS",
            Kind.NUMBER,
            "The whole fleet's flying programme.",
            unit="hours per 90 days",
            if_blank="required, or WAR_FHRS, or MC on every row",
        ),
        Column("WAR_FHRS", Kind.NUMBER, "FLIGHT_HOURS as ARROWs keeps it.", unit="hundreds of hours per 90 days"),
        Column("MTTR", Kind.NUMBER, "Time to remove and replace a WRA.", unit="hours", required=True),
        Column(
            "AO_GOAL",
            Kind.LEVEL,
            "The availability goal; 0.6, 60 and 60% are the same.",
            ("FMC_GOAL",),
            if_blank="required, or FILL_GOAL",
            low=0.001,
        ),
        Column(
            "FILL_GOAL",
            Kind.LEVEL,
            "The least share of the fleet's WRA demands to meet from the shelf.",
            ("fill rate goal",),
            low=0.001,
            is_recent=True,
            hints=("fill rate", "service level"),
        ),
        Column(
            "MAX_HOURS",
            Kind.NUMBER,
            "The most that one aircraft can fly, to make up for those that are down.",
            unit="hours a day",
            if_blank="6, or the programme's hours if more",
            low=0.01,
            high=24,
            is_recent=True,
        ),
        Column(
            "OST",
            Kind.NUMBER,
            "Order and ship time for candidate rows with none.",
            ("HP_OST",),
            "days",
            default=20,
            ordinary=_RESUPPLY,
            hints=_DELAYS,
        ),
    ),
    has_others=True,
    misplaced=tuple(
        (name, "It is read only from the candidate table.") for name in ("TAT", "WHSL_DELAY", "DEPOT_TAT", "VMR")
    ),
)

STOCK = Schema(
    "stock",
    ("Allowances", "Stock"),
    (NIIN, replace(ALLOWANCE, help="Units to stock.", required=True, default=0, ordinary=words.QUANTITY_HELD)),
    has_others=True,
)

SITE = Column("SITE", Kind.NAME, "The site.", required=True)
SITES = Schema(
    "site",
    ("Sites",),
    (
        SITE,
        Column(
            "SUPPLIER", Kind.NAME, "The site that it orders from.", required=True, default=0, if_blank="a top depot"
        ),
        Column(
            "OST",
            Kind.NUMBER,
            "From its supplier, where no row or fleet says.",
            unit="days",
            ordinary=_RESUPPLY,
            hints=_DELAYS,
        ),
    ),
)
NETWORK_COLUMNS = (
    replace(SITE, help="Makes this row replace the general row at that site.", required=False, if_blank="every site"),
    Column("DEPOT_TAT", Kind.NUMBER, "A supplier's repair time.", unit="days", if_blank="required where one repairs"),
    Column("PASS_ON", Kind.SHARE, "What a supplier below the top sends on up unrepaired.", default=1),
)
_IN_A_NETWORK = {
    # A row for one site may leave its price to the general row, so the price is required later.
    "PRICE": replace(CANDIDATES["PRICE"], required=False, if_blank="required"),
    # A part's lead time is how long the top depot waits, and not the shipping between sites.
    "OST": replace(CANDIDATES["OST"], ordinary=words.SHIPPING_TIME),
}
NETWORK_CANDIDATES = replace(
    CANDIDATES,
    columns=(
        *(_IN_A_NETWORK.get(column.name, column) for column in CANDIDATES.columns),
        *NETWORK_COLUMNS,
    ),
    misplaced=(
        *(place for place in CANDIDATES.misplaced if place[1] != _OF_NETWORKS),
        *((name, "In a network, shipping is OST and the depot's time is DEPOT_TAT.") for name in words.LEAD_TIME),
    ),
)
NETWORK_FLEETS = replace(FLEETS, columns=(replace(SITE, help="Where the fleet is based."), *FLEETS.columns))
NETWORK_STOCK = replace(STOCK, columns=(SITE, *STOCK.columns))
