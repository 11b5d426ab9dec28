"""FMUs under FMPy, against the native run."""

import ctypes
import json
import math
import random
import re
from pathlib import Path
from typing import Any

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu
from importer import Importer, Message, archive, unpacked
from support import PARCEL, native_rows


def native_depot(inputs: list[Message], flags: str = "") -> list[Message]:
    Path("jobs").write_text("".join(f"{date} {port} {job}\n" for date, port, (job,) in inputs))
    return [(row.pop("time"), row.pop("port"), tuple(row.values())) for row in native_rows(f"depot run jobs {flags}")]


def random_jobs(seed: int) -> list[Message]:
    """On a grid, so that many come together or meet the end of a delay."""
    rng = random.Random(seed)
    return [(date / 2, "job", (rng.randrange(3),)) for date in sorted(rng.choices(range(30), k=25))]


@pytest.mark.parametrize("name, can_roll_back", [("depot", True), ("ticker", True), ("bare", False)])
def test_fmpy_finds_it_valid_and_every_function_is_there(name: str, can_roll_back: bool) -> None:
    assert validate_fmu(archive(name)) == []
    importer = Importer(name)
    declared = re.findall(r"FMI3_Export \w+ +(\w+);", Path(fmpy.__file__).with_name("c-code").joinpath("fmi3Functions.h").read_text())
    assert len(declared) == 75 and [it for it in declared if not hasattr(importer.fmu.dll, it)] == []
    capabilities = importer.description.coSimulation
    assert capabilities.canGetAndSetFMUstate == capabilities.canSerializeFMUstate == can_roll_back


@pytest.mark.parametrize("events", [False, True])
def test_fmpys_loop_has_the_native_outputs_at_the_native_dates(events: bool) -> None:
    result = fmpy.simulate_fmu(
        archive("ticker"), stop_time=30, output_interval=7, start_values={"seed": 5, "x": 2}, use_event_mode=events, early_return_allowed=True
    )
    changes = result[1:][np.diff(result["tick.count"]) > 0]
    dates = [row["time"] for row in native_rows("ticker run --seed 5 --until 30")]
    assert list(changes["time"]) == list(changes["tick.time"]) == dates
    assert result["height"][-1] == native_rows("ticker run --seed 5 --set x=2 --until 30 --view height")[-1]["value"]


def test_with_fixed_steps_the_counters_and_held_values_are_the_native_ones() -> None:
    result = fmpy.simulate_fmu(archive("ticker"), stop_time=30, output_interval=2.5, start_values={"seed": 5})
    dates = [row["time"] for row in native_rows("ticker run --seed 5 --until 30")]
    assert list(result["time"]) == list(np.arange(13) * 2.5)
    for row in result[1:]:
        past = [date for date in dates if date <= row["time"]]
        assert (row["tick.count"], row["tick.time"]) == (len(past), past[-1])


@pytest.mark.parametrize("events", [False, True])
def test_a_table_of_held_values_and_counters_is_messages(events: bool) -> None:
    table = [(0, 5, 0), (2.25, 5, 2), (2.5, 7, 2), (4, 8, 3), (9, 8, 3)]
    inputs = [(0, 5), (2.25, 5), (2.25, 5), (2.5, 7), (4, 8)]
    for on_change, sent in ((True, inputs), (False, [inputs[at] for at in (1, 2, 4)])):
        result = fmpy.simulate_fmu(
            archive("depot"),
            input=np.array(table, dtype=[("time", float), ("job.value", np.int64), ("job.count", np.uint64)]),
            start_values={"job.on_change": on_change},
            stop_time=9,
            output_interval=0.7,
            use_event_mode=events,
            early_return_allowed=True,
        )
        done = [(date, job) for date, port, (job, *_) in native_depot([(at, "job", (job,)) for at, job in sent]) if port == "done"]
        changes = result[1:][np.diff(result["done.count"]) > 0]
        assert list(zip(changes["time"], changes["done.value"])) == list(dict(done).items())
        assert result["done.count"][-1] == len(done)


