"""Options that mean the same in every command."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import click

from rbs.cli.delivery import Outputs
from rbs.cli.values import Count, Number

F = TypeVar("F", bound=Callable[..., Any])


def was_given(name: str) -> bool:
    return click.get_current_context().get_parameter_source(name) is click.core.ParameterSource.COMMANDLINE


def together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def apply(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


class SiteFiles(NamedTuple):
    path: str
    fleets: str | None
    sites: str | None


def _gather_site(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def gathered(site: str, fleets: str | None, sites: str | None, **others: Any) -> None:
        command(site=SiteFiles(site, fleets, sites), **others)

    return gathered


site = together(
    click.argument("site", metavar="SITE"),
    click.option("--fleets", metavar="FILE", help="The fleet table, if SITE holds only the candidates."),
    click.option("--sites", metavar="FILE", help="A network's table of SITE and SUPPLIER, likewise."),
    _gather_site,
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
    click.option(
        "--model",
        type=click.Choice(["vari-metric", "metric"], case_sensitive=False),
        default="vari-metric",
        help="metric keeps only the pipelines' means, and takes them all as Poisson.",
    ),
)
seed = click.option("--seed", type=Count(0), default=0, help="The same seed gives the same result.")
randomness = together(
    seed,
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
