"""Every state of all runs."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import InputError, Interrupted, ModelError
from ._files import Events, File, flags
from ._results import Run, frame
from ._run import run
from ._search import DECIDED, FINDINGS, Searched, search

if TYPE_CHECKING:
    from pandas import DataFrame

EVENT = ("step", "time", "path", "kind", "port", "value")


class Verification(Searched):
    """The results of `verify`. A check that does not hold is a finding, and so is a failure of the model."""

    def __init__(self, scratch: Path, status: int | None, witnesses: Path) -> None:
        super().__init__(scratch)
        self.holds: bool | None = status == 0 or None
        """Whether every check holds and no run fails; None if a limit has left that open."""
        if self.data["failure"] or any(check["holds"] is False for check in self.data["checks"]):
            self.holds = False
        found = {"failure": self.data["failure"] and self.data["failure"]["trace"]}
        found |= {f"check-{number}": it["trace"] for number, it in enumerate(self.data["checks"], 1)}
        for number, it in enumerate(self.data["times"], 1):
            found |= {f"time-{number}-least": it["shortest"], f"time-{number}-greatest": it["longest"]}
        self._traces = {name: trace for name, trace in found.items() if trace}
        self._witnesses = {
            name: {file.name: file.read_bytes() for file in witnesses.glob(f"{name}.*")} for name in self._traces
        }

    def _named(self, name: str) -> str | None:
        return name if name in self._traces else None

    @cached_property
    def checks(self) -> DataFrame:
        """A row for each check: its `statement`, whether it `holds`, and the name of its `trace` if it has one."""
        rows = self.data["checks"]
        columns = {name: [row[name] for row in rows] for name in ("statement", "holds")}
        columns["trace"] = [self._named(f"check-{number + 1}") for number in range(len(rows))]
        return frame(columns).astype({"holds": "boolean"})

    @cached_property
    def times(self) -> DataFrame:
        """A row for each `time_between`: `statement`, `decided`, `least`, `greatest`, and the names of
        the `shortest` and the `longest` trace. With no bound, `greatest` is infinite."""
        rows = self.data["times"]
        columns = {name: [row[name] for row in rows] for name in ("statement", "decided", "least", "greatest")}
        for name, end in (("shortest", "least"), ("longest", "greatest")):
            columns[name] = [self._named(f"time-{number + 1}-{end}") for number in range(len(rows))]
        return frame(columns).astype({"least": float, "greatest": float})

    @property
    def failure(self) -> ModelError | None:
        """How some run fails, if one does. Its trace has the name "failure"."""
        found = self.data["failure"]
        return ModelError(found["message"], found["path"], float(found["date"])) if found else None

    @cached_property
    def traces(self) -> dict[str, DataFrame]:
        """Each counterexample and example by its name: `step`, `time`, `path`, `kind`, `port` and `value`."""
        return {
            name: frame({key: [event[key] for event in trace["events"]] for key in EVENT}).astype({"time": float})
            for name, trace in self._traces.items()
        }

    def replay(self, trace: str, **options: Any) -> Run:
        """Runs the trace of this name, such as "check-1". The keywords are those of `run`, such as `views`."""
        if trace not in self._witnesses:
            raise InputError(f"there is no trace {trace!r}; there are {list(self._witnesses) or 'none'}")
        with tempfile.TemporaryDirectory() as folder:
            for name, content in self._witnesses[trace].items():
                Path(folder, name).write_bytes(content)
            return run(witness=Path(folder, f"{trace}.json"), **options)

    def __repr__(self) -> str:
        words = {True: "holds", False: "fails", None: "open"}
        lines = [f"<Verification of {self.data['model']}, {self.data['mode']}: {self.data['states']} states>"]
        lines += [f"{words[check['holds']]}: {check['statement']}" for check in self.data["checks"]]
        return "\n".join([*lines, *([f"a run fails: {self.failure}"] if self.failure else [])])


def verify(
    events: Events | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    checks: str | Sequence[str] = (),
    time_between: Iterable[tuple[str, str]] = (),
    classic: bool = False,
    any_order: bool = False,
    any_input_order: bool = False,
    seed: int = 0,
    max_time: float | None = None,
    max_memory: int | None = None,
    witnesses: File | None = None,
    report: bool = True,
    progress: bool | None = None,
    **options: Any,
) -> Verification:
    """Decides `checks` for every state of all runs, as the command `verify` does.

    `events` are as for `explore`. Each of `time_between` is two outputs, such as `("ask", "grant")`.
    `max_time` is in seconds and `max_memory` in megabytes; either gives what was decided until then,
    with a warning. The files for `run --witness` stay in the folder `witnesses`, if one is named. Any
    other keyword says how to read the events, as the flag of that name does.
    """
    words = flags(set=set, check=checks, classic=classic, any_order=any_order, any_input_order=any_input_order)
    words += flags(seed=seed, max_time=max_time, max_memory=max_memory, **options)
    for pair in time_between:
        if isinstance(pair, str) or len(pair) != 2:
            raise InputError(f'`time_between` is a list of pairs, such as [("ask", "grant")], and {pair!r} is none')
        words += ["--time-between", *pair]
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        folder = Path(witnesses or scratch / "witnesses")
        try:
            ending = search(["verify", *words, *flags(witnesses=folder)], scratch, events, report, progress)
        except Interrupted as stop:
            if (scratch / FINDINGS).exists():
                stop.partial = Verification(scratch, None, folder)
            raise
        if ending.status not in DECIDED:
            raise ending.exception()
        return Verification(scratch, ending.status, folder)
