"""Every history that uncertain input times allow."""

from __future__ import annotations

import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ._errors import ModelError
from ._files import Events, Time, events_file, flags
from ._process import command
from ._progress import Progress
from ._results import Findings

# The statuses of a search that ended, whatever became of its checks.
DECIDED = (0, 3, 4)


def explore(
    events: Events | None = None,
    *,
    until: Time | None = None,
    set: Mapping[str, Any] | None = None,
    checks: str | Sequence[str] = (),
    views: str | Sequence[str] = (),
    report: bool = True,
    progress: bool | None = None,
    **options: Any,
) -> Findings:
    """Finds every history that the events allow, as the command `explore` does.

    `events` are as for `run`, with a time such as "5..6", or the columns `earliest` and `latest`. Any
    other keyword is the flag of that name, such as `samples=100` or `max_branches=10**6`.

    A limit raises `ModelError`, which holds the findings up to its date as `partial`.
    """
    words = flags(until=until, set=set, check=checks, view=views, **options)
    return _search("explore", words, events, report, progress)


def _search(name: str, words: list[str], events: Events | None, report: bool, progress: bool | None) -> Findings:
    with tempfile.TemporaryDirectory() as folder, Progress(progress) as line:
        scratch = Path(folder)
        words = [name, *words, *flags(out=scratch / "findings.json", report=report and scratch / "report.html")]
        if events is not None:
            words.append(events_file(events, scratch))
        ending = command(words, scratch, lambda: line.show("searching"))
        if ending.status in DECIDED:
            return Findings(scratch)
        error = ending.exception()
        if isinstance(error, ModelError) and (scratch / "findings.json").exists():
            error.partial = Findings(scratch)
        raise error
