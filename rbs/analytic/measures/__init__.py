"""The measures that a goal can be set in. Each has a file with its formula, its assumptions and its terms."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from rbs.analytic.formula import AtFullDemand, Formula
from rbs.analytic.measures import arrows, flying, installed, sherbrooke
from rbs.analytic.model import ModelBuilder


class AoMeasure(NamedTuple):
    formula: Callable[[ModelBuilder], Formula]
    demand: str  # the verifier's rule that it assumes


AVAILABILITY = {
    "arrows": AoMeasure(partial(AtFullDemand, arrows.terms), "installed"),
    "sherbrooke": AoMeasure(partial(AtFullDemand, sherbrooke.terms), "constant"),
    "flying": AoMeasure(flying.Flying, "flying"),
    "installed": AoMeasure(installed.Installed, "installed"),
}