@pytest.mark.parametrize("early", [True, False])
@pytest.mark.parametrize("classic", [False, True])
def test_with_clocks_bags_and_ties_are_those_of_the_native_run(early: bool, classic: bool) -> None:
    for seed in range(10):
        jobs = random_jobs(seed)
        expected = native_depot(jobs, "--classic" * classic)
        assert Importer("depot", early=early, classic=classic).run(20, jobs) == expected
        assert classic or any(port == "bag" and fields[1] for _, port, fields in expected)


def test_a_bag_crosses_from_one_fmu_to_another_whole() -> None:
    sender, receiver = Importer("depot"), Importer("depot")
    sender.event([("job", (job,)) for job in (1, 2, 3)])
    receiver.event()
    sender.step(5)
    receiver.step(sender.time)
    heard, again = [], True
    while again:
        for _, _, fields in sender.ticks():
            receiver.send("job", fields)
        heard += receiver.ticks()
        again = sender.update() | receiver.update()
    assert heard + receiver.run(5) == [(1, "bag", (3, False)), *((2, "done", (job,)) for job in (1, 2, 3))]


def test_fields_have_their_types() -> None:
    depot = Importer("depot", delay=0.1, bays=2)
    names = ["value.count", "value.time", "to.0", "to.1", "speed", "form", "note"]
    assert depot.fields("put") == [f"put.{name}" for name in names]
    assert [depot.variables[it].type for it in depot.fields("got")] == "UInt64 Float64 Int64 Float64 Enumeration String String".split()
    values = (PARCEL["count"], 0.25, -3, 0.1, 2, '{"Circle":1.5}', '"é"')
    assert depot.event([("put", values), ("job", (4,))]) == [(0, "bag", (1, False)), (0, "got", values)]
    observed = [depot[name] for name in ("bays[0].load.jobs", "bays[0].load.is_idle", "bays[0].first", "desk.name")]
    assert observed == [1, False, 4, '<a> & "b"'] and math.isnan(depot["bays[1].first"])
    assert (depot.variables["seed"].start, depot.variables["fmu.seed"].type) == ('<a> & "b"', "UInt64")

    ticker = Importer("ticker", sizes="[2, null]", panic_at="9")
    ((_, _, (payload,)),) = ticker.run(1)
    assert json.loads(payload) == {"number": 1, "gap": 1} and ticker["height"] > 2


@pytest.mark.parametrize("start", [0, -3.3, 1.7e9])
def test_an_importer_that_follows_the_next_event_meets_each_however_large_its_times(start: float) -> None:
    ticker = Importer("ticker", early=False, start=start)
    ticker.event()
    for row in native_rows("ticker run --until 100"):
        assert ticker.interval() == (round(row["gap"] * 10**9), 10**9, 2) and ticker.interval()[2] == 1
        assert ticker.next_event is not None
        ticker.step(ticker.next_event)
        ticker["next_event"] = True
        assert ticker.needs_event and [date for date, _, _ in ticker.event()] == [start + row["time"]]


def test_rounding_does_not_add_up() -> None:
    depot = Importer("depot", False, True, 0, delay=1000, **{"job.count": 1})
    for step in range(10_000):
        assert depot["done.count"] == 0
        depot.fmu.doStep(step * 0.1, 0.1)
    assert (depot["done.count"], depot["done.time"]) == (1, 1000)


@pytest.mark.parametrize("name", ["depot", "ticker"])
def test_it_rolls_back_from_the_middle_of_a_bag_and_into_another_instance(name: str) -> None:
    importer = Importer(name)
    importer.event([("job", (job,)) for job in (1, 2, 3)] if name == "depot" else [])
    importer.step(5)
    importer.update()
    state, time = importer.fmu.getFMUState(), importer.time
    expected, saved = importer.run(9), importer.fmu.serializeFMUState(state)
    other = Importer(name)
    for each, its_state in ((importer, state), (importer, state), (other, other.fmu.deserializeFMUState(saved))):
        each.fmu.setFMUState(its_state)
        each.time = time
        assert each["time"] == time and each.run(9) == expected and len(expected) >= 2
    importer.fmu.freeFMUState(state)

    stranger = Importer("ticker" if name == "depot" else "depot")
    for damaged, part in ((saved[:-1], "damaged"), (b"x" + saved, "no state"), (saved, "is of the FMU")):
        with pytest.raises(FMICallException):
            stranger.fmu.deserializeFMUState(damaged)
        assert part in stranger.log[-1]


