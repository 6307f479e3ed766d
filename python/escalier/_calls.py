"""Options, progress and interruption: what every call into the library shares."""

import concurrent.futures
import functools
import math
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

from . import _memory, _native

T = TypeVar("T")

SETTINGS = frozenset(
    ["backend", "threads", "simd", "devices", "seed", "primes", "check", "prove", "precision"]
    + ["time_limit", "memory_limit", "checkpoint", "progress"]
)
#: Seconds that Ctrl-C or a time limit waits for the work to stop.
GRACE = 0.5


class Progress(NamedTuple):
    """The last matrix, and over Q how far the lifting is."""

    degree: int
    rows: int
    columns: int
    primes: int
    share_lifted: float
    seconds: float


class Bar:
    """One line on standard error that rewrites itself, in a terminal or a notebook."""

    def __init__(self) -> None:
        self.due = 0.1
        self.is_drawn = False

    def __call__(self, now: Progress) -> None:
        if now.seconds < self.due:
            return
        self.due, self.is_drawn = now.seconds + 0.1, True
        filled = "#" * round(20 * now.share_lifted)
        state = f"degree {now.degree}, {now.rows} x {now.columns}"
        if now.primes:
            state = f"[{filled:<20}] {now.share_lifted:.0%} lifted, {now.primes} primes"
        print(f"\r{now.seconds:7.1f} s  {state:<60}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self.is_drawn:
            print(file=sys.stderr)


def _spelt(value: object) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(str, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


@functools.cache
def _worker() -> concurrent.futures.ThreadPoolExecutor:
    return concurrent.futures.ThreadPoolExecutor(1, "escalier")


# A child has neither the parent's worker nor its OpenMP threads.
os.register_at_fork(after_in_child=_worker.cache_clear)


def _interruptibly(work: Callable[[_native.Call], T], call: _native.Call, seconds: float) -> T:
    """Signals reach Python's main thread only between its own steps, so that thread just waits.

    Any thread does if there is a time limit, which one long operation of GMP or FLINT would pass.
    """
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main and seconds == math.inf:
        return work(call)
    pool = _worker() if is_main else concurrent.futures.ThreadPoolExecutor(1, "escalier")
    future = pool.submit(work, call)
    deadline = time.monotonic() + seconds
    try:
        while concurrent.futures.wait([future], 0.1).not_done:
            if time.monotonic() > deadline:
                raise _native.LimitError("the time limit was reached")
    except BaseException:
        call.cancel()
        if concurrent.futures.wait([future], GRACE).not_done and is_main:
            _worker.cache_clear()  # It stops in its own time; the next call gets another.
        raise
    return future.result()


def perform(
    work: Callable[[_native.Call], T], options: Mapping[str, Any], symbols: Iterable[str] = ()
) -> tuple[T, _native.Report]:
    """Runs `work` under these options, and passes the library's warnings on.

    `symbols` came from SymPy, so no warning need say that they could be constants.
    """
    if unknown := options.keys() - SETTINGS:
        raise TypeError(
            f"unknown option {min(unknown)!r}; the options are {', '.join(sorted(SETTINGS))}"
        )
    given = {"memory_limit": _memory.default_limit(), **options}
    progress = given.pop("progress", None)
    show = Bar() if progress is True else progress
    settings = {key.replace("_", "-"): _spelt(v) for key, v in given.items() if v is not None}
    call = _native.Call(settings, (lambda *now: show(Progress(*now))) if show else None)
    try:
        value = _interruptibly(work, call, float(settings.get("time-limit", math.inf)))
    finally:
        if isinstance(show, Bar):
            show.close()
    report = call.report()
    needless = tuple(f'"{name}" is read as a variable' for name in symbols)
    for warning in dict.fromkeys([*call.file_warnings, *report.warnings]):
        if not warning.startswith(needless):
            warnings.warn(warning, stacklevel=4)
    return value, report
