"""An importer that knows clocks, on FMPy's bindings of the C functions."""

import functools
import tempfile
from collections.abc import Sequence
from ctypes import c_int
from typing import Any

import fmpy
from support import BUILT

# The time, the port, and its fields in order.
Message = tuple[float, str, tuple[Any, ...]]


def archive(name: str) -> str:
    return str(BUILT / "examples" / f"{name}.fmu")


@functools.cache
def unpacked(name: str) -> tuple[tempfile.TemporaryDirectory[str], Any]:
    folder = tempfile.TemporaryDirectory()
    fmpy.extract(archive(name), folder.name)
    return folder, fmpy.read_model_description(folder.name)


class Importer:
    def __init__(self, name: str, events: bool = True, early: bool = True, start: float = 0, **parameters: Any) -> None:
        folder, self.description = unpacked(name)
        self.variables = {variable.name: variable for variable in self.description.modelVariables}
        self.log: list[str] = []
        self.fmu = fmpy.instantiate_fmu(
            folder.name,
            self.description,
            event_mode_used=events,
            early_return_allowed=early,
            logger=lambda *said: self.log.append(said[-1].decode()),
        )
        self.time, self.next_event, self.is_over = start, None, False
        for key, value in parameters.items():
            self[key] = value
        self.fmu.enterInitializationMode(startTime=start)
        self.fmu.exitInitializationMode()

    def _function(self, verb: str, name: str) -> Any:
        return getattr(self.fmu, verb + self.variables[name].type.replace("Enumeration", "Int64"))

    def __getitem__(self, name: str) -> Any:
        return self._function("get", name)([self.variables[name].valueReference])[0]

    def __setitem__(self, name: str, value: Any) -> None:
        self._function("set", name)([self.variables[name].valueReference], [value])

    def fields(self, port: str) -> list[str]:
        own = {f"{port}.{key}" for key in ("count", "time", "on_change")}
        return [name for name in self.variables if name.startswith(f"{port}.") and name not in own]

    def ticks(self) -> list[Message]:
        ports = [name for name, it in self.variables.items() if it.type == "Clock" and it.causality == "output"]
        return [(self[f"{port}.time"], port, tuple(self[it] for it in self.fields(port))) for port in ports if self[port]]

    def send(self, port: str, values: tuple[Any, ...]) -> None:
        self[port] = True
        for name, value in zip(self.fields(port), values, strict=True):
            self[name] = value

    def update(self) -> bool:
        again, self.is_over, _, _, is_known, next_event = self.fmu.updateDiscreteStates()
        self.next_event = next_event if is_known else None
        return bool(again)

    def event(self, inputs: Sequence[tuple[str, tuple[Any, ...]]] = ()) -> list[Message]:
        """The rest of Event Mode, with one input in each instant."""
        outputs, waiting = [], list(inputs)
        while True:
            outputs += self.ticks()
            if waiting:
                self.send(*waiting.pop(0))
            if not self.update() and not waiting:
                return outputs

    def step(self, end: float) -> None:
        """From Event Mode to Event Mode."""
        self.fmu.enterStepMode()
        self.needs_event, _, self.was_early, self.time = self.fmu.doStep(self.time, end - self.time)
        self.fmu.enterEventMode()

    def run(self, end: float, inputs: Sequence[Message] = ()) -> list[Message]:
        outputs = []
        for date in sorted({date for date, _, _ in inputs} | {end}):
            while self.time < date and not self.is_over:
                outputs += self.event()
                self.step(date)
                self.time = self.time if self.was_early else date
            outputs += self.event([(port, values) for at, port, values in inputs if at == date])
        return outputs

    def interval(self) -> tuple[int, int, int]:
        """The countdown clock's counter, resolution and qualifier."""
        types = fmpy.fmi3
        reference = (types.fmi3ValueReference * 1)(self.variables["next_event"].valueReference)
        answers = (types.fmi3UInt64 * 1)(), (types.fmi3UInt64 * 1)(), (c_int * 1)()
        self.fmu.fmi3GetIntervalFraction(self.fmu.component, reference, 1, *answers)
        return answers[0][0], answers[1][0], answers[2][0]
