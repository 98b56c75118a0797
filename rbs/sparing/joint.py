"""The joint method: all fleets at once, with a proof of how near the optimum it ends."""

import math
from typing import NamedTuple

import numpy as np

from rbs._kernel import Floats, Ints
from rbs.sparing import common_parts
from rbs.sparing.arrows import own_weight, pools_serving
from rbs.sparing.exchange import exchange
from rbs.sparing.exhaustive import SEARCH_EFFORT, search_all
from rbs.sparing.integer import decide
from rbs.sparing.ledger import Ledger, reset
from rbs.sparing.marginal import Rule, buy, trim
from rbs.sparing.market import Market, spend
from rbs.sparing.menus import Offer, Shares, build_offer, is_shared, read_choices, shares_by_demand, shares_by_weight
from rbs.sparing.prices import Pricing
from rbs.sparing.relaxation import least_stock

_REACH = 2.5  # frontiers cover fleet prices up to this many times the estimate
_SHARPNESS = (150, 50, 450)  # roundings to try, until one is good
_GOOD_ROUNDING, _GOOD_GAP = 5e-4, 1e-3
_EXCHANGE_EFFORT = 100_000
_SHARING_ROUNDS, _MOST_EXACT_ROUNDS = 2, 4


class Priced(NamedTuple):
    offer: Offer
    pricing: Pricing
    prices: Floats
    blur: float
    bound: float  # on this menu


