"""Many runs from a plan."""

from __future__ import annotations

import hashlib
import io
import json
import math
import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from ._errors import InputError, Interrupted
from ._files import Events, File, events_file, flags, is_frame, scenarios_file, simple, toml
from ._native import parameters
from ._process import NAME, command, tidy, warn
from ._progress import Progress
from ._results import Study, read_table

if TYPE_CHECKING:
    from pandas import DataFrame

Plan: TypeAlias = "File | Mapping[str, Any] | DataFrame"

JOURNAL = "runs.unfinished.csv"


def sweep(
    plan: Plan,
    *,
    events: Events | None = None,
    set: Mapping[str, Any] | None = None,
    metrics: Mapping[str, str] | None = None,
    out: File | None = None,
    report: bool = True,
    progress: bool | None = None,
    **options: Any,
) -> Study:
    """Runs every scenario of `plan`, as the command `sweep` does.

    The plan is a file, a dict with a file's keys, or a DataFrame with a row for each scenario. The
    results stay in the folder `out`, if one is named. Any other keyword is the flag of that name, such
    as `until=100`, `threads=2` or `fresh=True`.

    A run that fails has its `error` in `runs`, and gives a warning. Ctrl-C raises `Interrupted`, and
    the same call then goes on from the runs that had finished.
    """
    return _study("sweep", plan, events, out, report, progress, dict(options, set=set, metric=metrics))


def optimize(
    plan: Plan,
    *,
    events: Events | None = None,
    set: Mapping[str, Any] | None = None,
    metrics: Mapping[str, str] | None = None,
    out: File | None = None,
    report: bool = True,
    progress: bool | None = None,
    **options: Any,
) -> Study:
    """Searches the factors of `plan` for its goal, as the command `optimize` does.

    The winner is the result's `best`. If no scenario meets the constraints, its `factors` are None, and
    there is a warning. All else is as for `sweep`.
    """
    return _study("optimize", plan, events, out, report, progress, dict(options, set=set, metric=metrics))


def _plan_file(plan: Plan, scratch: Path) -> str:
    """Paths in a plan start at its folder, so those of one that is written here are made whole."""
    if isinstance(plan, (str, os.PathLike)):
        return os.fspath(plan)
    if not (isinstance(plan, Mapping) or is_frame(plan)):
        raise InputError(f"a plan is a path, a dict or a DataFrame, not a {type(plan).__name__}")

    def whole(level: Any) -> Any:
        level = simple(level)
        if isinstance(level, list):
            return list(map(whole, level))
        return os.path.abspath(level) if isinstance(level, str) and level and "input" not in parameters() else level

    keys: dict[str, Any] = dict(plan) if isinstance(plan, Mapping) else {"scenarios": plan}
    if keys.get("input") is not None:
        keys["input"] = events_file(keys["input"], scratch)
    if is_frame(table := keys.get("scenarios")):
        table = table.assign(input=table["input"].map(whole)) if "input" in table else table
        keys["scenarios"] = scenarios_file(table, scratch)
    elif isinstance(table, (str, os.PathLike)):
        keys["scenarios"] = os.path.abspath(table)
    if isinstance(factors := keys.get("factors"), Mapping) and "input" in factors:
        keys["factors"] = {**factors, "input": whole(factors["input"])}
    (scratch / "plan").write_text(toml(keys), encoding="utf-8")
    return str(scratch / "plan")


def _unfinished_folder(words: list[str], scratch: Path) -> Path:
    """Where a study waits after Ctrl-C. Its name comes from what was asked for."""
    digest = hashlib.sha256(tidy("\0".join(words), scratch).encode(errors="replace"))
    for file in sorted(scratch.iterdir()):
        digest.update(file.read_bytes().replace(json.dumps(str(scratch))[1:-1].encode(), b""))
    return Path(f"{NAME}-{digest.hexdigest()[:12]}.results").absolute()


class _Journal:
    """Follows the runs that a study has finished."""

    def __init__(self, folder: Path) -> None:
        self.path, self._read, self._lines = folder / JOURNAL, 0, 0

    def _expected(self) -> int | None:
        manifest = json.loads(self.path.with_name("manifest.json").read_bytes())
        if manifest["optimize"] or manifest["precision"]:
            return manifest["optimize"] and int(manifest["optimize"]["goal"]["budget"])
        levels = [factor["levels"] for factor in manifest["factors"]]
        counts = [len(each["list"]) if "list" in each else each.get("steps", {}).get("count", 1) for each in levels]
        if isinstance(design := manifest["design"], dict):
            return int(sum(design.values()) * manifest["replicas"])
        return int((math.prod(counts) if design == "product" else max(counts, default=1)) * manifest["replicas"])

    def show(self, line: Progress) -> None:
        if not line.is_due:
            return
        # The files come and go as the study begins and ends.
        with suppress(OSError):
            with self.path.open("rb") as file:
                file.seek(self._read)
                self._lines += file.read().count(b"\n")
                self._read = file.tell()
            done, expected = max(self._lines - 1, 0), None
            with suppress(LookupError, TypeError):
                expected = self._expected()
            line.show(f"{done} of {expected} runs" if expected else f"{done} runs", expected and done / expected)

    def runs(self) -> DataFrame | None:
        rows = self.path.read_bytes().rpartition(b"\n")[0] if self.path.exists() else b""
        return read_table(io.BytesIO(rows)).loc[:, :"error"] if rows else None


def _study(
    name: str,
    plan: Plan,
    events: Events | None,
    out: File | None,
    report: bool,
    progress: bool | None,
    options: dict[str, Any],
) -> Study:
    scratch, study = Path(tempfile.mkdtemp()), None
    folder = Path(out).absolute() if out is not None else scratch / "results"
    kept, journal = folder, _Journal(folder)
    try:
        # These change no result, so a study can go on under others.
        how = flags(**{key: options.pop(key, None) for key in ("threads", "fresh", "same_model")})
        words = [name, _plan_file(plan, scratch), *flags(**options)]
        if events is not None:
            words += flags(input=events_file(events, scratch))
        if out is None:
            kept = _unfinished_folder(words, scratch)
            if kept.exists():
                shutil.move(kept, folder)
        words += how + flags(out=folder, report=report and scratch / "report.html", independent=True)
        with Progress(progress) as line:
            ending = command(words, scratch, lambda _: journal.show(line))
        if ending.status == 1 and re.match(r"\d+ of \d+ runs? failed", ending.error):
            warn(ending.error.replace("; results has", "; `runs` has"))
        elif ending.status == 1 and ending.error.startswith("no scenario was found"):
            warn(f"{ending.error}; `best` has the `nearest`")
        elif ending.status != 0:
            raise ending.exception()
        study = Study(folder, scratch, ending.printed)
        weakref.finalize(study, shutil.rmtree, scratch, ignore_errors=True)
        return study
    except KeyboardInterrupt:
        interrupted = Interrupted(f"the finished runs are in {kept}, and the same call goes on from there")
        interrupted.partial = journal.runs()
        raise interrupted from None
    finally:
        if study is None:
            if out is None and (journal.runs() is not None or (folder / "runs.csv").exists()):
                shutil.move(folder, kept)
            shutil.rmtree(scratch, ignore_errors=True)
