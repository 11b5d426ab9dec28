from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, Generic, Literal, TypeVar, final, overload

from ._files import Time

_Date = TypeVar("_Date", float, Decimal)

@final
class Simulation(Generic[_Date]):
    """The model at date 0, to be stepped, given inputs and observed."""

    @overload
    def __new__(
        cls,
        *,
        seed: int = 0,
        set: Mapping[str, Any] | None = None,
        classic: bool = False,
        exact: Literal[False] = False,
        threads: int = 1,
        until: Time | None = None,
        warmup: Time | None = None,
        max_steps_per_date: int | None = None,
    ) -> Simulation[float]: ...
    @overload
    def __new__(
        cls,
        *,
        seed: int = 0,
        set: Mapping[str, Any] | None = None,
        classic: bool = False,
        exact: Literal[True],
        threads: int = 1,
        until: Time | None = None,
        warmup: Time | None = None,
        max_steps_per_date: int | None = None,
    ) -> Simulation[Decimal]: ...
    @property
    def now(self) -> _Date:
        """The clock's date."""

    @property
    def next_event(self) -> _Date:
        """The date of the next step, or infinity."""

    @property
    def stopped(self) -> bool:
        """Whether the model has stopped the run."""

    def inject(self, time: Time, port: str, value: Any = None) -> None:
        """Has `value` reach the input `port` at `time`."""

    def run_until(self, time: Time) -> list[tuple[_Date, str, Any]]:
        """Runs every event up to and including `time`, and gives the outputs."""

    def run_before(self, time: Time) -> list[tuple[_Date, str, Any]]:
        """Runs every event before `time`, and gives the outputs."""

    def run_to_output(self, port: str | None = None, until: Time | None = None) -> list[tuple[_Date, str, Any]]:
        """Runs until `port` sends, and at the latest to `until`. The date is not over then."""

    def step(self) -> list[tuple[_Date, str, Any]] | None:
        """Takes one step, and gives its outputs; or None if nothing is scheduled."""

    def observe(self, path: str) -> Any:
        """The value of the observation at `path`; with `*`, a dict by each member's path."""

    def __copy__(self) -> Simulation[_Date]: ...
    def __deepcopy__(self, memo: object) -> Simulation[_Date]: ...
    def __class_getitem__(cls, key: Any) -> Any: ...

def parameters() -> dict[str, Any]:
    """Each of the model's parameters, with its default."""

def record_run(
    arguments: list[str], exact: bool, progress: Callable[[float], None]
) -> tuple[dict[str, list[Any]], dict[str, list[Any]], float | Decimal, list[str], BaseException | None]: ...
