"""The module's exceptions."""

from __future__ import annotations

from decimal import Decimal
from typing import Any


class _Placed(Exception):
    path: str | None
    """The path of the model at fault; for the top model, the name of its type."""
    date: float | Decimal | None
    """The clock's date."""

    def __init__(self, message: str, path: str | None = None, date: float | Decimal | None = None) -> None:
        super().__init__(message)
        self.path, self.date = path, date


class InputError(_Placed, ValueError):
    """An argument, a payload, a file or a plan was refused, and nothing has changed."""


class ModelError(_Placed, RuntimeError):
    """The model failed."""

    partial: Any = None
    """The results until then, if there are any."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has ended a run, a study or a search."""

    partial: Any = None
    """The `Run` up to the date that it had reached, a DataFrame of the study's finished runs, or the
    `Verification` so far; else None."""


class ModelWarning(UserWarning):
    """A note of the command line, or word of a study's runs that failed."""
