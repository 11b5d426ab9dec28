import os
from pathlib import Path

import pytest

# With it a panic is printed as well as raised.
os.environ.pop("RUST_BACKTRACE", None)


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
