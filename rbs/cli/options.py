"""Options that mean the same in every command."""

import functools
import math
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeVar

import click

from rbs.cli.delivery import Outputs

F = TypeVar("F", bound=Callable[..., Any])


class Level(click.types.FloatParamType):
    """0.9, 90 and 90% are the same, as they are in a file."""

    name = "level"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        text = str(value).strip()
        digits: Any = text.removesuffix("%")
        number = super().convert(digits, param, ctx)
        number /= 100 if text.endswith("%") or number > 1 else 1
        if not 0 < number < 1:
            self.fail(f"{value} is not between 0 and 100%.", param, ctx)
        return number


class Number(click.FloatRange):
    """A range that, unlike click's, refuses "nan" and "inf"."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not math.isfinite(click.FLOAT.convert(value, param, ctx)):
            self.fail(f"{value} is not a number.", param, ctx)
        return super().convert(value, param, ctx)


class Share(Number):
    """0.03 or 3%."""

    name = "share"

    def __init__(self, min: float = 0, max: float = 1) -> None:
        super().__init__(min, max, max_open=True)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if str(value).endswith("%"):
            value = click.FLOAT.convert(value[:-1], param, ctx) / 100
        return super().convert(value, param, ctx)


class Amount(Number):
    """Money as people write it: 2500000, 2,500,000, $2.5M or 2500K."""

    name = "dollars"

    def __init__(self) -> None:
        super().__init__(min=0)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        written = re.fullmatch(r"\$?(\d{1,3}(?:,\d{3})+(?:\.\d*)?|\d*\.?\d+)([kmb]?)", str(value).strip().lower())
        if written:
            value = float(Decimal(written[1].replace(",", "")) * 1000 ** ["", "k", "m", "b"].index(written[2]))
        return super().convert(value, param, ctx)


class Count(click.IntRange):
    name = "n"


def together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def apply(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


site = together(
    click.argument("site", metavar="SITE"),
    click.option("--fleets", metavar="FILE", help="The fleet table, if SITE holds only the candidates."),
)
stock = click.option(
    "--stock", metavar="FILE", help="A table of NIIN and ALLOWANCE, or a report.  [default: the ALLOWANCE column]"
)
model = together(
    click.option(
        "--availability",
        type=click.Choice(["arrows", "sherbrooke"], case_sensitive=False),
        default="arrows",
        help="The Ao formula. With arrows an empty slot makes no demand; with sherbrooke demand stays constant.",
    ),
    click.option(
        "--awp-weight",
        type=Number(0, 1),
        default=1.0,
        help="1 adds up a repair's waits for its SRAs; 0 counts only the longest.",
    ),
)
randomness = together(
    click.option("--seed", type=Count(0), default=0, help="The same seed gives the same result."),
    click.option("--threads", type=Count(1, 256), help="Changes the speed, never the result.  [default: every core]"),
)


def _gather_outputs(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def gathered(output: str | None, as_json: bool, plot: str | None = None, **others: Any) -> None:
        command(outputs=Outputs(output, plot, as_json), **others)

    return gathered


outputs_without_plot = together(
    click.option("-o", "--output", metavar="REPORT.xlsx", help="Write the report workbook."),
    click.option("--json", "as_json", is_flag=True, help="Print the full result as JSON in place of the summary."),
    _gather_outputs,
)
outputs = together(
    click.option("--plot", metavar="PICTURE", help="Draw the charts to a .png, .svg or .pdf file."),
    outputs_without_plot,
)
