"""The state of an engine fleet. The clock is in hours."""

from enum import IntEnum
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rbs._kernel import Floats, Records, inline, record
from rbs.simulation.durations import Durations
from rbs.simulation.events import Calendar, new_note, schedule
from rbs.simulation.streams import Streams

WEEK, YEAR = 168.0, 52 * 168.0
EMPTY = -1


class Event(IntEnum):
    ENTER = 0  # the subject of these four is an aircraft
    UP = 1
    GROUNDED = 2
    ENGINES_OFF = 3
    OPENED = 4  # the subject of these two is an engine
    BUILT = 5
    REPAIRED = 6  # the subject of these two is a module
    DELIVERED = 7


class Rules(NamedTuple):
    flight_days: int
    flight_hours: float
    cannibalize: bool
    window: float
    dependency: float
    troubleshoot: float
    remove: float
    install: float
    inspect: float
    build: float
    extra_life: float
    removal: Floats  # by module type
    high_times: Floats
    durations: Durations  # type t's life is entry 5t, and its depot stages follow


# Ages and limits are in flight hours.
MODULE = record(age=np.float64, fails_at=np.float64, next_limit=np.float64, kind=np.int32, engine=np.int32)
AIRCRAFT = record(first_flight=np.float64, site=np.int32, lacking=np.int32)
SITE = record(
    transit=np.float64,
    since=np.float64,
    up_hours=np.float64,
    service_hours=np.float64,
    first_wait=np.float64,
    up=np.int64,
    in_service=np.int64,
    removals=np.int64,
)
# Many short lists in one array: each row holds its length and then its items, oldest first.
Lists: TypeAlias = NDArray[np.int32]


class World(NamedTuple):
    calendar: Calendar
    streams: Streams  # for each type, lives and then repairs; last, the flying patterns
    modules: Records
    limits: Floats  # (modules, limits): the ages at which they fall due
    inside: NDArray[np.int32]  # (engines, types): the module, or EMPTY
    aircraft: Records
    fitted: NDArray[np.int32]  # (aircraft, positions): the engine, or EMPTY
    sites: Records
    spares: Lists  # by site: engines ready for issue
    opened: Lists  # by site: engines that lack a module
    waiting: Lists  # by site: aircraft
    good: Lists  # by site × types + type: modules that are loose or in an opened engine
    depot_stock: Lists  # by type
    orders: Lists  # by type: the sites that wait
    wait_hours: Floats  # (sites, 1 + types): aircraft waiting for a build, and for want of each type
    pulled: Floats  # (sites, types)


@inline
def append(lists: Lists, row: int, item: int) -> None:
    lists[row, 0] += 1
    lists[row, lists[row, 0]] = item


@inline
def take(lists: Lists, row: int, place: int) -> int:
    """Remove the item at a place, counted from 1."""
    rest = lists[row, place : lists[row, 0] + 1]
    item = rest[0]
    for at in range(len(rest) - 1):  # counting from 0 lets the compiler make this one block move
        rest[at] = rest[at + 1]
    lists[row, 0] -= 1
    return item


@inline
def plan(world: World, event: int, subject: int, site: int, time: float) -> None:
    schedule(world.calendar, new_note(world.calendar, event, subject, site), time)
