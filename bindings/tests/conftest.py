import os
import signal
from pathlib import Path

import pytest

# With it a panic is printed as well as raised.
os.environ.pop("RUST_BACKTRACE", None)
# A job in the background starts with Ctrl-C ignored, and the tests of it would wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
