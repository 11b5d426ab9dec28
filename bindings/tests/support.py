"""What `.ci/bindings` has built, and the command line to compare with."""

import json
import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
BUILT = Path(os.environ["CARGO_TARGET_DIR"]) / "debug"

PARCEL = {"count": 2**64 - 1, "time": 0.25, "to": [-3, 0.1], "speed": "Fast", "form": {"Circle": 1.5}, "note": "é"}


def native(line: str, *more: object, status: int = 0) -> str:
    """What the fixtures' program prints."""
    ran = subprocess.run([BUILT / "fixtures", *line.split(), *map(str, more)], capture_output=True, text=True)
    assert ran.returncode == status, ran.stderr
    return ran.stdout


def native_rows(line: str, *more: object) -> list[dict[str, Any]]:
    return [json.loads(row) for row in native(line, "--format=jsonl", *more).splitlines()]


def table(source: Any) -> pd.DataFrame:
    """With every digit, which pandas reads by default only since 3.1."""
    is_exact = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
    return pd.read_csv(source) if is_exact else pd.read_csv(source, float_precision="round_trip")


def interrupt_when(condition: Callable[[], bool]) -> None:
    """From a thread, which needs the GIL."""

    def wait() -> None:
        while not condition():
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=wait, daemon=True).start()
