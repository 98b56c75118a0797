"""Searching by simulation for the cheapest allowances that reach an Ao goal.

One spare at one site moves the fleet's Ao by less than the noise, even on common random numbers.
So the search sets totals (engines, each module at the sites, each module at the depot), and shares
each total between the sites in proportion to their measured need.
"""

from dataclasses import replace

import numpy as np

from rbs._kernel import Floats, Ints
from rbs.engines.fleet import EngineFleet
from rbs.engines.lifetime import Lifetime, Lives
from rbs.engines.schema import MOST_UNITS
from rbs.simulation.replications import Progress, Tally
from rbs.tables.problems import refuse

_STEPS = (0.12, 0.06, 0.06, 0.03, 0.03, 0.015)  # as shares of the cost
_AIRCRAFT_YEARS = 30_000  # simulated for each trial, within the replications asked for
_CONFIRMATIONS = 4
_FEW_UNITS = 150  # with more, single units are too small to be worth a full set of replications each


class Search:
    def __init__(self, fleet: EngineFleet, goal: float, replications: int, seed: int, threads: int | None) -> None:
        self._fleet, self._goal, self._seed, self._threads = fleet, goal, seed, threads
        self._replications = replications
        effort = _AIRCRAFT_YEARS / (fleet.aircraft.sum() * fleet.programme["YEARS"])
        self._runs = range(min(max(2 * round(effort / 2), 4), replications))
        self._known: dict[tuple[int, bytes], Tally] = {}
        self._price = np.maximum(np.append(fleet.price, fleet.price[1:]), 1e-6 * max(fleet.price.max(), 1))

        # Pipelines with ample engines show each site's need, undistorted by grounded aircraft.
        ample = fleet.allowance.copy()
        ample[:-1] = (4 * fleet.aircraft * int(fleet.programme["ENGINES_PER_AIRCRAFT"]) + 10)[:, None]
        lives = self._simulate(ample, self._runs)
        if (ceiling := lives.cumulative_ao[:, -1].mean()) < goal:
            message = f"an Ao of {goal:.1%} cannot be reached: with ample spares it is {ceiling:.1%}"
            raise refuse(f"{message}, because changing engines takes the rest", "Lower the goal.")
        days = 364 * fleet.programme["YEARS"]
        pulls = lives.pulled.mean(axis=0) / days
        self._need = np.column_stack([lives.removals.mean(axis=0) / days, pulls]) + 1e-12
        depot_days = fleet.expected[:, 1:].sum(axis=1)
        self._at_depot, self._in_transit = pulls.sum(axis=0) * depot_days, 2 * fleet.transit_days @ pulls
        self._in_shop = self._need[:, 0].sum() * (fleet.programme["BUILD_DAYS"] + 1)

    def run(self, progress: Progress | None) -> tuple[EngineFleet, Lives]:
        """The allowances, and their lives on seeds that the search never saw."""
        away = self._at_depot + self._in_transit
        starts = [np.concatenate([[self._in_shop], (1 - s) * away, s * away]) + 0.5 for s in (0, 0.5, 0.8)]
        best = min((self._scaled(start) for start in starts), key=self._cost)
        for at, step in enumerate(_STEPS):
            best = min(best, self._scaled(self._improved(best, step)), key=self._cost)
            if progress:
                progress((at + 1) / (len(_STEPS) + 1))

        best = self._trimmed(best)
        self._runs = range(self._replications)
        best = self._scaled(best)
        if best.sum() <= _FEW_UNITS:
            best = self._trimmed(best)
        for attempt in range(1, _CONFIRMATIONS + 1):
            lives = self._simulate(
                self.allowance(best), range(attempt * len(self._runs), (attempt + 1) * len(self._runs))
            )
            short = self._goal - lives.cumulative_ao[:, -1].mean()
            if short <= 0 or attempt == _CONFIRMATIONS:
                break
            best = self._scaled(best, self._ao(best) + 1.5 * short)
        return replace(self._fleet, allowance=self.allowance(best)), lives

    def allowance(self, totals: Ints) -> Ints:
        """Sainte-Laguë's rule, under which a larger total never takes a unit from any site."""
        items = self._need.shape[1]
        allowance = np.zeros_like(self._fleet.allowance)
        allowance[-1, 1:] = totals[items:]
        for item, total in enumerate(totals[:items].tolist()):
            claims = self._need[:, item, None] / (np.arange(total) + 0.5)
            winners = np.argsort(-claims, axis=None, kind="stable")[:total] // max(total, 1)
            allowance[:-1, item] = np.bincount(winners, minlength=len(self._need))
        return allowance

    def _simulate(self, allowance: Ints, runs: range) -> Lives:
        return Lifetime(replace(self._fleet, allowance=allowance)).replicate(self._seed, runs, self._threads)

    def _ao(self, totals: Ints) -> float:
        """With every replication in use, the low end of its interval, so that fresh seeds should confirm it."""
        name = len(self._runs), totals.tobytes()
        if name not in self._known:
            self._known[name] = Tally.of(self._simulate(self.allowance(totals), self._runs).cumulative_ao[:, -1])
        margin = np.nan_to_num(self._known[name].half_width) if len(self._runs) == self._replications else 0
        return float(self._known[name].mean - margin)

    def _cost(self, totals: Ints) -> float:
        return float(totals @ self._price)

    def _scaled(self, shape: Floats | Ints, goal: float | None = None) -> Ints:
        """The least multiple of a shape that reaches the goal."""
        goal = goal or self._goal

        def at(scale: float) -> Ints:
            # Past 1, even a total of none grows, so that a large enough scale is always ample.
            return np.rint(scale * shape + 2 * max(scale - 1, 0)).astype(np.int64)

        low, high = 0.0, 1.0
        while self._ao(at(high)) < goal:
            low, high = high, high + max(2 * (high - 1), 0.02)
            if at(high).max() > MOST_UNITS / 10:
                raise refuse(f"an Ao of {self._goal:.1%} is too near the ceiling to confirm", "Lower the goal.")
        if low == 0 and self._ao(at(0.98)) < goal:
            low = 0.98
        while high - low > 0.002:
            middle = (low + high) / 2
            low, high = (middle, high) if self._ao(at(middle)) < goal else (low, middle)
        return at(high)

    def _improved(self, totals: Ints, step: float) -> Ints:
        """One pass of changes to each total, and of moves between sites and depot, valued at the going price of Ao."""
        units = np.maximum(np.rint(step * self._cost(totals) / self._price), 1).astype(np.int64)
        more, fewer = np.ceil(1.1 * totals).astype(np.int64), np.floor(0.9 * totals).astype(np.int64)
        worth = self._cost(more - fewer) / max(self._ao(more) - self._ao(fewer), 1e-6)
        single, kinds = np.diag(units), len(self._fleet.modules)
        for move in (*single, *(single[1 : kinds + 1] - single[kinds + 1 :])):
            for direction in (-1, 1):
                start = totals
                while True:
                    falling = direction * move < 0
                    reach = (totals[falling] / np.abs(move[falling])).min(initial=1)
                    tried = totals + np.rint(reach * direction * move).astype(np.int64)
                    if self._cost(tried - totals) >= worth * (self._ao(tried) - self._ao(totals)):
                        break
                    totals = tried
                if totals is not start:
                    break
        return totals

    def _trimmed(self, totals: Ints) -> Ints:
        """Drop single units, dearest first, while the goal holds."""
        for item in np.argsort(-self._price, kind="stable").tolist():
            one = (np.arange(len(totals)) == item).astype(np.int64)
            while totals[item] > 0 and self._ao(totals - one) >= self._goal:
                totals = totals - one
        return totals
