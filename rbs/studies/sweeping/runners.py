"""Running cases on this computer's cores or on a Dask cluster."""

import pickle
from collections.abc import Sequence
from contextlib import closing

from rbs.simulation.replications import Progress, replicate
from rbs.studies.sweeping.case import Changes, Outcome, Study, failure, run_case
from rbs.tables.problems import refuse

_CONNECT_SECONDS = 10


def run_here(study: Study, cases: Sequence[Changes], threads: int | None, progress: Progress | None) -> list[Outcome]:
    first, rest = run_case(study, cases[0]), cases[1:]  # compile where Ctrl-C can interrupt it
    report = progress and (lambda share: progress((1 + share * len(rest)) / len(cases)))
    with closing(replicate(lambda index, _: run_case(study, rest[index]), len(rest), threads, report)) as runs:
        return [first, *runs]


def run_on_cluster(study: Study, cases: Sequence[Changes], address: str, progress: Progress | None) -> list[Outcome]:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise refuse(
            "a cluster needs Dask, which is not installed", 'Install rbs with: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise refuse(f"no Dask scheduler answers at {address} ({error})", "Check the address.") from None
    with client:
        # A task, not scattered data, so that the scheduler can make it again if its worker dies.
        shared = client.submit(pickle.loads, pickle.dumps(study), pure=False)
        futures = {client.submit(run_case, shared, changes, pure=False): at for at, changes in enumerate(cases)}
        outcomes: dict[int, Outcome] = {}
        for future in as_completed(list(futures), loop=client.loop):
            try:
                outcomes[futures[future]] = future.result()
            except Exception as error:
                outcomes[futures[future]] = failure(error)
            if progress:
                progress(len(outcomes) / len(cases))
    return [outcomes[at] for at in range(len(cases))]
