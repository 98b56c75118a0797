"""What happens to a removed engine: inspection, the depot, and building engines from modules."""

import numpy as np

from rbs._kernel import Records, helper, inline
from rbs.engines.state import EMPTY, Event, Rules, World, append, plan, take
from rbs.simulation.durations import draw

MEASURES = 5


@inline
def must_pull(rules: Rules, module: Records) -> bool:
    return module.fails_at - module.age <= rules.dependency or module.next_limit - module.age <= rules.window


@helper
def renew(world: World, rules: Rules, at: int) -> None:
    """Reset the limits that are inside the build window, and give a failed module a new life."""
    module = world.modules[at]
    if module.fails_at - module.age <= rules.dependency:
        life = draw(world.streams, 2 * module.kind, rules.durations, MEASURES * module.kind)
        module.fails_at = module.age + life + rules.extra_life
    module.next_limit = np.inf
    for limit in range(world.limits.shape[1]):
        if world.limits[at, limit] - module.age <= rules.window:
            world.limits[at, limit] = module.age + rules.high_times[module.kind, limit]
        module.next_limit = min(module.next_limit, world.limits[at, limit])


@inline
def inspect(world: World, rules: Rules, engine: int, site: int, now: float) -> None:
    hours = rules.inspect
    for kind in range(len(rules.removal)):
        if must_pull(rules, world.modules[world.inside[engine, kind]]):
            hours += rules.removal[kind]
    plan(world, Event.OPENED.value, engine, site, now + hours)


@inline
def open_engine(world: World, rules: Rules, engine: int, site: int, now: float) -> None:
    """Each pulled module goes to the depot, and one is ordered in its place."""
    kinds, transit = len(rules.removal), world.sites[site].transit
    for kind in range(kinds):
        at = world.inside[engine, kind]
        if not must_pull(rules, world.modules[at]):
            append(world.good, site * kinds + kind, at)
            continue
        world.inside[engine, kind] = world.modules[at].engine = EMPTY
        world.pulled[site, kind] += 1
        hours = transit
        for stage in range(1, MEASURES):
            hours += draw(world.streams, 2 * kind + 1, rules.durations, MEASURES * kind + stage)
        plan(world, Event.REPAIRED.value, at, site, now + hours)
        if world.depot_stock[kind, 0] > 0:
            plan(world, Event.DELIVERED.value, take(world.depot_stock, kind, 1), site, now + transit)
        else:
            append(world.orders, kind, site)
    append(world.opened, site, engine)


@inline
def finish_repair(world: World, rules: Rules, at: int, now: float) -> None:
    renew(world, rules, at)
    kind = world.modules[at].kind
    if world.orders[kind, 0] > 0:
        site = take(world.orders, kind, 1)
        plan(world, Event.DELIVERED.value, at, site, now + world.sites[site].transit)
    else:
        append(world.depot_stock, kind, at)


@inline
def _hours_left(world: World, at: int) -> float:
    return world.modules[at].next_limit - world.modules[at].age


@inline
def _longest_running(world: World, site: int) -> tuple[int, float]:
    """The place of the opened engine that would run longest to a high time, and how long.

    One that has been stripped bare comes last.
    """
    best, longest, best_rank = 1, np.inf, -np.inf
    for place in range(1, world.opened[site, 0] + 1):
        hours, is_bare = np.inf, True
        for at in world.inside[world.opened[site, place]]:
            if at != EMPTY:
                hours, is_bare = min(hours, _hours_left(world, at)), False
                if hours <= best_rank:
                    break
        if not is_bare and hours > best_rank:
            best, longest, best_rank = place, hours, hours
    return best, longest


@inline
def _best_match(world: World, row: int, hours: float) -> int:
    """The place of the module with the least time that is not less than `hours`, else the most."""
    best, best_left = 1, _hours_left(world, world.good[row, 1])
    for place in range(2, world.good[row, 0] + 1):
        left = _hours_left(world, world.good[row, place])
        if (left > best_left) if best_left < hours else (hours <= left < best_left):
            best, best_left = place, left
    return best


@helper
def build_engines(world: World, rules: Rules, site: int, now: float) -> None:
    kinds = len(rules.removal)
    while world.opened[site, 0] > 0:
        for kind in range(kinds):
            if world.good[site * kinds + kind, 0] == 0:
                return
        place, hours = _longest_running(world, site)
        engine = take(world.opened, site, place)
        for kind in range(kinds):
            row, place = site * kinds + kind, 1
            if world.inside[engine, kind] == EMPTY:
                place = _best_match(world, row, hours)
            else:
                while world.good[row, place] != world.inside[engine, kind]:
                    place += 1
            at = take(world.good, row, place)
            if world.modules[at].engine != EMPTY:
                world.inside[world.modules[at].engine, kind] = EMPTY
            world.inside[engine, kind], world.modules[at].engine = at, engine
        plan(world, Event.BUILT.value, engine, site, now + rules.build)
