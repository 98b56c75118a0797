"""A site's goals, in the order that a model numbers them: every fleet's Ao, and then each fill goal."""

from typing import NamedTuple

import numpy as np

from rbs._kernel import Flags, Floats, Ints
from rbs.site.arrays import Fleets


class Goals(NamedTuple):
    fleet: Ints
    is_fill: Flags
    target: Floats  # NaN for the Ao of a fleet that has only a fill goal

    @classmethod
    def of(cls, fleets: Fleets) -> "Goals":
        filled = np.flatnonzero(~np.isnan(fleets.fill_goal))
        fleet = np.append(np.arange(len(fleets.goal)), filled)
        return cls(fleet, np.arange(len(fleet)) >= len(fleets.goal), np.append(fleets.goal, fleets.fill_goal[filled]))

    @property
    def stated(self) -> Ints:
        return np.flatnonzero(~np.isnan(self.target))

    def only(self, kept: Ints) -> "Goals":
        return Goals._make(column[kept] for column in self)

    def loss_at(self, level: Floats) -> Floats:
        """The loss that goes with an Ao or a fill rate."""
        return np.where(self.is_fill, 1 - level, -np.log(np.maximum(level, 1e-300)))

    def level_at(self, loss: Floats) -> Floats:
        return np.where(self.is_fill, 1 - loss, np.exp(-loss))

    def column(self, goal: int) -> str:
        return "FILL_GOAL" if self.is_fill[goal] else "AO_GOAL"
