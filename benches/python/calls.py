#!/usr/bin/env python3
"""What a call of the Python module costs, on the two small models of the bindings' tests.

It builds them in the default release profile. With `--tiny` it imports them as they are, and only
checks its counts.
"""

import importlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
MODULES = ("py_ticker", "py_depot")
ROUNDS = 9


def build(folder: Path) -> None:
    project, target = ROOT / "bindings/tests", Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).absolute()
    shutil.copy(ROOT / "Cargo.lock", project)
    command = ["cargo", "build", "--release", f"--target-dir={target}", *(f"--example={name}" for name in MODULES)]
    subprocess.run(command, cwd=project, env=os.environ | {"PYO3_BUILD_EXTENSION_MODULE": "1"}, check=True)
    for name in MODULES:
        shutil.copy(target / f"release/examples/lib{name}.so", folder / f"{name}.so")


def quiet(ticker: Any, _: Any, calls: int) -> None:
    """`run_until`, with an event and no output"""
    sim = ticker.Simulation(set={"is_quiet": True})
    for date in range(calls):
        sim.run_until(date)
    assert 0.9 < sim.observe("ticks") / calls < 1.1


def sending(ticker: Any, _: Any, calls: int) -> None:
    """`run_until`, with an event and its output of two fields"""
    sim, outputs = ticker.Simulation(), 0
    for date in range(calls):
        outputs += len(sim.run_until(date))
    assert outputs == sim.observe("ticks") > 0.9 * calls


def control(_: Any, depot: Any, calls: int) -> None:
    """a controller's turn: `inject`, `run_to_output` and `observe`"""
    sim = depot.Simulation()
    for _ in range(calls):
        sim.inject(sim.now, "job", 1)
        sim.run_to_output("done")
        sim.observe("bays[0].held")
    assert sim.now == calls


def rows(ticker: Any, _: Any, calls: int) -> None:
    """`run`, for each row of its DataFrame"""
    assert 0.9 < len(ticker.run(until=calls, progress=False).outputs) / calls < 1.1


def measure(calls: int) -> None:
    ticker, depot = map(importlib.import_module, MODULES)
    print("| From Python | ns each | millions a second |\n|---|--:|--:|")
    for work in (quiet, sending, control, rows):
        seconds = []
        for _ in range(ROUNDS):
            start = time.process_time()
            work(ticker, depot, calls)
            seconds.append((time.process_time() - start) / calls)
        print(f"| {work.__doc__} | {min(seconds) * 1e9:.0f} | {1e-6 / min(seconds):.2f} |")


if __name__ == "__main__":
    if sys.argv[1:] == ["--tiny"]:
        measure(500)
    else:
        with tempfile.TemporaryDirectory() as name:
            build(Path(name))
            sys.path.insert(0, name)
            measure(300_000)
