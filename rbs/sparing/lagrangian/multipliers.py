"""The Lagrange multipliers, one for each goal, that let each pool choose its option alone.

For any λ ≥ 0, the sum over pools of min(cost + λ · loss), less λ · limit, is a lower bound on the
knapsack. This dual is maximised by Newton's method, with each minimum softened over a few dollars
(the `smoothing`) so that it has a curvature.
"""

import math
from typing import NamedTuple

import numpy as np

from rbs._kernel import Floats, Ints, inline, kernel
from rbs.sparing.lagrangian.knapsack import Knapsack

_OUT_OF_REACH = 16.0  # times the smoothing above the best option, where the weight no longer matters
_LONGEST_STEP = 1.5  # in ln(multiplier)


class Subproblems(NamedTuple):
    """What the pools choose at some multipliers."""

    loss: Floats  # by goal
    covariance: Floats  # of the losses, under the softened choice
    choice: Ints  # by pool: its best option
    swing: Floats  # by pool: the difference in cost to its second best
    value: Floats  # scratch, by option
    mean: Floats  # scratch, by term


@inline
def _first_loss(knapsack: Knapsack, pool: int, option: int) -> int:
    """Where an option's losses are, less the pool's first term."""
    width = knapsack.term_start[pool + 1] - knapsack.term_start[pool]
    return knapsack.loss_start[pool] + (option - knapsack.start[pool]) * width - knapsack.term_start[pool]


@kernel
def _solve_subproblems(
    knapsack: Knapsack, pools: Ints, multipliers: Floats, smoothing: float, out: Subproblems
) -> float:
    total = 0.0
    for pool in pools:
        options = range(knapsack.start[pool], knapsack.start[pool + 1])
        terms = range(knapsack.term_start[pool], knapsack.term_start[pool + 1])
        best = second = math.inf
        choice = rival = knapsack.start[pool]
        for option in options:
            value, at = knapsack.cost[option], _first_loss(knapsack, pool, option)
            for term in terms:
                value += multipliers[knapsack.term_goal[term]] * knapsack.loss[at + term]
            out.value[option] = value
            if value < best:
                best, choice, second, rival = value, option, best, choice
            elif value < second:
                second, rival = value, option
        out.choice[pool], out.swing[pool] = choice, abs(knapsack.cost[choice] - knapsack.cost[rival])
        total += best
        base = _first_loss(knapsack, pool, choice)
        for term in terms:
            out.loss[knapsack.term_goal[term]] += knapsack.loss[base + term]
            out.mean[term] = 0.0
        if second - best >= _OUT_OF_REACH * smoothing:
            continue

        mass = 0.0
        for option in options:
            excess = (out.value[option] - best) / smoothing
            out.value[option] = math.exp(-excess) if excess < _OUT_OF_REACH else 0.0
            mass += out.value[option]
        total -= smoothing * math.log(mass)
        for option in options:
            if out.value[option] > 0 and option != choice:
                at = _first_loss(knapsack, pool, option)
                for term in terms:
                    part = out.value[option] / mass * (knapsack.loss[at + term] - knapsack.loss[base + term])
                    out.mean[term] += part
                    for other in terms:
                        change = knapsack.loss[at + other] - knapsack.loss[base + other]
                        out.covariance[knapsack.term_goal[term], knapsack.term_goal[other]] += part * change
        for term in terms:
            out.loss[knapsack.term_goal[term]] += out.mean[term]
            for other in terms:
                out.covariance[knapsack.term_goal[term], knapsack.term_goal[other]] -= out.mean[term] * out.mean[other]
    return total


class Dual:
    """The Lagrangian dual of one knapsack."""

    def __init__(self, knapsack: Knapsack, goals: int) -> None:
        self._knapsack, pools = knapsack, len(knapsack.start) - 1
        self.chosen = Subproblems(
            loss=np.zeros(goals),
            covariance=np.zeros((goals, goals)),
            choice=np.full(pools, -1),
            swing=np.zeros(pools),
            value=np.empty(len(knapsack.cost)),
            mean=np.empty(len(knapsack.term_goal)),
        )

    def value(self, pools: Ints, limit: Floats, multipliers: Floats, smoothing: float = 0.0) -> float:
        """The Lagrangian of these pools. It also leaves their choices in `chosen`."""
        self.chosen.loss[:] = self.chosen.covariance[:] = 0
        return _solve_subproblems(self._knapsack, pools, multipliers, smoothing, self.chosen) - float(
            multipliers @ limit
        )

    def climb(
        self, pools: Ints, limit: Floats, multipliers: Floats, smoothing: float, steps: int
    ) -> tuple[Floats, float]:
        """Better multipliers and their value. A barrier of smoothing × ln(multiplier) keeps them positive."""

        def height(at: Floats) -> float:
            return self.value(pools, limit, at, smoothing) + smoothing * float(np.log(at).sum())

        now = height(multipliers)
        for _ in range(steps):
            # In ln(multiplier), with the slope's size on the diagonal to bound a step where nothing bends.
            slope = multipliers * (self.chosen.loss - limit) + smoothing
            curvature = self.chosen.covariance * np.outer(multipliers, multipliers) / smoothing + np.diag(
                np.abs(slope) + smoothing
            )
            step = np.linalg.solve(curvature, slope)
            if slope @ step < 0.1 * smoothing:
                break
            step *= min(1, _LONGEST_STEP / np.abs(step).max())
            for _ in range(8):
                if (higher := height(tried := multipliers * np.exp(step))) > now:
                    break
                step /= 3
            else:
                height(multipliers)
                break
            multipliers, now = tried, higher
        return multipliers, now

    def maximise(self, pools: Ints, limit: Floats, multipliers: Floats, smoothing: float, finest: float) -> Floats:
        """The best multipliers, with less smoothing as they are approached."""
        while True:
            multipliers, _ = self.climb(pools, limit, multipliers, smoothing, 25)
            if smoothing <= finest:
                return multipliers
            smoothing = max(smoothing / 6, finest)
