"""What `explore` and `verify` share."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from ._errors import Interrupted
from ._files import Events, events_file, flags
from ._process import Ending, command, warn
from ._progress import Progress
from ._results import Reported

# The statuses of a search that ended, whatever became of its checks.
DECIDED = (0, 3, 4)
FINDINGS = "findings.json"
# After Ctrl-C, the seconds in which `verify` may write what it has decided.
PATIENCE = 10.0


class Searched(Reported):
    def __init__(self, scratch: Path) -> None:
        super().__init__(scratch / "report.html")
        self.data: dict[str, Any] = json.loads((scratch / FINDINGS).read_bytes())
        """All that `--format json` writes."""


def search(words: list[str], scratch: Path, events: Events | None, report: bool, progress: bool | None) -> Ending:
    """Runs the command, which leaves its findings and its page in `scratch`."""
    words = words + flags(out=scratch / FINDINGS, report=report and scratch / "report.html")
    if events is not None:
        words.append(events_file(events, scratch))
    try:
        with Progress(progress) as line:
            ending = command(words, scratch, lambda told: line.show(told or "searching"), PATIENCE)
    except KeyboardInterrupt:
        raise Interrupted("the search has been stopped") from None
    if ending.status in DECIDED and (stop := json.loads((scratch / FINDINGS).read_bytes())["stopped"]):
        warn(stop)
    return ending
