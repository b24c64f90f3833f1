"""Solving points on this machine's cores.

Each thread of a pool drives one worker process over pipes. `ProcessPoolExecutor` would not do: it imports
the user's script again, fails every pending point when one worker dies, and leaves its workers
behind when it is killed.
"""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from queue import LifoQueue
from threading import Lock

from strategic_servers.sweeps.grid import Point
from strategic_servers.sweeps.rows import Row, Settings

MAX_WORKERS = 1024

Submit = Callable[[Point, Settings], Future[Row]]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_pool(size: int) -> Iterator[Submit]:
    """A function that submits a point. No worker outlives the block."""
    workers = [_Worker() for _ in range(size)]
    free: LifoQueue[_Worker] = LifoQueue()
    for worker in workers:
        free.put(worker)

    def solve(point: Point, settings: Settings) -> Row:
        worker = free.get()
        try:
            return worker.solve(point, settings)
        finally:
            free.put(worker)

    with ThreadPoolExecutor(size) as threads:
        try:
            yield lambda point, settings: threads.submit(solve, point, settings)
        finally:
            for worker in workers:
                worker.dismiss()
            threads.shutdown(cancel_futures=True)
            for worker in workers:
                worker.bury()


class _Worker:
    """A process that is started when first needed, and again after it dies."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._dismissed = False
        self._guard = Lock()

    def solve(self, point: Point, settings: Settings) -> Row:
        with self._guard:
            if self._dismissed:
                raise ChildProcessError("the sweep has ended")
            process = self._process = self._process or _start()
        assert process.stdin and process.stdout
        with suppress(OSError, ValueError):
            process.stdin.write(json.dumps([point, settings]).encode() + b"\n")
            process.stdin.flush()
            row: Row = json.loads(process.stdout.readline())
            return row
        self.bury()
        raise ChildProcessError(f"the worker died with exit status {process.returncode}")

    def dismiss(self) -> None:
        with self._guard:
            self._dismissed = True
            if self._process:
                self._process.kill()

    def bury(self) -> None:
        with self._guard:
            process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.kill()
            process.wait()


def _start() -> "subprocess.Popen[bytes]":
    # The worker imports what this process would. In a session of its own, it is spared the
    # terminal's Ctrl-C, which is for the parent to act on.
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "strategic_servers.sweeps.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        start_new_session=True,
    )
