"""Connect to Dask, and keep its workers supplied with batches of models."""

from __future__ import annotations

import contextlib
import itertools
import json
import logging
import math
import os
import pickle
import queue
import resource
import sys
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from types import ModuleType
from typing import TYPE_CHECKING

from ..counting.machine import processor_count
from ..support.errors import InputError, InputTypeError, QuadwalksError, TooLargeError, quoted
from ._courier import deliver, dismiss
from ._results import new_row
from ._server import SLICE, Job
from .measures import Plan

if TYPE_CHECKING:
    from distributed import Client, Future

#: The most models in a batch.
_LARGEST_BATCH = 2_000
#: Seconds to wait for a scheduler to answer.
_CONNECTION = 10
#: The open files that a worker of a local cluster takes, and that the rest of a survey does.
_FILES_PER_WORKER, _SPARE_FILES = 20, 48


def require_dask() -> ModuleType:
    """Return the module ``distributed``."""
    try:
        import distributed
    except ImportError:
        raise QuadwalksError(
            "surveys need Dask: install it with pip install distributed, "
            "or in SageMath with sage -pip install distributed"
        ) from None
    return distributed


def pack(plan: Plan) -> bytes:
    """Return the plan as bytes, with the code of any function defined at the prompt."""
    import cloudpickle

    try:
        return cloudpickle.dumps(plan)
    except Exception as error:
        raise InputTypeError(f"a function cannot be sent to the workers: {error}") from None


def local_size(workers: int | None) -> int:
    """Return the size of a local cluster, and see that the process may open enough files."""
    wanted = workers or processor_count()
    try:
        used = len(os.listdir("/dev/fd")) + _SPARE_FILES
    except OSError:
        used = 2 * _SPARE_FILES
    needed = used + _FILES_PER_WORKER * wanted
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or needed <= soft:
        return wanted
    with contextlib.suppress(OSError, ValueError):
        raised = needed if hard == resource.RLIM_INFINITY else min(needed, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (raised, hard))
        soft = raised
    most = (soft - used) // _FILES_PER_WORKER
    if most < (workers or 1):
        advice = f"use at most {most}, or raise ulimit -n" if most > 0 else "raise ulimit -n"
        raise TooLargeError(f"the limit of {soft} open files is too low for the workers: {advice}")
    return most


@contextlib.contextmanager
def _local(workers: int) -> Iterator[Client]:
    """Start a cluster on the loopback interface.

    Its workers only relay, so they live in this process. Nothing then imports the user's script
    again, as Dask's worker processes would, and a script needs no guard on ``__main__``.
    """
    import dask
    from distributed.gc import disable_gc_diagnosis
    from distributed.utils import silence_logging_cmgr

    distributed = require_dask()
    with (
        # The cluster's own silence ends before its connections do.
        silence_logging_cmgr(logging.CRITICAL),
        dask.config.set({"distributed.worker.profile.enabled": False}),
        distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            processes=False,
            protocol="tcp://",
            host="127.0.0.1",
            dashboard_address=None,
            # Even without a dashboard the scheduler takes a port for it, by default always 8787.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            memory_limit=0,
            silence_logs=logging.CRITICAL,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        # Dask times the garbage collector from a callback, in which Python would drop a Ctrl-C.
        disable_gc_diagnosis(force=True)
        yield client


@contextlib.contextmanager
def _remote(address: str) -> Iterator[Client]:
    """Connect to a scheduler. If it is lost, we say so in one line, and Dask keeps quiet."""
    from distributed.utils import silence_logging_cmgr

    with silence_logging_cmgr(logging.CRITICAL + 1):
        try:
            client = require_dask().Client(address, set_as_default=False, timeout=_CONNECTION)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {quoted(address, 80)}: {error}"
            ) from None
        with client:
            yield client


def connect(
    scheduler: str | Client | None, workers: int | None
) -> contextlib.AbstractContextManager[Client]:
    """Return a context that gives a client: the user's own, or a new one."""
    if scheduler is None:
        return _local(local_size(workers))
    return _remote(scheduler) if isinstance(scheduler, str) else contextlib.nullcontext(scheduler)


def _collect(future: Future, batch: list[Job], plan: Plan) -> list[bytes]:
    """Return the rows of the first jobs of a finished batch."""
    try:
        reply = future.result()
    except require_dask().KilledWorker:
        if len(batch) > 1:
            return []
        blank = dict.fromkeys(plan.columns())
        return [new_row(batch[0][0], "crash", "every worker that took it was lost", 0, blank)]
    if reply.startswith(b"!"):
        raise QuadwalksError(" ".join(reply[1:].decode().split()))
    return reply.splitlines(keepends=True)


def _batch_size(rows: list[bytes]) -> int:
    """Return how many such models hide Dask's costs, and still leave work to share out."""
    sample = [json.loads(row)["seconds"] for row in rows[:: len(rows) // 50 + 1]]
    fitting = int(len(sample) * SLICE / 3 / max(sum(sample), 1e-6))
    return max(1, min(fitting, 4 * len(rows), _LARGEST_BATCH))


def _supply(
    client: Client,
    token: str,
    plan: Plan,
    jobs: Iterator[Job],
    record: Callable[[list[bytes]], None],
) -> None:
    packed, finished = pack(plan), queue.SimpleQueue["Future"]()
    running: dict[Future, list[Job]] = {}
    returned: deque[Job] = deque()
    size, threads, asked = 1, 1, -math.inf
    keys = (f"quadwalks-{token}-{k}" for k in itertools.count())
    try:
        while True:
            if time.monotonic() > asked + 2:  # workers come and go
                before, threads = threads, sum(client.nthreads().values())
                asked = time.monotonic()
                if before and not threads:
                    print("The scheduler has no worker: waiting for one.", file=sys.stderr)
            while len(running) < 2 * max(1, threads):
                batch = [returned.popleft() for _ in range(min(size, len(returned)))]
                batch += itertools.islice(jobs, size - len(batch))
                if not batch:
                    break
                request = pickle.dumps((packed, pickle.dumps(batch)))
                future = client.submit(deliver, token, request, key=next(keys), pure=False)
                running[future] = batch
                future.add_done_callback(finished.put)
            if not running:
                return
            try:
                future = finished.get(timeout=1)
            except queue.Empty:
                record([])
                continue
            batch = running.pop(future)
            rows = _collect(future, batch, plan)
            future.release()
            record(rows)
            returned.extend(batch[len(rows) :])
            size = _batch_size(rows)
    finally:
        for future in running:
            future.release()


def run(
    client: Client, plan: Plan, jobs: Iterator[Job], record: Callable[[list[bytes]], None]
) -> None:
    """Compute every job and pass its row to ``record`` once; that is called every second too."""
    from distributed.comm import CommClosedError

    token = uuid.uuid4().hex
    try:
        _supply(client, token, plan, jobs, record)
    except Exception as error:
        if client.status == "running" and not isinstance(error, CancelledError | CommClosedError):
            raise
        raise QuadwalksError(
            "the connection to the scheduler was lost: the rows so far are kept, "
            "and the same command resumes the survey"
        ) from None
    finally:
        if client.status == "running":
            with contextlib.suppress(Exception):
                client.run(dismiss, token, on_error="ignore")
