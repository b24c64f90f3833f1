"""A worker process: a point on each line of standard input, its row on a line of standard output."""

import json
import os
import sys
from queue import SimpleQueue
from threading import Thread

from strategic_servers.sweeps.grid import Point
from strategic_servers.sweeps.rows import Settings, solve


def main() -> None:
    requests: SimpleQueue[str] = SimpleQueue()

    def listen() -> None:
        for line in sys.stdin:
            requests.put(line)
        # However the parent ended, its end of the pipe has closed. Stop, even in the middle of a point.
        os._exit(0)

    Thread(target=listen, daemon=True).start()
    answers, sys.stdout = sys.stdout, sys.stderr
    while True:
        point, settings = json.loads(requests.get())
        row = json.dumps(solve(Point(*point), Settings(*settings)))
        try:
            print(row, file=answers, flush=True)
        except BrokenPipeError:
            os._exit(0)


if __name__ == "__main__":
    main()
