"""Every history that uncertain input times allow."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import ModelError
from ._files import Events, Time, flags
from ._search import DECIDED, FINDINGS, Searched, search

if TYPE_CHECKING:
    from pandas import DataFrame


class Exploration(Searched):
    """The results of `explore`. A check that does not hold is a finding, and no exception."""

    def __init__(self, scratch: Path, status: int) -> None:
        super().__init__(scratch)
        self.holds: bool = status == 0 and self.data["exhaustive"] and self.data["stopped"] is None
        """Whether the search was whole, and every check passes."""

    @staticmethod
    def _table(rows: list[dict[str, Any]], names: list[str], times: list[str]) -> DataFrame:
        import pandas as pd

        table = pd.DataFrame(rows) if rows else pd.DataFrame(columns=[*names, *times])
        # In JSON a date that never comes is null.
        return table.astype(dict.fromkeys(times, float)).fillna(dict.fromkeys(times, math.inf))

    @cached_property
    def checks(self) -> DataFrame:
        """A row for each check: its `statement`, its `verdict`, and input dates on which it `holds` and `fails`."""
        return self._table(self.data["checks"], ["statement", "verdict", "holds", "fails"], [])

    @cached_property
    def views(self) -> DataFrame:
        """A row for each band of an observation: `path`, its `first` and `last` date, and its possible `values`."""
        bands = [{"path": view["path"], **band} for view in self.data["views"] for band in view["bands"]]
        return self._table(bands, ["path", "values"], ["first", "last"])

    @cached_property
    def outputs(self) -> DataFrame:
        """A row for each output that can come: its `earliest` and `latest` date, and the `output`."""
        return self._table(self.data["outputs"], ["output"], ["earliest", "latest"])

    def __repr__(self) -> str:
        verdicts = "".join(f"\n{check['verdict']}: {check['statement']}" for check in self.data["checks"])
        return f"<Exploration of {self.data['model']}>{verdicts}"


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
) -> Exploration:
    """Finds every history that the events allow, as the command `explore` does.

    `events` are as for `run`, with a time such as "5..6", or the columns `earliest` and `latest`. Any
    other keyword is the flag of that name, such as `samples=100` or `max_branches=10**6`.

    A limit raises `ModelError`, which holds the findings up to its date as `partial`.
    """
    words = flags(until=until, set=set, check=checks, view=views, **options)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        ending = search(["explore", *words], scratch, events, report, progress)
        if ending.status in DECIDED:
            return Exploration(scratch, ending.status)
        error = ending.exception()
        if isinstance(error, ModelError) and (scratch / FINDINGS).exists():
            error.partial = Exploration(scratch, ending.status)
        raise error
