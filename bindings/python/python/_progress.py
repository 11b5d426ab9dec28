"""One line that shows how far a long call has come."""

from __future__ import annotations

import math
import sys
import time

WIDTH = 30
# In seconds: before the first line, and between two.
DELAY, PERIOD = 0.5, 0.2


class Progress:
    """With None for `is_wanted`, it shows in a terminal or a notebook, and nowhere else."""

    def __init__(self, is_wanted: bool | None) -> None:
        if is_wanted is None:
            is_wanted = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._start = time.monotonic()
        self._due = self._start + DELAY if is_wanted else math.inf
        self._length = 0

    @property
    def is_due(self) -> bool:
        return time.monotonic() >= self._due

    def show(self, words: str, share: float | None = None) -> None:
        if not self.is_due:
            return
        self._due = time.monotonic() + PERIOD
        bar = "" if share is None else f"[{'#' * int(WIDTH * min(share, 1)):{WIDTH}}] "
        line = f"{bar}{words}, {time.monotonic() - self._start:.0f} s".ljust(self._length)
        print("\r" + line, end="", file=sys.stderr, flush=True)
        self._length = len(line)

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        if self._length:
            print("\r" + " " * self._length + "\r", end="", file=sys.stderr, flush=True)
