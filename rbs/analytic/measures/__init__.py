"""The measures that a goal can be set in. Each has a file with its formula, its assumptions and its terms."""

from collections.abc import Callable

from rbs.analytic.measures import arrows, sherbrooke
from rbs.analytic.terms import TermList
from rbs.site.arrays import SiteArrays

# The formulas for Ao. Each gives a term for every WRA slot, and goal f's losses add up to −ln Ao of fleet f.
AVAILABILITY: dict[str, Callable[[SiteArrays], TermList]] = {
    "arrows": arrows.terms,
    "sherbrooke": sherbrooke.terms,
}
