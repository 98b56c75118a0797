"""The verifier's rules as a plain SimPy model: the baseline for speed, and a second opinion.

It reads the tables itself and shares no code with rbs. It takes TMS, NIIN, NHA, QPA, MRF, RPF, TAT
and PRICE, with OST from the row or the fleet, and has constant lead times and Poisson demand.
"""

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
import simpy


class Fleet:
    def __init__(self, row: Any) -> None:
        self.row = row
        self.holes = [0] * row.AIRCRAFT
        self.down_since = [0.0] * row.AIRCRAFT
        self.down_days = 0.0


class Model:
    def __init__(
        self, candidates: pd.DataFrame, fleets: pd.DataFrame, stock: Mapping[str, int], constant: bool, seed: int
    ) -> None:
        self.env, self.random, self.constant = simpy.Environment(), random.Random(seed), constant
        self.fleets = {row.TMS: Fleet(row) for row in fleets.itertuples()}
        self.shelves = {niin: simpy.Container(self.env, init=stock.get(niin, 0)) for niin in set(candidates["NIIN"])}
        self.children: dict[tuple[str, str], list[Any]] = defaultdict(list)
        self.repairs: dict[tuple[str, str], float] = defaultdict(float)
        self.demands = 0
        for row in candidates.itertuples():
            self.repairs[row.TMS, row.NIIN] += row.RPF * row.QPA
            if row.NHA:
                self.children[row.TMS, row.NHA].append(row)
            elif row.MRF + row.RPF > 0:
                self.env.process(self.failures(row))

    def failures(self, row: Any) -> Iterator[simpy.Event]:
        fleet = self.fleets[row.TMS]
        fitted = [aircraft for aircraft in range(fleet.row.AIRCRAFT) for _ in range(row.QPA)]
        slots = len(fitted)
        rate = (row.MRF + row.RPF) * row.QPA * fleet.row.FLIGHT_HOURS / 9000
        while True:
            yield self.env.timeout(self.random.expovariate(rate))
            if fitted and (self.constant or self.random.random() < len(fitted) / slots):
                aircraft = fitted.pop(self.random.randrange(len(fitted)))
                self.env.process(self.replace(row, fleet, aircraft, fitted))
                self.env.process(self.restore(row))

    def replace(self, row: Any, fleet: Fleet, aircraft: int, fitted: list[int]) -> Iterator[simpy.Event]:
        if fleet.holes[aircraft] == 0:
            fleet.down_since[aircraft] = self.env.now
        fleet.holes[aircraft] += 1
        yield self.shelves[row.NIIN].get(1)
        yield self.env.timeout(fleet.row.MTTR / 24)
        fitted.append(aircraft)
        fleet.holes[aircraft] -= 1
        if fleet.holes[aircraft] == 0:
            fleet.down_days += self.env.now - fleet.down_since[aircraft]

    def restore(self, row: Any) -> Iterator[simpy.Event]:
        self.demands += 1
        if self.random.random() * (row.MRF + row.RPF) < row.MRF:
            yield self.env.timeout(row.OST if hasattr(row, "OST") else self.fleets[row.TMS].row.OST)
        else:
            wanted, point = [], self.random.random()
            for child in self.children.get((row.TMS, row.NIIN), ()):
                point -= (child.MRF + child.RPF) * child.QPA / self.repairs[row.TMS, row.NIIN]
                while point < 0:
                    point += 1
                    wanted.append(self.shelves[child.NIIN].get(1))
                    self.env.process(self.restore(child))
            yield from wanted
            yield self.env.timeout(row.TAT)
        self.shelves[row.NIIN].put(1)

    def ao_over(self, days: float) -> dict[str, float]:
        """Run on for so many days, and return each fleet's Ao over them."""
        self.env.run(self.env.now + days)
        ao = {}
        for name, fleet in self.fleets.items():
            still_down = sum(self.env.now - since for since, holes in zip(fleet.down_since, fleet.holes) if holes)
            ao[name] = 1 - (fleet.down_days + still_down) / (days * len(fleet.holes))
            fleet.down_days, fleet.down_since = 0.0, [self.env.now] * len(fleet.holes)
        return ao
