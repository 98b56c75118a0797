"""The event queue: a calendar of buckets, each a short list in time order.

Scheduling and taking an event cost the same however many are pending, for any mix of lead times.
Events live in a fixed store of notes. A simulation may also hold a note that is not scheduled,
such as a demand that waits in line, and schedule it later.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rbs._kernel import Records, inline, record

NOTHING = -1

NOTE = record(time=np.float64, next=np.int32, kind=np.int32, subject=np.int32, detail=np.int32)
_STATE = record(day=np.int64, first_free=np.int64, free=np.int64)
_MOST_BUCKETS = 2**20


class Calendar(NamedTuple):
    notes: Records
    buckets: NDArray[np.int32]  # a power of two; later events wrap round
    state: Records  # one element; `day` counts buckets from time 0
    buckets_per_unit: float


class OutOfNotes(Exception):
    """The store was too small. The replication starts again, the same, with a larger one."""


def new_calendar(capacity: int, events_per_unit: float, usual_delay: float) -> Calendar:
    """The rate and the delay only tune the speed."""
    notes = np.zeros(capacity, NOTE)
    notes["next"] = np.arange(1, capacity + 1)
    state = np.zeros(1, _STATE)
    state["free"] = capacity
    per_unit = max(events_per_unit, 1e-9)
    buckets = 2 ** int(min(max(per_unit * usual_delay, 16), _MOST_BUCKETS - 1)).bit_length()
    return Calendar(notes, np.full(buckets, NOTHING, np.int32), state, per_unit)


@inline
def notes_left(calendar: Calendar) -> int:
    return calendar.state[0].free


@inline
def new_note(calendar: Calendar, kind: int, subject: int, detail: int) -> int:
    """The caller has checked `notes_left`."""
    state = calendar.state[0]
    at = state.first_free
    note = calendar.notes[at]
    state.first_free, state.free = note.next, state.free - 1
    note.kind, note.subject, note.detail = kind, subject, detail
    return at


@inline
def discard(calendar: Calendar, at: int) -> None:
    state = calendar.state[0]
    calendar.notes[at].next = state.first_free
    state.first_free, state.free = at, state.free + 1


@inline
def schedule(calendar: Calendar, at: int, time: float) -> None:
    """Events at the same time are taken in the order that they were scheduled."""
    notes = calendar.notes
    bucket = int(min(time * calendar.buckets_per_unit, 2.0**62)) & (len(calendar.buckets) - 1)
    before, after = NOTHING, calendar.buckets[bucket]
    while after != NOTHING and notes[after].time <= time:
        before, after = after, notes[after].next
    notes[at].time, notes[at].next = time, after
    if before == NOTHING:
        calendar.buckets[bucket] = at
    else:
        notes[before].next = at


@inline
def next_event(calendar: Calendar, until: float) -> int:
    """Take the earliest event that is due by `until`, or return NOTHING."""
    state, mask = calendar.state[0], len(calendar.buckets) - 1
    day, last = state.day, int(until * calendar.buckets_per_unit)
    while True:
        at = calendar.buckets[day & mask]
        if at != NOTHING:
            note = calendar.notes[at]
            if note.time <= until and note.time * calendar.buckets_per_unit < day + 1:
                calendar.buckets[day & mask] = note.next
                state.day = day
                return at
        if day >= last:
            state.day = day
            return NOTHING
        day += 1