class JointSearch:
    """Improves on the ledger's stock, which must meet the limits, and keeps the best found.

    `prices` starts as a rough cost per unit of loss for each fleet (0 if unknown) and ends as the true one.
    """

    def __init__(self, ledger: Ledger, market: Market, limit: Floats, prices: Floats, anchor: Ints) -> None:
        self._ledger, self._model, self.limit, self._anchor = ledger, ledger.model, limit, anchor
        self._market = market._replace(low=np.minimum(least_stock(ledger.model, market, limit), ledger.stock))
        self.stock, self.cost = ledger.stock.copy(), spend(market, ledger.stock)
        self.bound = spend(market, self._market.low)
        self._scale = max(self.cost - spend(market, market.low), float(market.price.min()))
        self.prices = np.where(prices > 0, prices, 1e-2 * self._scale / len(limit) / np.maximum(limit, 1e-12))
        self._shares = shares_by_demand(self._model)
        self._exact: Priced | None = None
        self._softened: tuple[Floats, float] | None = None

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.cost

    def run(self, *, thorough: bool = True) -> None:
        """Without `thorough` it skips the bound and the slower searches."""
        if not self.is_proven:
            self._by_prices()
            self._polish(_EXCHANGE_EFFORT if thorough else _EXCHANGE_EFFORT // 10)
        if thorough and not self.is_proven:
            stock, proven = search_all(self._model, self._market, self.limit, self.stock, SEARCH_EFFORT)
            self._consider(stock)
            self.bound = self.cost if proven else self.bound
        if thorough and not self.is_proven:
            for sharpness in _SHARPNESS[1:]:
                if self._exact and self._is_above(self._exact.bound, _GOOD_ROUNDING):
                    self._round(self._exact, sharpness)
                    self._polish(_EXCHANGE_EFFORT)
            self._prove()
        reset(self._ledger, self.stock)

    def cost_of_tightening(self, fleet: int, limit: float) -> float:
        """About what it adds to the optimum to lower one fleet's limit, from the prices alone."""
        step = self.limit[fleet] - limit
        if self._exact is None:
            return float(self.prices[fleet] * step)
        offer, pricing, prices, blur, _ = self._exact
        if self._softened is None:
            self._softened = pricing.climb(offer.wras, self.limit, prices, blur / 4, 10)
        prices, before = self._softened
        tighter = self.limit - step * (np.arange(len(prices)) == fleet)
        return pricing.climb(offer.wras, tighter, prices, blur / 4, 4)[1] - before

    def _by_prices(self) -> None:
        """Shared parts are first split between their users, and then held still so that the rest is exact."""
        ledger, model, market = self._ledger, self._model, self._market
        shared = is_shared(model)
        moving = np.flatnonzero(shared & (market.low < market.high))
        for _ in range(_SHARING_ROUNDS if len(moving) else 0):
            if priced := self._price(market, rough=True):
                reading = read_choices(model, priced.offer, priced.pricing.survey.choice, self.prices)
                wanted = shares_by_weight(model, reading.link_weight, own_weight(model, self.prices))
                self._shares = Shares(*(0.3 * old + 0.7 * new for old, new in zip(self._shares, wanted)))
                reset(ledger, reading.stock)
        for attempt in range(_MOST_EXACT_ROUNDS if len(moving) else 1):
            before = self.cost
            if len(moving):
                common_parts.adjust(ledger, market, self.prices, moving)
            held = {name: np.where(shared, ledger.stock, getattr(market, name)) for name in ("low", "high")}
            if priced := self._price(market._replace(**held)):
                self._exact = priced
                self._round(priced, _SHARPNESS[0])
            if before - self.cost < _GOOD_ROUNDING * abs(before) and attempt > 0:
                break

    def _round(self, priced: Priced, sharpness: float) -> None:
        choice = priced.pricing.round(priced.offer.wras, self.limit, priced.prices, sharpness)
        self._consider(read_choices(self._model, priced.offer, choice, priced.prices).stock)

    def _price(self, market: Market, anchor: Floats | None = None, *, rough: bool = False) -> Priced | None:
        """Build the menu and find its prices, going further out if it cannot meet the limits."""
        prices, limit = self.prices, self.limit
        reach = _REACH * prices
        for _ in range(12):
            offer = build_offer(self._model, market, self._shares, reach, anchor)
            pricing = Pricing(offer.menu, len(limit))
            pricing.value(offer.wras, limit, reach * 1e9)
            if (short := pricing.survey.loss > limit).any():
                reach = np.where(short, 10 * reach, reach)
                continue
            blur = self._scale / (len(offer.wras) + 20) / 4
            finest = blur if rough else min(blur, 2e-5 * self._scale / len(limit))
            prices = pricing.settle(offer.wras, limit, prices, blur, finest)
            if (prices <= reach).all():
                if anchor is None:
                    self.prices = prices
                return Priced(offer, pricing, prices, blur, offer.fixed_cost + pricing.value(offer.wras, limit, prices))
            reach = np.maximum(reach, _REACH * prices)
        return None

    def _consider(self, stock: Ints) -> None:
        """Mend a stock that is near the limits, and keep it if it is the cheapest yet."""
        ledger, market, limit = self._ledger, self._market, self.limit
        reset(ledger, stock)
        if (short := ledger.loss > limit).any():
            pools = pools_serving(self._model, market, self.prices * short)
            buy(ledger, market, Rule(self.prices, limit, False, math.inf), pools)
            reset(ledger, ledger.stock)
        trim(ledger, market, self.prices, limit)
        if (ledger.loss <= limit).all() and (cost := spend(market, ledger.stock)) <= self.cost:
            self.stock, self.cost, self.bound = ledger.stock.copy(), cost, min(self.bound, cost)

    def _polish(self, effort: int) -> None:
        reset(self._ledger, self.stock)
        exchange(self._ledger, self._market, self.prices, self.limit, self._anchor, effort)
        self._consider(self._ledger.stock)

    def _prove(self) -> None:
        reset(self._ledger, self.stock)
        relaxed = self._price(self._market, self._ledger.ebo.copy())
        if relaxed:
            self._raise_bound(relaxed.bound)
        # With one indenture the relaxed menu lists every stock level, so HiGHS's bound is a proof too.
        single_level = len(self._model.children.pool) == 0
        priced = relaxed if single_level else self._exact
        if priced is None or not self._is_above(priced.bound, _GOOD_GAP):
            return
        if decided := decide(priced.offer, self.limit, priced.prices, self.cost):
            self._consider(read_choices(self._model, priced.offer, decided.choice, priced.prices).stock)
            self._polish(_EXCHANGE_EFFORT)
            if single_level:
                self._raise_bound(decided.bound)

    def _is_above(self, bound: float, share: float) -> bool:
        return self.cost - bound > share * abs(self.cost)

    def _raise_bound(self, bound: float) -> None:
        self.bound = min(max(self.bound, bound - 1e-9 * abs(bound)), self.cost)
