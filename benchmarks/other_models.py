"""How long the deployment, engine, depot and network models take, and how that scales."""

from collections.abc import Callable

import rbs
from benchmarks.common import print_machine, print_table, timed
from rbs.depot.example import depot
from rbs.engines.example import f414
from rbs.site.synthetic import network


def threaded(name: str, work: Callable[[int], object]) -> list[str]:
    one, two = (timed(lambda threads=threads: work(threads), 3)[1] for threads in (1, 2))
    return [name, f"{two:.1f} s", f"{one / two:.1f}× the speed of one thread"]


def scaled(name: str, small: Callable[[], object], large: Callable[[], object], against: str) -> list[str]:
    little, big = timed(small, 3)[1], timed(large, 2)[1]
    return [name, f"{big:.1f} s", f"{big / little:.1f}× the time of {against} ({little:.2f} s)"]


if __name__ == "__main__":
    print_machine()
    carrier = rbs.example_site("carrier")
    stock, depots = rbs.optimize(carrier).stock, [depot(), depot(10_000, 100)]
    networks = [rbs.Site.from_frames(*network(5000, bases=bases, fleets=1)) for bases in (1, 10)]
    rows = [
        threaded("`deploy`: 1,000 cruises of the carrier", lambda n: rbs.deploy(carrier, stock, threads=n)),
        threaded("`engines`: 100 lives of the F414 fleet", lambda n: rbs.simulate_engines(f414(), threads=n)),
        scaled("`depot`: 10,000 parts, 100 shops", *(lambda t=t: rbs.plan_repairs(t) for t in depots), "the example"),
        scaled("`optimize`: 10 bases × 5,000 rows", *(lambda s=s: rbs.optimize(s) for s in networks), "one base"),
    ]
    print_table(["Task", "Time", "Ratio"], rows)
