"""The one way in which heavy work is split, spread over the cores, reported and cancelled."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from .errors import StratalError
from .progress import SILENT, Progress

Result = TypeVar("Result")


def thread_count() -> int:
    """`STRATAL_THREADS` if it is set, and otherwise every core that this process may use."""
    if setting := os.environ.get("STRATAL_THREADS"):
        if not setting.isdecimal() or int(setting) < 1:
            raise StratalError(f"STRATAL_THREADS is {setting!r}; set it to a number from 1 up.")
        return int(setting)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_blocks(
    work: Callable[[int, int], Result], count: int, size: int, progress: Progress = SILENT
) -> list[Result]:
    """Call `work(start, stop)` on each block of `size` in `range(count)`; results are in order.

    The blocks do not depend on the number of threads, so neither does the result. `work` should
    release the GIL, and take a small fraction of a second so that Cancel is prompt. No block is
    still running when this returns or raises.
    """

    def run(start: int) -> Result:
        progress.check()
        return work(start, min(start + size, count))

    starts = range(0, count, size)
    results: list[Result] = []
    threads = min(thread_count(), len(starts))
    pool = ThreadPoolExecutor(threads, "stratal-block") if threads > 1 else None
    try:
        for result in pool.map(run, starts) if pool else map(run, starts):
            results.append(result)
            progress.update(len(results) / len(starts))
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
    return results
