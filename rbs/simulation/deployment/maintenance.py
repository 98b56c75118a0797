"""Holes on aircraft: how they open, which one an arriving unit fills, and cannibalisation."""

import numpy as np

from rbs._kernel import Records, helper, inline
from rbs.simulation.deployment.state import GIFTS_PER_SPELL, Count, Deck, Event, count_work, update_status
from rbs.simulation.events import NOTHING, discard, new_note, schedule
from rbs.simulation.supply import (
    Note,
    Supply,
    choose_route,
    count_units,
    demand,
    hand_over,
    new_job,
    receive,
    turn_in,
    wait,
)


@inline
def lacking(deck: Deck, wra: Records, at: int) -> int:
    """The place in `missing` for this part on this aircraft."""
    return wra.first + at - deck.fleets[deck.aircraft[at].fleet].first


@helper
def set_hole(supply: Supply, deck: Deck, hole: int, change: int, now: float) -> None:
    """Open (+1) or fill (−1) a hole, whose note has the WRA as its subject and the aircraft as its detail."""
    wra, at = deck.wras[supply.calendar.notes[hole].subject], supply.calendar.notes[hole].detail
    aircraft = deck.aircraft[at]
    deck.missing[lacking(deck, wra, at)] += change
    aircraft.holes, aircraft.tickets = aircraft.holes + change, aircraft.tickets ^ hole
    if wra.grounds:
        aircraft.grounding, aircraft.grounding_tickets = aircraft.grounding + change, aircraft.grounding_tickets ^ hole
    if change < 0:
        aircraft.fitted_at = now + deck.fleets[aircraft.fleet].mttr
        if wra.grounds:
            aircraft.flyable_at = aircraft.fitted_at
        if aircraft.grounding == 0:
            schedule(supply.calendar, new_note(supply.calendar, Event.READY.value, at, 0), aircraft.fitted_at)
    update_status(deck, at, now)


@helper
def replace(supply: Supply, deck: Deck, hole: int, exrep_factor: float, now: float) -> None:
    """A unit is demanded for a new hole, and the carcass goes to the shop or off the ship."""
    note = supply.calendar.notes[hole]
    wra, counts = deck.wras[note.subject], deck.counts[deck.aircraft[note.detail].fleet]
    urgent = int(not demand(supply, wra.pool, now))
    counts[Count.DEMANDS.value] += 1
    counts[Count.ISSUES.value + urgent * (2 - int(wra.carried))] += 1

    kind, hours = choose_route(supply, wra.row, wra.row, urgent)
    job = new_job(supply, wra.row, kind, hours * exrep_factor if urgent and kind == Note.REPAIR else hours)
    tag, shop = deck.tags[job], deck.shop[urgent]
    tag.is_urgent, tag.in_shop = urgent == 1, kind == Note.REPAIR
    shop.inductions += 1
    if tag.in_shop:
        count_work(shop, 1, now)
    else:
        shop.bcms += 1
        counts[Count.STOCK_REQUISITIONS.value + urgent] += 1
    if urgent:
        tag.partner, deck.tags[hole].partner = hole, job
        wait(supply, wra.pool, hole)
    else:
        set_hole(supply, deck, hole, -1, now)
        discard(supply.calendar, hole)
    turn_in(supply, job, now)


@inline
def _take_neediest(supply: Supply, deck: Deck, pool: int) -> int:
    """Take from the line the hole whose aircraft a unit would bring up, then the one in the fleet
    with the lowest Ao now, then the oldest. NOTHING if no aircraft is waiting.
    """
    shelf, notes = supply.shelves[pool], supply.calendar.notes
    best, before_best, least = NOTHING, NOTHING, np.inf
    before, ticket = NOTHING, shelf.first
    while ticket != NOTHING:
        if notes[ticket].kind == Note.HOLE:
            aircraft = deck.aircraft[notes[ticket].detail]
            fleet = deck.fleets[aircraft.fleet]
            last = aircraft.holes == 1 or (aircraft.grounding == 1 and aircraft.grounding_tickets == ticket)
            rank = (0 if last else 2) + fleet.up / fleet.size
            if rank < least:
                best, before_best, least = ticket, before, rank
        before, ticket = ticket, notes[ticket].next
    if best != NOTHING:
        if before_best == NOTHING:
            shelf.first = notes[best].next
        else:
            notes[before_best].next = notes[best].next
        if shelf.last == best:
            shelf.last = before_best
    return best


@inline
def _revert(supply: Supply, deck: Deck, job: int, exrep_factor: float, now: float) -> None:
    """A job whose hole was filled by a diversion is for stock now, and what is left of it goes at routine speed."""
    tag, note = deck.tags[job], supply.calendar.notes[job]
    tag.is_urgent = False
    if tag.in_shop:
        deck.shop[1].reverted += 1
        count_work(deck.shop[1], -1, now)
        count_work(deck.shop[0], 1, now)
        if note.detail > 0:  # still waiting for SRAs
            note.time /= exrep_factor
        else:
            tag.delay = (note.time - now) * (1 / exrep_factor - 1)


@helper
def arrive(supply: Supply, deck: Deck, job: int, exrep_factor: float, now: float) -> None:
    tag, calendar = deck.tags[job], supply.calendar
    if tag.delay > 0:
        schedule(calendar, job, now + tag.delay)
        tag.delay = 0.0
        return
    pool = supply.routes.rows[calendar.notes[job].subject].pool
    if tag.in_shop:
        deck.shop[int(tag.is_urgent)].repairs += 1
        count_work(deck.shop[int(tag.is_urgent)], -1, now)
    hole = _take_neediest(supply, deck, pool)
    if hole == NOTHING:
        ticket = receive(supply, pool, now)
        if ticket != NOTHING:
            hand_over(supply, ticket, now)
    else:
        count_units(supply.shelves[pool], 1, now)
        other = deck.tags[hole].partner
        if tag.is_urgent:  # the filled hole's own job takes over the hole that this unit was meant for
            deck.tags[other].partner, deck.tags[tag.partner].partner = tag.partner, other
        else:
            deck.counts[deck.aircraft[calendar.notes[hole].detail].fleet, Count.DIVERSIONS.value] += 1
            _revert(supply, deck, other, exrep_factor, now)
        set_hole(supply, deck, hole, -1, now)
        discard(calendar, hole)
    tag.is_urgent = tag.in_shop = False
    discard(calendar, job)


@helper
def cannibalize(supply: Supply, deck: Deck, index: int, now: float) -> None:
    """Each aircraft that lacks one part takes it from the grounded aircraft with the most holes."""
    fleet, notes = deck.fleets[index], supply.calendar.notes
    for at in range(fleet.first, fleet.first + fleet.size):
        taker = deck.aircraft[at]
        if taker.grounding != 1 and taker.holes != 1:
            continue
        hole = taker.grounding_tickets if taker.grounding == 1 else taker.tickets
        wra, donor, most = deck.wras[notes[hole].subject], NOTHING, 0
        for other in range(fleet.first, fleet.first + fleet.size):
            giver = deck.aircraft[other]
            able = other != at and giver.grounding > 0 and giver.gifts < GIFTS_PER_SPELL
            if able and giver.holes > most and deck.missing[lacking(deck, wra, other)] < wra.qpa:
                donor, most = other, giver.holes
        if donor != NOTHING:
            set_hole(supply, deck, hole, -1, now)
            notes[hole].detail = donor
            set_hole(supply, deck, hole, 1, now)
            deck.aircraft[donor].gifts += 1
            deck.counts[index, Count.CANNIBALIZATIONS.value] += 1
