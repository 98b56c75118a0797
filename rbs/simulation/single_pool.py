"""Units away from the shelf, day by day, for a real log or a simulated one."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from rbs._kernel import Flags, Floats, Ints
from rbs.simulation.streams import new_streams

DemandModel: TypeAlias = Literal["best", "poisson", "geometric", "negative-binomial", "resample"]
TatModel: TypeAlias = Literal["geometric", "resample"]


class Log(NamedTuple):
    day: Ints  # from 1
    tat_days: Ints
    is_bcm: Flags


def units_away(day: Ints, away_days: Ints, days: int) -> Ints:
    """At the end of days 1 .. days. A unit removed on day d is back on the morning of d + away_days."""
    leaving, returning = (np.bincount(at.clip(max=days + 1), minlength=days + 2) for at in (day, day + away_days))
    return np.cumsum(leaving - returning)[1:-1]


class Assumptions(NamedTuple):
    daily_cumulative: Floats | None  # P(at most k removals in a day); None to resample the log's days
    tat_model: str
    bcm_share: float
    bcm_days: int


class Future:
    """One long run, cut into periods. Every stock and mean TAT is tried on the same random numbers."""

    def __init__(self, log: Log, daily: Ints, assume: Assumptions, shape: tuple[int, int], warmup: int, seed: int):
        counts, ranks, rounding, routes = (np.random.default_rng(s) for s in new_streams(seed, 0, 4))
        self._shape, self._warmup, self._assume = shape, warmup, assume
        draws = counts.random(warmup + shape[0] * shape[1])
        if assume.daily_cumulative is None:
            removals = daily[(draws * len(daily)).astype(np.int64)]
        else:
            removals = np.searchsorted(assume.daily_cumulative, draws)
        self._day = np.repeat(np.arange(1, len(draws) + 1), removals)
        self._rank, self._rounding = ranks.random(len(self._day)), rounding.random(len(self._day))
        self._delay = assume.bcm_days * (routes.random(len(self._day)) < assume.bcm_share)
        self._observed = np.sort(log.tat_days)

    @property
    def least_tat(self) -> float:
        return 1.0 if self._assume.tat_model == "geometric" else 0.0

    def away(self, mean_tat: float) -> Ints:
        """(periods, days)."""
        if self._assume.tat_model == "resample":
            # Scaled times round up or down at random, which keeps their mean.
            scale = mean_tat / max(self._observed.mean(), 1e-9)
            tat = scale * self._observed[(self._rank * len(self._observed)).astype(np.int64)] + self._rounding
        elif mean_tat > 1:
            tat = 1 + np.log1p(-self._rank) / np.log1p(-1 / mean_tat)
        else:
            tat = np.ones(len(self._day))
        days = self._warmup + self._shape[0] * self._shape[1]
        return units_away(self._day, tat.astype(np.int64) + self._delay, days)[self._warmup :].reshape(self._shape)

    def tat_worth_a_spare(self, stock: int, mean_tat: float) -> float:
        """The cut in mean TAT that does as much as one more unit. NaN if no cut does."""
        target = days_short(self.away(mean_tat), stock + 1).mean()
        low, high = self.least_tat, mean_tat
        if target == 0 or days_short(self.away(low), stock).mean() > target:
            return np.nan
        for _ in range(14):
            middle = (low + high) / 2
            low, high = (low, middle) if days_short(self.away(middle), stock).mean() > target else (middle, high)
        return mean_tat - (low + high) / 2


def days_short(away: Ints, stock: int) -> Floats:
    """Each unit short at the end of a day is one day of downtime awaiting supply."""
    return (away - stock).clip(0).sum(axis=-1).astype(np.float64)
