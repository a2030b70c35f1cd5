"""Running a study's blocks on a Dask cluster."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from typing import Any

_QUEUED = 256  # blocks in the cluster's hands at once


def on_cluster(
    function: Callable[..., Any], arguments: Iterable[tuple[Any, ...]], scheduler: Any
) -> Iterator[Any]:
    """Each result in order. Dask reruns the blocks of a worker that dies, and they give the same numbers."""
    try:
        from distributed import Client
    except ImportError:
        raise ImportError("scheduler needs Dask: install this package with its [dask] extra") from None
    given = isinstance(scheduler, Client)
    with nullcontext(scheduler) if given else Client(scheduler, set_as_default=False, timeout=20) as client:
        waiting: deque[Any] = deque()
        for each in arguments:
            waiting.append(client.submit(function, *each, pure=False))
            if len(waiting) > _QUEUED:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
