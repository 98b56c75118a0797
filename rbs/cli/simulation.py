"""Commands that simulate a site."""

from typing import Any

import click

import rbs
from rbs.cli import options
from rbs.cli.delivery import Outputs, deliver, progress_bar


@click.command()
@options.site
@options.stock
@options.model
@click.option(
    "--demand",
    type=click.Choice(["installed", "constant"], case_sensitive=False),
    help="installed: only fitted units fail. constant: the fleet's rate falls on whichever are fitted."
    "  [default: as the formula assumes]",
)
@click.option(
    "--lead-times",
    type=click.Choice(["constant", "exponential", "lognormal"], case_sensitive=False),
    default="constant",
    help="How repair and shipping times vary about their means.",
)
@click.option("--days", type=options.Count(1), help="Days to measure in each replication.  [default: from the site]")
@click.option("--warmup", type=options.Count(0), help="Days to simulate first.  [default: from the lead times]")
@click.option("--replications", type=options.Count(1), help="Independent runs.  [default: enough for --half-width]")
@click.option(
    "--half-width", type=options.Share(min=1e-6), default=0.005, help="Replicate until each Ao is known to +/- this."
)
@click.option(
    "--tolerance", type=options.Share(min=0), default=0.03, help="The difference in Ao that still counts as agreeing."
)
@click.option("--trace-days", type=options.Count(0), default=365, help="Days of Ao over time to keep.")
@options.randomness
@options.outputs
def verify(site: str, fleets: str | None, stock: str | None, outputs: Outputs, **settings: Any) -> None:
    """Check the analytic Ao against simulated aircraft.

    With neither --stock nor an ALLOWANCE column, it optimizes first.
    """

    def compute() -> "rbs.Verification":
        loaded = rbs.read_site(site, fleets)
        with progress_bar("Simulating") as progress:
            return rbs.verify(loaded, stock, progress=progress, **settings)

    deliver(compute, [site, fleets, stock], outputs)
