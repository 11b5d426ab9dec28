"""What the commands give."""

from __future__ import annotations

import html
import io
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._files import File
from ._native import parameters

if TYPE_CHECKING:
    from pandas import DataFrame

# The apostrophe that keeps a spreadsheet from taking text for a formula.
GUARD = re.compile(r"^'(?='* *[=+\-@\t\r])(?!'*[+-][\d.]+(e[+-]?\d+)?$)", re.IGNORECASE)


def frame(columns: Mapping[str, list[Any]]) -> DataFrame:
    import pandas as pd

    def column(cells: list[Any]) -> Any:
        series = pd.Series(cells)
        # Beside a float or a gap, pandas makes floats of integers.
        is_large = series.dtype == float and (series.abs() >= 2**53).any()
        is_rounded = is_large and any(isinstance(cell, int) and abs(cell) > 2**53 for cell in cells)
        return pd.Series(cells, dtype=object) if is_rounded else series

    return pd.DataFrame({name: column(cells) for name, cells in columns.items()})


def read_table(path: Any) -> DataFrame:
    """A CSV file of a study, with every digit of its numbers, and its text as text."""
    import pandas as pd

    defaults = {"label": "", "input": "", **parameters()}
    factors = [name for name, default in defaults.items() if isinstance(default, str)]
    texts = ["error", "metric", "path", *factors, *(f"factor.{name}" for name in factors)]
    # Before 3.1, pandas may miss a float's last digit unless it is told not to. Since then it warns if it is told.
    is_exact = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
    precision: dict[str, Any] = {} if is_exact else {"float_precision": "round_trip"}
    table: DataFrame = pd.read_csv(
        path, dtype=dict.fromkeys(texts, str), keep_default_na=False, na_values=[""], low_memory=False, **precision
    )
    for name in table.select_dtypes(exclude=["number", "bool"]):
        if table[name].astype(str).str.startswith("'").any():
            table[name] = table[name].map(lambda cell: GUARD.sub("", cell) if isinstance(cell, str) else cell)
    return table


@dataclass(frozen=True)
class Report:
    """One page of HTML, which a notebook shows."""

    html: str = field(repr=False)

    def save(self, path: File) -> None:
        """Writes the page."""
        Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        # In a frame, its styles stay its own.
        style = "width: 100%; height: 80vh; border: 0; background: white"
        return f'<iframe title="Report" sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'


class Reported:
    def __init__(self, page: Path) -> None:
        self._report = Report(page.read_text(encoding="utf-8")) if page.exists() else None

    @property
    def report(self) -> Report:
        """The page that the flag `--report` writes."""
        if self._report is None:
            raise ValueError("there is no report; ask for one with `report=True`")
        return self._report


class Run(Reported):
    """The results of `run`."""

    def __init__(
        self,
        outputs: Mapping[str, list[Any]],
        views: Mapping[str, list[Any]],
        end: float | Decimal,
        scratch: Path,
    ) -> None:
        super().__init__(scratch / "report.html")
        self._outputs, self._views, metrics = outputs, views, scratch / "metrics.csv"
        self._metrics = metrics.read_bytes() if metrics.exists() else b"metric,value\n"
        self.end = end
        """The date at which it ended."""

    @cached_property
    def outputs(self) -> DataFrame:
        """A row for each output: `time`, `port`, and the payload's fields."""
        return frame(self._outputs)

    @cached_property
    def views(self) -> DataFrame:
        """A row for each sample: `time`, `path` and `value`."""
        return frame(self._views)

    @cached_property
    def metrics(self) -> DataFrame:
        """A row for each metric, and for each of its groups: `metric`, the groups, and `value`."""
        return read_table(io.BytesIO(self._metrics)).astype({"value": float})

    def __repr__(self) -> str:
        return f"<Run until {self.end}: {len(self._outputs['time'])} outputs, {len(self._views['time'])} samples>"


class Study(Reported):
    """The results of `sweep` or `optimize`."""

    def __init__(self, folder: Path, scratch: Path, text: str) -> None:
        super().__init__(scratch / "report.html")
        self.text = text
        """What the command prints: its table, its verdicts on targets, and any warm-up that it suggests."""
        self.folder = folder
        """Where its files are. Unless `out` named it, it lasts only as long as this object."""
        self.tables = {path.stem: read_table(path) for path in sorted(folder.glob("*.csv"))}
        """Each CSV file of the folder, by its name: also `differences`, `groups` and `group_summary`."""
        self.runs: DataFrame = self.tables["runs"]
        """A row for each run: `scenario`, `replica`, `seed`, the factors, the metrics and `error`."""
        self.summary: DataFrame = self.tables["summary"]
        """A row for each scenario and metric, with its mean and its interval."""
        best = folder / "best.json"
        self.best: dict[str, Any] = json.loads(best.read_bytes()) if best.exists() else {}
        """The winner of `optimize`: its `factors`, and what the `search` and the fresh seeds `confirmed`."""

    @cached_property
    def outputs(self) -> dict[str, DataFrame]:
        """For each port of the plan's `outputs`, its messages: `scenario`, `replica`, the factors, `time`, the fields."""
        return {path.stem: read_table(path).astype({"time": float}) for path in sorted(self.folder.glob("outputs/*.csv"))}

    @cached_property
    def views(self) -> DataFrame:
        """The plan's `views` in every run: `scenario`, `replica`, `time`, `path` and `value`."""
        import pandas as pd

        names = ["scenario", "replica"]
        files = {tuple(map(int, path.stem.split("-"))): path for path in self.folder.glob("views/*.csv")}
        if not files:
            return pd.DataFrame(columns=[*names, "time", "path", "value"])
        tables = pd.concat({run: read_table(files[run]) for run in sorted(files)}, names=names)
        return tables.reset_index(names).reset_index(drop=True).astype({"time": float})

    def __repr__(self) -> str:
        return f"<Study of {len(self.runs)} runs>\n{self.text.rstrip()}"
