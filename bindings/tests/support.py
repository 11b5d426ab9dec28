"""What `.ci/bindings` has built, and the command line to compare with."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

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
