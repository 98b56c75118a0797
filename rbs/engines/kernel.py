"""The aircraft, and the event loop. An aircraft's next event is its next removal, however many flights away."""

import math

from rbs._kernel import helper, inline, kernel
from rbs.engines.shops import build_engines, finish_repair, inspect, open_engine, renew
from rbs.engines.state import EMPTY, WEEK, Event, Rules, World, append, plan, take
from rbs.simulation.events import NOTHING, discard, next_event
from rbs.simulation.streams import below, uniform

_ROUNDING = 1e-9
_NEVER = 1e12  # flight hours


@inline
def _account(world: World, at: int, now: float) -> None:
    """Bring a site's statistics up to now. Waiting is blamed in equal parts on the modules that it has none of."""
    site, kinds = world.sites[at], world.pulled.shape[1]
    elapsed, site.since = now - site.since, now
    site.up_hours += site.up * elapsed
    site.service_hours += site.in_service * elapsed
    if world.waiting[at, 0] > 0 and elapsed > 0:
        site.first_wait = min(site.first_wait, now - elapsed)
        lacking = 0
        for kind in range(kinds):
            lacking += world.opened[at, 0] > 0 and world.good[at * kinds + kind, 0] == 0
        if lacking == 0:
            world.wait_hours[at, 0] += world.waiting[at, 0] * elapsed
        for kind in range(kinds if lacking else 0):
            if world.good[at * kinds + kind, 0] == 0:
                world.wait_hours[at, 1 + kind] += world.waiting[at, 0] * elapsed / lacking


@helper
def _fly(world: World, rules: Rules, at: int, now: float) -> None:
    """Age the modules to the next removal, and schedule it.

    A failure ends its flight at once; a high time is found after landing.
    """
    aircraft, to_failure, to_limit = world.aircraft[at], _NEVER, _NEVER
    world.sites[aircraft.site].up += 1
    for engine in world.fitted[at]:
        for module in world.inside[engine]:
            to_failure = min(to_failure, world.modules[module].fails_at - world.modules[module].age)
            to_limit = min(to_limit, world.modules[module].next_limit - world.modules[module].age)
    hours = min(to_failure, max(math.ceil(to_limit / rules.flight_hours - _ROUNDING), 1) * rules.flight_hours)
    for engine in world.fitted[at]:
        for module in world.inside[engine]:
            world.modules[module].age += hours

    week = math.floor(max(now - aircraft.first_flight, 0.0) / WEEK)
    day = max(math.ceil((now - aircraft.first_flight - week * WEEK) / 24), 0)
    whole = max(math.ceil(hours / rules.flight_hours - _ROUNDING) - 1, 0)
    last = week * rules.flight_days + min(day, rules.flight_days) + whole
    takeoff = aircraft.first_flight + last // rules.flight_days * WEEK + last % rules.flight_days * 24
    plan(world, Event.GROUNDED.value, at, aircraft.site, takeoff + hours - whole * rules.flight_hours)


@inline
def _remove_engines(world: World, rules: Rules, at: int, now: float) -> None:
    aircraft = world.aircraft[at]
    for position in range(world.fitted.shape[1]):
        engine, is_due = world.fitted[at, position], False
        for index in world.inside[engine]:
            module = world.modules[index]
            if module.fails_at <= module.age + 1e-6:
                module.fails_at, is_due = module.age, True
            if module.next_limit <= module.age + 1e-6:
                module.age, is_due = max(module.age, module.next_limit), True
        if is_due:
            world.fitted[at, position], aircraft.lacking = EMPTY, aircraft.lacking + 1
            world.sites[aircraft.site].removals += 1
            inspect(world, rules, engine, aircraft.site, now)
    append(world.waiting, aircraft.site, at)


@inline
def _fit(world: World, at: int, engine: int) -> None:
    position = 0
    while world.fitted[at, position] != EMPTY:
        position += 1
    world.fitted[at, position] = engine
    world.aircraft[at].lacking -= 1


@inline
def _donor(world: World, site: int, taker: int) -> int:
    """The aircraft that has waited least among those with enough engines to make the taker whole."""
    for place in range(world.waiting[site, 0], 0, -1):
        other = world.waiting[site, place]
        if other != taker and world.fitted.shape[1] - world.aircraft[other].lacking >= world.aircraft[taker].lacking:
            return other
    return EMPTY


@helper
def _serve(world: World, rules: Rules, site: int, now: float) -> None:
    """Engines go to the aircraft that lack fewest, and among those to the one that has waited longest."""
    waiting = world.waiting
    while waiting[site, 0] > 0:
        first, hours = 1, rules.install
        for place in range(2, waiting[site, 0] + 1):
            if world.aircraft[waiting[site, place]].lacking < world.aircraft[waiting[site, first]].lacking:
                first = place
        at = waiting[site, first]
        while world.aircraft[at].lacking > 0 and world.spares[site, 0] > 0:
            _fit(world, at, take(world.spares, site, 1))
        if world.aircraft[at].lacking > 0:
            donor = _donor(world, site, at) if rules.cannibalize else EMPTY
            if donor == EMPTY:
                return
            for position in range(world.fitted.shape[1]):
                if world.fitted[donor, position] != EMPTY and world.aircraft[at].lacking > 0:
                    _fit(world, at, world.fitted[donor, position])
                    world.fitted[donor, position] = EMPTY
                    world.aircraft[donor].lacking += 1
            hours += rules.remove
        plan(world, Event.UP.value, take(waiting, site, first), site, now + hours)


@kernel
def begin(world: World, rules: Rules) -> None:
    """Every module is new. An aircraft's `first_flight` comes in as its entry, and gains a random day and hour."""
    for at in range(len(world.modules)):
        renew(world, rules, at)
    stream = len(world.streams) - 1
    for at in range(len(world.aircraft)):
        aircraft = world.aircraft[at]
        plan(world, Event.ENTER.value, at, aircraft.site, aircraft.first_flight)
        aircraft.first_flight += 24 * (below(world.streams, stream, 7) + uniform(world.streams, stream))


@kernel
def advance(world: World, rules: Rules, until: float) -> None:
    while True:
        at = next_event(world.calendar, until)
        if at == NOTHING:
            break
        note = world.calendar.notes[at]
        event, subject, site, now = note.kind, int(note.subject), int(note.detail), note.time
        discard(world.calendar, at)
        _account(world, site, now)
        if event <= Event.UP:
            world.sites[site].in_service += event == Event.ENTER
            _fly(world, rules, subject, now)
        elif event == Event.GROUNDED:
            world.sites[site].up -= 1
            plan(world, Event.ENGINES_OFF.value, subject, site, now + rules.troubleshoot + rules.remove)
        elif event == Event.ENGINES_OFF:
            _remove_engines(world, rules, subject, now)
            _serve(world, rules, site, now)
        elif event == Event.OPENED:
            open_engine(world, rules, subject, site, now)
            build_engines(world, rules, site, now)
        elif event == Event.BUILT:
            append(world.spares, site, subject)
            _serve(world, rules, site, now)
        elif event == Event.REPAIRED:
            finish_repair(world, rules, subject, now)
        else:
            append(world.good, site * len(rules.removal) + world.modules[subject].kind, subject)
            build_engines(world, rules, site, now)
    for site in range(len(world.sites)):
        _account(world, site, until)
