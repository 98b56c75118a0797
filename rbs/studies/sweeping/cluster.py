"""Running cases on a Dask cluster."""

import pickle
import socket
import time
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from rbs._cache import source_digest
from rbs._version import __version__
from rbs.simulation.replications import Progress
from rbs.studies.sweeping.case import Changes, Outcome, Study, failure, run_case
from rbs.tables.problems import InputError, refuse

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60  # long enough for a worker that died to be started again
_POLL_SECONDS = 0.2
_SAME_RBS = "Install the same rbs here and on every worker, and restart the workers."


def run_on_cluster(study: Study, cases: Sequence[Changes], address: str, progress: Progress | None) -> list[Outcome]:
    with _connect(address) as client:
        _await_workers(client, address, _CONNECT_SECONDS)
        _require_same_rbs(client)
        # A task, not scattered data, so that the scheduler can make it again if its worker dies.
        shared = client.submit(pickle.loads, pickle.dumps(study), pure=False)
        pending = {client.submit(signed_case, shared, changes, pure=False): at for at, changes in enumerate(cases)}
        outcomes: dict[int, Outcome] = {}
        while pending:
            finished = [future for future in pending if future.done()]
            if not finished:
                _await_workers(client, address, _WORKER_SECONDS)
                time.sleep(_POLL_SECONDS)
            for future in finished:
                outcomes[pending.pop(future)] = _outcome(future)
                if progress:
                    progress(len(outcomes) / len(cases))
    return [outcomes[at] for at in range(len(cases))]


@cache
def edition() -> str:
    """Two checkouts can differ and still have one version number, so this adds a hash of the source."""
    return f"{__version__} ({source_digest(Path(__file__).parents[2])})"


def signed_case(study: Study, changes: Changes) -> tuple[str, Outcome]:
    """Each result says which rbs made it, since a worker may join after the check at the start."""
    return edition(), run_case(study, changes)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        remedy = 'Install rbs with: pip install ".[cluster]"'
        raise refuse("a cluster needs Dask, which is not installed", remedy) from None
    try:
        _require_greeting(address)
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        remedy = "Check the address. A scheduler's port is usually 8786; 8787 is its dashboard."
        raise refuse(f"no Dask scheduler answers at {address} ({error})", remedy) from None


def _require_greeting(address: str) -> None:
    """A scheduler speaks first. Dask waits for ever on a port that does not, such as the dashboard's."""
    from distributed.comm import parse_address, parse_host_port

    scheme, place = parse_address(address)
    if scheme != "tcp":
        return
    try:
        connection = socket.create_connection(parse_host_port(place), _CONNECT_SECONDS)
    except ConnectionRefusedError:
        return  # it may be starting, and Dask tries again for a while
    with connection:
        if not connection.recv(1):
            raise ConnectionError("the connection was closed")


def _await_workers(client: Any, address: str, seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while not client.nthreads():
        if time.monotonic() > deadline:
            remedy = f"Start one (dask worker {address}), or leave the scheduler out to run on this computer."
            raise refuse(f"the Dask scheduler at {address} has had no workers for {seconds:g} seconds", remedy)
        time.sleep(_POLL_SECONDS)


def _require_same_rbs(client: Any) -> None:
    try:
        editions = client.run(edition)
    except (ImportError, AttributeError) as error:
        raise refuse(f"a worker has no rbs, or another version of it ({error})", _SAME_RBS) from None
    for worker, theirs in editions.items():
        if theirs != edition():
            raise _mismatch(f"the worker {worker}", theirs)


def _outcome(future: Any) -> Outcome:
    try:
        theirs, outcome = future.result()
    except Exception as error:
        return failure(error)
    if theirs != edition():
        raise _mismatch("a worker", theirs)
    return outcome


def _mismatch(worker: str, theirs: str) -> InputError:
    return refuse(f"{worker} has rbs version {theirs}, and this computer has {edition()}", _SAME_RBS)
