"""One price per fleet (a Lagrange multiplier) that lets each WRA choose its option alone.

For any prices λ ≥ 0, the sum over WRAs of min(cost + λ · loss), less λ · limit, is a lower bound on
the knapsack. The best prices are found by Newton's method, with the minimum softened over a few
dollars (the `blur`) so that it has a curvature.
"""

import math
from typing import NamedTuple

import numpy as np

from rbs._kernel import Floats, Ints, inline, kernel
from rbs.sparing.menus import Menu

_OUT_OF_REACH = 16.0  # blurs above the best option, where the weight no longer matters
_LONGEST_STEP = 1.5  # in ln(price)


class Survey(NamedTuple):
    """What the WRAs choose at some prices."""

    loss: Floats  # by fleet
    covariance: Floats  # of the losses, under the softened choice
    choice: Ints  # by pool: its best option
    swing: Floats  # by pool: the difference in cost to its second best
    value: Floats  # scratch, by option
    mean: Floats  # scratch, by slot


@inline
def _first_loss(menu: Menu, pool: int, option: int) -> int:
    """Where an option's losses are, less the pool's first slot."""
    width = menu.slot_start[pool + 1] - menu.slot_start[pool]
    return menu.loss_start[pool] + (option - menu.start[pool]) * width - menu.slot_start[pool]


@kernel
def _survey(menu: Menu, pools: Ints, prices: Floats, blur: float, out: Survey) -> float:
    total = 0.0
    for pool in pools:
        options = range(menu.start[pool], menu.start[pool + 1])
        slots = range(menu.slot_start[pool], menu.slot_start[pool + 1])
        best = second = math.inf
        choice = rival = menu.start[pool]
        for option in options:
            value, at = menu.cost[option], _first_loss(menu, pool, option)
            for slot in slots:
                value += prices[menu.slot_fleet[slot]] * menu.loss[at + slot]
            out.value[option] = value
            if value < best:
                best, choice, second, rival = value, option, best, choice
            elif value < second:
                second, rival = value, option
        out.choice[pool], out.swing[pool] = choice, abs(menu.cost[choice] - menu.cost[rival])
        total += best
        base = _first_loss(menu, pool, choice)
        for slot in slots:
            out.loss[menu.slot_fleet[slot]] += menu.loss[base + slot]
            out.mean[slot] = 0.0
        if second - best >= _OUT_OF_REACH * blur:
            continue

        mass = 0.0
        for option in options:
            excess = (out.value[option] - best) / blur
            out.value[option] = math.exp(-excess) if excess < _OUT_OF_REACH else 0.0
            mass += out.value[option]
        total -= blur * math.log(mass)
        for option in options:
            if out.value[option] > 0 and option != choice:
                at = _first_loss(menu, pool, option)
                for slot in slots:
                    part = out.value[option] / mass * (menu.loss[at + slot] - menu.loss[base + slot])
                    out.mean[slot] += part
                    for other in slots:
                        change = menu.loss[at + other] - menu.loss[base + other]
                        out.covariance[menu.slot_fleet[slot], menu.slot_fleet[other]] += part * change
        for slot in slots:
            out.loss[menu.slot_fleet[slot]] += out.mean[slot]
            for other in slots:
                out.covariance[menu.slot_fleet[slot], menu.slot_fleet[other]] -= out.mean[slot] * out.mean[other]
    return total


class Pricing:
    """The search for prices over one menu."""

    def __init__(self, menu: Menu, fleets: int) -> None:
        self._menu, pools = menu, len(menu.start) - 1
        self.survey = Survey(
            loss=np.zeros(fleets),
            covariance=np.zeros((fleets, fleets)),
            choice=np.full(pools, -1),
            swing=np.zeros(pools),
            value=np.empty(len(menu.cost)),
            mean=np.empty(len(menu.slot_fleet)),
        )

    def value(self, pools: Ints, limit: Floats, prices: Floats, blur: float = 0.0) -> float:
        """The Lagrangian of these pools. It also leaves their choices in `survey`."""
        self.survey.loss[:] = self.survey.covariance[:] = 0
        return _survey(self._menu, pools, prices, blur, self.survey) - float(prices @ limit)

    def climb(self, pools: Ints, limit: Floats, prices: Floats, blur: float, steps: int) -> tuple[Floats, float]:
        """Better prices and their value. A barrier of blur × ln(price) keeps them positive."""

        def height(at: Floats) -> float:
            return self.value(pools, limit, at, blur) + blur * float(np.log(at).sum())

        now = height(prices)
        for _ in range(steps):
            # In ln(price), with the slope's size on the diagonal to bound a step where nothing bends.
            slope = prices * (self.survey.loss - limit) + blur
            curvature = self.survey.covariance * np.outer(prices, prices) / blur + np.diag(np.abs(slope) + blur)
            step = np.linalg.solve(curvature, slope)
            if slope @ step < 0.1 * blur:
                break
            step *= min(1, _LONGEST_STEP / np.abs(step).max())
            for _ in range(8):
                if (higher := height(tried := prices * np.exp(step))) > now:
                    break
                step /= 3
            else:
                height(prices)
                break
            prices, now = tried, higher
        return prices, now

    def settle(self, pools: Ints, limit: Floats, prices: Floats, blur: float, finest: float) -> Floats:
        """The best prices, sharpening the blur as they are approached."""
        while True:
            prices, _ = self.climb(pools, limit, prices, blur, 25)
            if blur <= finest:
                return prices
            blur = max(blur / 6, finest)

    def round(self, pools: Ints, limit: Floats, prices: Floats, sharpness: float) -> Ints:
        """One option for each pool, with the losses close to the limits.

        The largest decisions are fixed first, and the prices then move so that smaller ones make up
        for the rounding.
        """
        self.value(pools, limit, prices)
        survey, size = self.survey, float(self.survey.swing[pools].max(initial=0))
        smallest = 1e-5 * size
        while len(pools) and size > smallest:
            large = survey.swing[pools] >= 0.7 * size
            self.value(pools[large], limit, prices)
            limit, pools = limit - survey.loss, pools[~large]
            size = min(float(survey.swing[pools].max(initial=0)), 0.9 * size)
            if size > 0:
                prices, _ = self.climb(pools, limit, prices, size / sharpness, 3)
        return survey.choice
