"""Simulating an engine fleet's life, once and many times."""

from collections.abc import Iterable, Sequence
from contextlib import closing
from typing import NamedTuple

import numpy as np

from rbs._kernel import Floats
from rbs.engines.fleet import EngineFleet
from rbs.engines.kernel import advance, begin
from rbs.engines.shops import MEASURES
from rbs.engines.state import AIRCRAFT, EMPTY, MODULE, SITE, WEEK, YEAR, Lists, Rules, World
from rbs.simulation.durations import Shape, durations
from rbs.simulation.events import new_calendar
from rbs.simulation.replications import SET_UP_EVENTS, Progress, replicate, require_affordable
from rbs.simulation.streams import new_streams
from rbs.tables.problems import refuse

_EVENTS_PER_REMOVAL = 8
_MOST_CELLS = 200_000_000


class Lives(NamedTuple):
    """The first axis is the replication."""

    up_hours: Floats  # (replications, years, sites)
    service_hours: Floats
    first_wait_years: Floats  # (replications, sites)
    removals: Floats
    wait_hours: Floats  # (replications, sites, 1 + types)
    pulled: Floats  # (replications, sites, types)

    @property
    def cumulative_ao(self) -> Floats:
        """(replications, years), from the start and over the aircraft in service."""
        return self.up_hours.sum(axis=2).cumsum(axis=1) / self.service_hours.sum(axis=2).cumsum(axis=1)


def _rules(fleet: EngineFleet) -> Rules:
    p, hours = fleet.programme, np.array([1, 24, 24, 24, 24])
    never = np.isnan(fleet.mean)
    table = durations(
        np.where(never, 1e15, fleet.mean * hours).ravel(),
        np.where(never, Shape.CONSTANT, fleet.shape).ravel(),
        fleet.parameter.ravel(),
        observed={MEASURES * m + k: [v * hours[k] for v in values] for (m, k), values in fleet.observed.items()},
    )
    return Rules(
        flight_days=int(p["FLIGHT_DAYS"]),
        flight_hours=p["FLIGHT_HOURS"],
        cannibalize=bool(p["CANNIBALIZE"]),
        window=p["BUILD_WINDOW"],
        dependency=p["DEPENDENCY_HOURS"],
        troubleshoot=p["TROUBLESHOOT_HOURS"],
        remove=p["REMOVE_HOURS"],
        install=p["INSTALL_HOURS"],
        inspect=p["INSPECT_HOURS"],
        build=24 * p["BUILD_DAYS"],
        extra_life=float(fleet.extra_life_hours),
        removal=fleet.removal_hours,
        high_times=fleet.high_times,
        durations=table,
    )


def _lists(rows: Sequence[Iterable[int]], room: int) -> Lists:
    lists = np.zeros((len(rows), room + 1), np.int32)
    for row, items in zip(lists, map(list, rows)):
        row[: len(items) + 1] = [len(items), *items]
    return lists


class Lifetime:
    def __init__(self, fleet: EngineFleet) -> None:
        self.rules, self.years = _rules(fleet), int(fleet.programme["YEARS"])
        sites, kinds, each = len(fleet.sites), len(fleet.modules), int(fleet.programme["ENGINES_PER_AIRCRAFT"])
        home = np.repeat(np.arange(sites), fleet.aircraft)
        engines = len(home) * each + int(fleet.allowance[:, 0].sum())
        at_site = int((fleet.aircraft * each + fleet.allowance[:-1, 0]).max())
        of_kind = engines + int(fleet.allowance[:, 1:].sum(axis=0).max())
        if of_kind * kinds * (sites + 20) > _MOST_CELLS:
            raise refuse(f"the fleet is too large to simulate: {of_kind * kinds:,} modules at {sites:,} sites")

        loose = fleet.allowance[:, 1:].ravel()
        modules = np.zeros(engines * kinds + loose.sum(), MODULE)
        modules["kind"] = np.append(np.tile(np.arange(kinds), engines), np.repeat(np.arange(len(loose)) % kinds, loose))
        modules["engine"] = np.append(np.repeat(np.arange(engines), kinds), np.full(loose.sum(), EMPTY))
        shelves = np.split(np.arange(engines * kinds, len(modules)), loose.cumsum()[:-1])
        spares = np.split(np.arange(len(home) * each, engines), fleet.allowance[:-1, 0].cumsum()[:-1])
        aircraft, places = np.zeros(len(home), AIRCRAFT), np.zeros(sites, SITE)
        aircraft["site"] = home
        aircraft["first_flight"] = (
            (np.arange(len(home)) - np.searchsorted(home, home)) * fleet.programme["ENTRY_WEEKS"] * WEEK
        )
        places["transit"], places["first_wait"] = 24 * fleet.transit_days, np.inf
        self._initial = {
            "modules": modules,
            "limits": np.zeros((len(modules), fleet.high_times.shape[1])),
            "inside": np.arange(engines * kinds, dtype=np.int32).reshape(engines, kinds),
            "aircraft": aircraft,
            "fitted": np.arange(len(home) * each, dtype=np.int32).reshape(-1, each),
            "sites": places,
            "spares": _lists(spares, at_site),
            "opened": _lists([()] * sites, at_site),
            "waiting": _lists([()] * sites, at_site),
            "good": _lists(shelves[:-kinds], at_site + int(loose[:-kinds].max())),
            "depot_stock": _lists(shelves[-kinds:], of_kind),
            "orders": _lists([()] * kinds, of_kind),
            "wait_hours": np.zeros((sites, 1 + kinds)),
            "pulled": np.zeros((sites, kinds)),
        }
        self._notes = len(home) + engines + len(modules) + 1  # each has at most one event pending
        per_hour = np.nansum(1 / fleet.expected[:, 0]) + (1 / fleet.high_times.min(axis=1)).sum()
        flying = len(home) * each * self.rules.flight_days * self.rules.flight_hours / WEEK
        self._events_per_hour = float(_EVENTS_PER_REMOVAL * per_hour * flying)

    def start(self, seed: int, index: int) -> World:
        calendar = new_calendar(self._notes, self._events_per_hour, 2 * YEAR)
        streams = new_streams(seed, index, 2 * len(self.rules.removal) + 1)
        world = World(calendar, streams, **{name: array.copy() for name, array in self._initial.items()})
        begin(world, self.rules)
        return world

    def replicate(self, seed: int, indices: range, threads: int | None, progress: Progress | None = None) -> Lives:
        require_affordable(len(indices) * (self._events_per_hour * YEAR * self.years + SET_UP_EVENTS))

        def run(index: int, report: Progress) -> Lives:
            world = self.start(seed, indices[index])
            sites, totals = world.sites, np.zeros((2, self.years + 1, len(world.sites)))
            for year in range(1, self.years + 1):
                advance(world, self.rules, year * YEAR)
                totals[:, year] = sites["up_hours"], sites["service_hours"]
                report(year / self.years)
            up, service = np.diff(totals, axis=1)
            return Lives(up, service, sites["first_wait"] / YEAR, sites["removals"], world.wait_hours, world.pulled)

        advance(self.start(seed, 0), self.rules, 0.0)  # compile where Ctrl-C can interrupt it
        with closing(replicate(run, len(indices), threads, progress)) as runs:
            return Lives._make(np.array(column, dtype=np.float64) for column in zip(*runs))
