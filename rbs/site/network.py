"""A supply tree, and which candidate rows apply where in it."""

from typing import NamedTuple

import numpy as np

from rbs._kernel import Ints
from rbs.site.arrays import NONE
from rbs.site.parts import LEVELS
from rbs.tables.identifiers import key
from rbs.tables.links import look_up, unique_rows
from rbs.tables.problems import InputError
from rbs.tables.table import Table

MOST_ECHELONS, MOST_ROWS = 20, 2_000_000


class Network(NamedTuple):
    names: list[str]  # empty for a single site
    supplier: Ints  # by site; NONE at the top
    depth: Ints  # 0 at the top
    fleet_site: Ints


class Placement(NamedTuple):
    """The candidate table spread over the fleets: one entry for each line and fleet that it applies to."""

    line: Ints
    fleet: Ints
    group: Ints  # by line: the same for lines with one TMS, NIIN and NHA
    general: Ints  # by group: its line with no SITE, or NONE
    override: Ints  # (groups, sites): its line for each site, or NONE
    site: Ints  # by line; NONE for a general one


def single_site(fleets: Table) -> Network:
    return Network([], np.array([NONE]), np.array([0]), np.zeros(len(fleets), np.int64))


def read_network(sites: Table, fleets: Table) -> Network:
    unique_rows(sites, "SITE")
    supplier, names = look_up(sites, "SUPPLIER", sites, "SITE"), sites.text["SITE"]
    depth = np.zeros(len(sites), np.int64)
    for site in range(len(sites)):
        chain = [site]
        while (above := int(supplier[chain[-1]])) != NONE and above not in chain and len(chain) <= MOST_ECHELONS:
            chain.append(above)
        if above == site:
            cycle = " from ".join(names[at] for at in (*chain, site))
            sites.reject("SUPPLIER", site, f"makes a cycle of suppliers: {cycle}", "Leave the top depot's blank.")
            supplier[site] = NONE
        elif len(chain) > MOST_ECHELONS:
            sites.reject("SUPPLIER", site, f"is more than {MOST_ECHELONS} echelons from the top", "Check the column.")
        depth[site] = len(chain) - 1
    return Network(names, supplier, depth, look_up(fleets, "SITE", sites, "SITE"))


def place_rows(candidates: Table, fleets: Table, sites: Table, network: Network) -> Placement:
    """A row with a SITE replaces the general row there, and takes from it whatever it leaves blank."""
    site = look_up(candidates, "SITE", sites, "SITE")
    is_general = ~candidates.given["SITE"]
    numbers: dict[tuple[str, ...], int] = {}
    keys = zip(*(map(key, candidates.text[name]) for name in ("TMS", "NIIN", "NHA")))
    group = np.array([numbers.setdefault(names, len(numbers)) for names in keys], dtype=np.int64)
    general, special = np.full(len(numbers), NONE), np.flatnonzero(site != NONE)
    general[group[is_general]] = np.flatnonzero(is_general)
    kind, fleet_kind = look_up(candidates, "TMS", fleets, "TMS"), look_up(fleets, "TMS", fleets, "TMS")
    is_home = np.isin(site * len(fleets) + kind, network.fleet_site * len(fleets) + fleet_kind)
    heirs = special[general[group[special]] != NONE]
    for name, values in candidates.number.items():
        # The levels and shipping time of the sites that fly are not those of their supplier.
        blank = heirs[~candidates.given[name][heirs] & (is_home[heirs] | (name not in (*LEVELS, "OST")))]
        for column in (values, candidates.given[name], candidates.bad[name]):
            column[blank] = column[general[group[blank]]]
    candidates.require("PRICE", np.ones(len(candidates), bool))

    override = np.full((len(numbers), len(sites) + 1), NONE)  # the last column takes an unknown site
    for at in special.tolist():
        if (earlier := override[group[at], site[at]]) != NONE:
            candidates.reject("SITE", at, f"already has this row in row {candidates.row_number(earlier)}", "Keep one.")
        override[group[at], site[at]] = at
    if (size := int(np.bincount(kind[kind != NONE], minlength=len(fleets))[fleet_kind].sum())) > MOST_ROWS:
        message = f"the rows come to {size:,} over all sites, above the limit of {MOST_ROWS:,}"
        raise InputError([candidates.grid.problem(message, "Split the network.")])

    lines, reached = [np.zeros(0, np.int64)], np.zeros(override.shape, bool)
    for fleet, home in enumerate(network.fleet_site.tolist()):
        applies = np.where(is_general, override[group, home] == NONE, (site == home) & (site != NONE))
        lines.append(np.flatnonzero((kind == fleet_kind[fleet]) & (kind != NONE) & applies))
        for _ in range(MOST_ECHELONS):
            reached[group[lines[-1]], home] = True
            home = int(network.supplier[home]) if home != NONE else NONE
    for at in special[~reached[group[special], site[special]] & (kind[special] != NONE)].tolist():
        message = f"has no {candidates.text['TMS'][at]} fleet, and supplies no site that has this row"
        candidates.reject("SITE", at, message, "Check the row's SITE, TMS and NHA.")
    fleet_of = np.repeat(np.arange(len(fleets)), [len(own) for own in lines[1:]])
    return Placement(np.concatenate(lines), fleet_of, group, general, override[:, :-1], site)
