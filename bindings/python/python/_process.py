"""The command line in a process of its own.

That process can be ended at any moment, and a crash of the model is not Python's.
"""

from __future__ import annotations

import contextlib
import os
import re
import subprocess
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ._errors import InputError, ModelError, ModelWarning
from ._progress import PERIOD

# It ends with its parent, whose pipe then closes. The workers that `isolate` starts run this text
# too, and have another use for their standard input.
SCRIPT = """
import _thread, importlib.machinery, importlib.util, os, signal, sys
signal.signal(signal.SIGINT, signal.SIG_DFL)
if os.environ.pop("DEVS_HAS_PARENT", None):
    _thread.start_new_thread(lambda: (os.read(0, 1), os._exit(130)), ())
name, library = sys.argv[1:3]
loader = importlib.machinery.ExtensionFileLoader(name, library)
module = importlib.util.module_from_spec(importlib.util.spec_from_loader(name, loader))
loader.exec_module(module)
os._exit(module.run_command(library, [name, *sys.argv[3:]]))
"""

PROGRESS = re.compile(r"^progress: \d+ s, (.*)\n", re.MULTILINE)
# A model that prints can make any amount, and the command's own words come last.
MOST_PRINTED = 100_000

NATIVE = sys.modules[f"{__package__}._native"]
NAME = NATIVE.__name__.rpartition(".")[2]
LIBRARY = os.path.abspath(NATIVE.__file__ or "")


def _build() -> tuple[int, int]:
    file = os.stat(LIBRARY)
    return file.st_size, file.st_mtime_ns


IMPORTED = _build()


def tidy(message: str, folder: Path) -> str:
    """Without the scratch `folder`, which means nothing to the reader."""
    return message.replace(f"{folder}{os.sep}", "")


def warn(message: str) -> None:
    """At the user's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ModelWarning, stacklevel=level)


@dataclass
class Ending:
    status: int
    error: str
    printed: str

    def exception(self) -> InputError | ModelError:
        if self.status == 2:
            return InputError(self.error)
        crash = f"the model crashed its process, as a stack overflow does (status {self.status})"
        return ModelError(self.error or crash)


def _tail(path: Path, size: int) -> str:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - size, 0))
        return file.read().decode(errors="replace")


def command(words: list[str], scratch: Path, poll: Callable[[str], None], patience: float = 0.0) -> Ending:
    """Runs the command, and passes on its notes. Meanwhile `poll` gets its last word of progress, if any.
    After Ctrl-C it is asked to end, and has `patience` seconds for that."""
    if _build() != IMPORTED:
        raise ImportError(f"{NAME} has been built again since it was imported; start Python again")
    output, errors = scratch / "stdout", scratch / "stderr"
    with output.open("wb") as printed, errors.open("wb") as said:
        with subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", SCRIPT, NAME, LIBRARY, *words],
            env=os.environ | {"DEVS_HAS_PARENT": "1"},
            stdin=subprocess.PIPE,
            stdout=printed,
            stderr=said,
            # Ctrl-C is for this process to handle.
            start_new_session=True,
        ) as process:
            try:
                while process.poll() is None:
                    try:
                        process.wait(PERIOD)
                    except subprocess.TimeoutExpired:
                        poll("".join(PROGRESS.findall(_tail(errors, 1000))[-1:]))
            except KeyboardInterrupt:
                if patience:
                    process.terminate()
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        process.wait(patience)
                raise
            finally:
                process.kill()
                process.wait()
    lines = tidy(errors.read_text(encoding="utf-8", errors="replace"), scratch)
    before, *rest = re.split(r"^error: (?!.*^error: )", lines, maxsplit=1, flags=re.MULTILINE | re.DOTALL)
    if process.returncode == 0:
        before, rest = lines, []
    for line in before.splitlines():
        if line.startswith("note: ") and "RUST_BACKTRACE" not in line:
            warn(line.removeprefix("note: "))
        elif not line.startswith(("done: ", "progress: ")):
            print(line, file=sys.stderr)
    return Ending(process.returncode, "".join(rest).partition("\n\n")[0].strip(), _tail(output, MOST_PRINTED))
