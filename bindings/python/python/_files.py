"""Python's values as the flags and the files that the command line reads."""

from __future__ import annotations

import csv
import dataclasses
import json
import math
import os
import sys
from collections.abc import Iterable, Mapping, Sequence, Set
from datetime import date, timedelta
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

from ._errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

Time: TypeAlias = "float | str | Decimal | Fraction | timedelta"
File: TypeAlias = "str | os.PathLike[str]"
Events: TypeAlias = "File | DataFrame | Mapping[str, Any] | Iterable[Mapping[str, Any] | Sequence[Any]]"

DEEPEST = 128


def is_frame(value: object) -> TypeGuard[DataFrame]:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def plain(value: Any) -> Any:
    """`value`, of none of JSON's types, as one that is nearer to them."""
    pandas = sys.modules.get("pandas")
    if pandas and (value is pandas.NA or value is pandas.NaT):
        return None
    # Their `tolist` gives a bare count of their unit.
    if type(value).__name__ in ("timedelta64", "datetime64"):
        import pandas as pd

        return pd.Series([value]).iloc[0]
    if isinstance(value, timedelta):
        micros = (value.days * 86_400 + value.seconds) * 10**6 + value.microseconds
        return Decimal(f"{micros * 1000 + getattr(value, 'nanoseconds', 0)}e-9")
    if isinstance(value, Fraction):
        return Decimal(value.numerator) / value.denominator
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Enum):
        return value.name
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if pandas and isinstance(value, pandas.Series) and value.index.inferred_type == "string":
        return value.to_dict()
    if getattr(getattr(value, "dtype", None), "kind", None) in ("m", "M"):
        return list(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, (Sequence, Set)):
        return list(value)
    raise InputError(f"a model cannot take a value of the type {type(value).__name__}")


def simple(value: Any, depth: int = 0) -> Any:
    """`value` in JSON's types and `Decimal` alone."""
    if depth > DEEPEST:
        raise InputError(f"a value may be nested {DEEPEST} deep")
    if value is None or isinstance(value, (str, int, float, Decimal)):
        return value
    if isinstance(value, Mapping):
        return {text(key): simple(field, depth + 1) for key, field in value.items()}
    if isinstance(value, (list, tuple)):
        return [simple(item, depth + 1) for item in value]
    return simple(plain(value), depth + 1)


def _number(number: float | Decimal) -> str:
    if not isinstance(number, int) and not math.isfinite(number):
        return "NaN" if math.isnan(number) else repr(float(number))
    return str(number) if isinstance(number, Decimal) else json.dumps(number)


def _json(value: Any) -> str:
    """Unlike `json.dumps`, it writes a `Decimal` as a number with all its digits."""
    if isinstance(value, dict):
        return "{" + ",".join(f"{_json(key)}:{_json(field)}" for key, field in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(_json, value)) + "]"
    if isinstance(value, (float, Decimal)):
        return _number(value) if math.isfinite(value) else f'"{_number(value)}"'
    return json.dumps(value, ensure_ascii=False)


def text(value: Any) -> str:
    """`value` as `--set` takes it."""
    value = simple(value)
    if value is None or isinstance(value, str):
        return value or ""
    return _number(value) if isinstance(value, (float, Decimal)) else _json(value)


def flags(**options: Any) -> list[str]:
    """A flag for each option that is given, and again for each entry of a dict or a list."""
    words = []
    for name, value in options.items():
        flag, value = "--" + name.replace("_", "-"), simple(value)
        if isinstance(value, dict):
            words += [f"{flag}={key}={text(field)}" for key, field in value.items()]
        elif isinstance(value, list):
            words += [f"{flag}={text(item)}" for item in value]
        elif value is not None and value is not False:
            words.append(flag if value is True else f"{flag}={text(value)}")
    return words


def _rows(frame: DataFrame) -> list[dict[Any, Any]]:
    """Each without its missing cells. An index that has a name is a column too."""
    if any(frame.index.names):
        frame = frame.reset_index()
    if not frame.columns.is_unique:
        raise InputError("two columns of the DataFrame have one name")
    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    return [{name: cell for name, cell in row.items() if cell is not None} for row in rows]


def events_file(events: Events, folder: Path) -> str:
    """The path of an input file with these events, which is written in `folder` if need be."""
    if isinstance(events, (str, os.PathLike)):
        return os.path.abspath(events)
    if not isinstance(events, Iterable):
        raise InputError(f"the events are a path, a DataFrame, a dict or a list, not {events!r}")
    if isinstance(events, Mapping):
        import pandas as pd

        events = pd.DataFrame({name: pd.Series(simple(cells), dtype=object) for name, cells in events.items()})
    rows: Iterable[Any] = _rows(events) if is_frame(events) else events
    path = folder / "events"
    with path.open("w", encoding="utf-8") as file:
        for row in map(simple, rows):
            if isinstance(row, list) and 2 <= len(row) <= 3:
                row = dict(zip(("time", "port", "value"), row))
            if not isinstance(row, dict):
                raise InputError(f"an event is a dict or (time, port, value), not {row!r}")
            file.write(_json(row) + "\n")
    return str(path)


def scenarios_file(frame: DataFrame, folder: Path) -> str:
    """The path of a table of scenarios, which is written in `folder`."""
    rows, path = _rows(frame), folder / "scenarios.csv"
    if {} in rows:
        raise InputError(f"scenario {rows.index({})} has no value at all; give it a `label`")
    names = [name for name in [*frame.index.names, *frame.columns] if name is not None]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(names)
        writer.writerows([text(row.get(name)) for name in names] for row in rows)
    return str(path)


def toml(plan: Mapping[str, Any]) -> str:
    """A plan's text. TOML has no None, for which a plan takes empty text."""

    def has_none(value: Any) -> bool:
        parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else []
        return any(part is None or has_none(part) for part in parts)

    def inline(value: Any, is_level: bool = False) -> str:
        if value is None or (is_level and has_none(value)):
            return _json(text(value))
        if isinstance(value, dict):
            return "{" + ", ".join(f"{_json(key)} = {inline(field)}" for key, field in value.items()) + "}"
        if isinstance(value, list):
            return "[" + ", ".join(inline(item, True) for item in value) + "]"
        return _number(value).lower() if isinstance(value, (float, Decimal)) else _json(value)

    keys = {key: value for key, value in simple(plan).items() if value is not None}
    if isinstance(keys.get("set"), dict):
        keys["set"] = {name: text(value) for name, value in keys["set"].items()}
    return "".join(f"{_json(key)} = {inline(value)}\n" for key, value in keys.items())