@pytest.mark.parametrize(
    "call, part",
    [
        (lambda it: it.event([("job", (13,))]), "`bays[0]` panicked at date 2.5: unlucky ##13"),
        (lambda it: it.event([("poison", ())]), "poisoned"),
        (lambda it: it.event([("put", (1, -1, 0, 0, 1, '"Dot"', "null"))]), "negative"),
        (lambda it: it.event([("put", (1, 1, 0, 0, 3, '"Dot"', "null"))]), "`put.speed`: 3 is none"),
        (lambda it: it.event([("put", (1, 1, 0, 0, 1, "Dot", "null"))]), "`put.form`: it is not JSON"),
        (lambda it: (it.__setitem__("job.count", 2**63), it.update()), "may only rise"),
        (lambda it: it.__setitem__("delay", 2), "not allowed in the mode Event"),
        (lambda it: it.__setitem__("done.value", 2), "no input"),
        (lambda it: it.fmu.getFloat64([9999]), "reference 9999"),
        (lambda it: it.fmu.getInt32([0]), "`time` is a Float64"),
        (lambda it: it.fmu.fmi3GetFloat64(it.fmu.component, None, 1, None, 1), "null"),
        (lambda it: it.fmu.doStep(2.5, 1), "not allowed"),
        (lambda it: (it.fmu.enterStepMode(), it.fmu.doStep(2, 1)), "the FMU is at 2.5"),
        (lambda it: (it.fmu.enterStepMode(), it.fmu.doStep(2.5, math.nan)), "NaN"),
        (lambda it: it.fmu.enterConfigurationMode(), "capability"),
    ],
)
def test_an_error_is_a_status_and_a_message_and_a_state_goes_on_from_it(call: Any, part: str, capfd: Any) -> None:
    depot = Importer("depot")
    depot.run(2.5)
    state = depot.fmu.getFMUState()
    with pytest.raises(FMICallException):
        call(depot)
    assert part in depot.log[-1] and capfd.readouterr().err == ""
    with pytest.raises(FMICallException):
        depot.update()
    depot.fmu.setFMUState(state)
    assert depot.run(9, [(3, "job", (1,))])[-1] == (4, "done", (1,))
    depot.fmu.reset()
    assert (depot["done.count"], depot["time"]) == (0, 0)
    depot.fmu.freeInstance()


def test_a_model_that_stops_asks_to_terminate_after_its_last_output() -> None:
    depot = Importer("depot")
    assert depot.event([("job", (-1,))]) == [(0, "bag", (1, False))] and depot.is_over
    table = np.array([(0, 0), (2.5, -1), (9, -1)], dtype=[("time", float), ("job.value", np.int64)])
    result = fmpy.simulate_fmu(archive("depot"), input=table, stop_time=9, early_return_allowed=True)
    assert (result["time"][-1], result["bag.count"][-1]) == (2.5, 1)


def test_observations_that_parameters_add_or_take_away_are_warned_of() -> None:
    assert "`bays[2].held`" in Importer("depot", bays=3).log[0]
    fewer = Importer("depot", bays=1)
    assert (fewer["bays[1].held"], fewer["bays[1].held"]) == (0, 0)
    assert fewer.log == ["fmi3GetUInt64: `bays[1].held` is absent from the model, and means nothing"] * 2


def test_a_description_of_another_build_is_refused() -> None:
    fmu = fmpy.fmi3.FMU3Slave(guid="depot-0", modelIdentifier="depot", unzipDirectory=unpacked("depot")[0].name)
    with pytest.raises(Exception, match="instantiate"):
        fmu.instantiate(logMessage=lambda *_: None)
    assert fmu.dll.fmi3Terminate(ctypes.c_void_p()) == 3
