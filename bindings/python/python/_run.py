"""One run."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ._errors import InputError, Interrupted, ModelError
from ._files import Events, Time, events_file, flags, text
from ._native import record_run
from ._process import tidy, warn
from ._progress import Progress
from ._results import Run


def run(
    events: Events | None = None,
    *,
    until: Time | None = None,
    seed: int | None = None,
    set: Mapping[str, Any] | None = None,
    classic: bool = False,
    views: str | Sequence[str] = (),
    every: Time | None = None,
    metrics: str | Sequence[str] | Mapping[str, str] = (),
    warmup: Time | None = None,
    report: bool = False,
    exact: bool = False,
    progress: bool | None = None,
    **options: Any,
) -> Run:
    """Runs the model once, as the command `run` does.

    `events` is an input file, a DataFrame or a dict with its columns, or a list of dicts or of
    (time, port, value). `set` changes parameters. `views` are paths to sample, on change or `every`
    period, with which `metrics` read their observations too. With `exact`, times come as `Decimal`. Any
    other keyword is the flag of that name, such as `origin="first"` or `threads=4`.

    Ctrl-C raises `Interrupted`, and a failure `ModelError`. Both hold the run so far, as `partial`.
    """
    try:
        last = float(text(until))
    except ValueError:
        last = math.inf
    with tempfile.TemporaryDirectory() as name, Progress(progress) as line:
        scratch = Path(name)
        words = flags(until=until, seed=seed, set=set, classic=classic, view=views, every=every)
        words += flags(warmup=warmup, report=report and scratch / "report.html", **options)
        if measures := flags(metric=metrics):
            words += measures + flags(metric_out=scratch / "metrics.csv")
        if events is not None:
            words.append(events_file(events, scratch))
        outputs, samples, end, notes, raised = record_run(
            words, exact, lambda date: line.show(f"date {date:g}", date / last if 0 < last < math.inf else None)
        )
        result = Run(outputs, samples, end, scratch)
    for note in notes:
        warn(tidy(note, scratch))
    if isinstance(raised, KeyboardInterrupt):
        raised = Interrupted(f"the run has reached date {end}; its results are this exception's `partial`")
    if isinstance(raised, (Interrupted, ModelError)):
        raised.partial = result
    if isinstance(raised, InputError):
        raised.args = (tidy(str(raised), scratch),)
    if raised is not None:
        raise raised
    return result
