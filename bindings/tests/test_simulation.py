"""The class `Simulation`."""

import copy
import dataclasses
import math
import multiprocessing
import os
import pickle
import signal
import threading
import time
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
import py_bare
import py_depot
import py_ticker
import pytest
from support import PARCEL, native_rows


def flat(outputs: list[tuple[float, str, Any]]) -> list[dict[str, Any]]:
    return [{"time": date, "port": port, **value} for date, port, value in outputs]


@pytest.mark.parametrize("classic", [False, True])
def test_a_run_in_pieces_equals_the_command(classic: bool) -> None:
    sim = py_ticker.Simulation(seed=7, classic=classic, threads=2)
    outputs = sim.step() + sim.run_before(5) + sim.run_to_output("tick") + sim.run_to_output(until=9) + sim.run_until(50)
    assert flat(outputs) == native_rows("ticker run --seed 7 --until 50" + " --classic" * classic)
    assert (sim.now, sim.observe("ticks"), sim.stopped) == (50, len(outputs), False)


def test_a_controller_answers_at_the_date_of_an_output() -> None:
    sim = py_depot.Simulation(set={"delay": 1.5})
    for job in range(3):
        sim.inject(sim.now, "job", job)
        assert sim.run_to_output("done") == [(1.5 * job, "bag", [1, False]), (1.5 * job + 1.5, "done", job)]
    assert (sim.run_to_output(), sim.step(), sim.next_event) == ([], None, math.inf)
    assert (sim.run_to_output(until=9), sim.now) == ([], 9)
    sim.inject(9, "job", 4)
    sim.run_before(10.5)
    sim.inject(10.5, "job", -1)
    assert sim.run_until(11) == [(10.5, "done", 4), (10.5, "bag", [1, True])]


def test_payloads_come_back_as_they_went_in_whatever_python_makes_them_of() -> None:
    fields = {**PARCEL, "count": np.uint64(2**64 - 1), "time": np.timedelta64(250, "ms"), "to": np.array([-3, 0.1])}
    sim = py_depot.Simulation()
    for parcel in (PARCEL, fields, dataclasses.make_dataclass("Parcel", PARCEL)(**PARCEL), pd.Series(PARCEL)):
        sim.inject(0, "put", parcel)
    assert sim.run_until(0) == [(0, "got", PARCEL)] * 4
    assert sim.observe("bays[*].held") == {"bays[0].held": 0, "bays[1].held": 0}
    assert (sim.observe("bays[1].load"), sim.observe("bays[0].first")) == ({"jobs": 0, "is_idle": True}, None)


def test_dates_can_be_exact() -> None:
    date, tick = Decimal("1234567890.123456789"), Decimal("1e-9")
    forms = [date, str(date), Fraction(date), pd.Timedelta(1234567890123456789)]
    sim = py_depot.Simulation(exact=True, set={"delay": date})
    for form in forms:
        sim.inject(form, "put", {**PARCEL, "time": form})
    sim.inject(timedelta(microseconds=1), "job", 1)
    outputs = sim.run_until(math.inf)
    assert [(at, value["time"]) for at, port, value in outputs if port == "got"] == [(date, date)] * 4
    assert (outputs[-1][0], sim.next_event) == (date + 1000 * tick, Decimal("Infinity"))


def test_a_float_that_the_simulation_gave_means_the_same_date() -> None:
    for ticks in range(100, 400, 50):
        sim = py_depot.Simulation()
        sim.inject(f"9000000000.000000{ticks}", "job", 1)
        assert len(sim.run_to_output(until=sim.next_event)) == 1
        sim.inject(sim.now, "job", 2)
        assert sim.step() == [] and sim.next_event == sim.now


LOOP: list[Any] = []
LOOP.append(LOOP)


@pytest.mark.parametrize(
    "call, part",
    [
        (lambda sim: sim.inject(3, "jbo", 1), "no input `jbo`"),
        (lambda sim: sim.inject(3, "job", 1.5), "takes a `i64`"),
        (lambda sim: sim.inject(3, "job", 2**200), "128 bits"),
        (lambda sim: sim.inject(3, "job", object()), "type object"),
        (lambda sim: sim.inject(3, "job", LOOP), "nested"),
        (lambda sim: sim.inject(3, "put", {**PARCEL, "colour": 1}), "`colour`"),
        (lambda sim: sim.inject(0.5, "job", 1), "is over"),
        (lambda sim: sim.inject(math.nan, "job", 1), "NaN"),
        (lambda sim: sim.run_until(-1), "negative"),
        (lambda sim: sim.run_until(0.25), "in the past"),
        (lambda sim: sim.run_until(None), "a time"),
        (lambda sim: sim.run_to_output("dne"), "no output `dne`"),
        (lambda sim: sim.observe("bays[0].hled"), "hled"),
        (lambda _: py_depot.Simulation(set={"dealy": 1}), "did you mean `delay`"),
    ],
)
def test_what_is_refused_changes_nothing(call: Any, part: str) -> None:
    sim = py_depot.Simulation()
    sim.inject(0, "job", 1)
    sim.run_until(0.5)
    with pytest.raises(py_depot.InputError, match=part):
        call(sim)
    assert sim.run_until(9) == [(1, "done", 1)]


def test_a_failure_and_a_bad_payload_have_the_path_and_the_date(capfd: pytest.CaptureFixture[str]) -> None:
    sim = py_depot.Simulation()
    sim.run_until(1)
    with pytest.raises(ValueError) as refusal:
        sim.inject(2, "job", "many")
    assert vars(refusal.value) == {"path": "Depot", "date": 1}
    sim.inject(2.5, "job", 13)
    with pytest.raises(py_depot.ModelError, match=r"unlucky #13 \(at src.depot.rs"):
        sim.run_until(9)
    with pytest.raises(py_depot.ModelError) as again:
        sim.step()
    sent = pickle.loads(pickle.dumps(again.value))
    assert (sent.path, sent.date) == ("bays[0]", 2.5)

    sim = py_depot.Simulation()
    sim.inject(0.5, "poison")
    with pytest.raises(py_depot.ModelError, match="poisoned") as unwritten:
        sim.run_until(1)
    assert (unwritten.value.path, unwritten.value.date) == ("Depot", 0.5)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda sim: pickle.loads(pickle.dumps(sim))])
def test_a_copy_goes_on_by_itself(duplicate: Any) -> None:
    ticker = py_ticker.Simulation(seed=3, exact=True, set={"sizes": [1, None], "name": "007", "panic_at": None})
    depot = py_depot.Simulation(classic=True, set={"bays": 3})
    depot.inject(4.5, "job", 1)
    depot.inject(20, "put", PARCEL)
    for sim in (ticker, depot):
        sim.run_until(5)
        other = duplicate(sim)
        outputs = other.run_until(30)
        assert (sim.now, len(outputs) > 1, sim.run_until(30)) == (5, True, outputs)


def test_a_model_that_cannot_be_copied_says_why() -> None:
    with pytest.raises(TypeError, match="derive `Clone`"):
        copy.copy(py_bare.Simulation())
    with pytest.raises(TypeError, match="`Serialize`"):
        pickle.dumps(py_bare.Simulation())


def interrupt_an_endless_run() -> None:
    sim = py_ticker.Simulation(set={"sleep": 1})
    sim.run_until(0)
    # This thread can only send the signal if the run lets go of the GIL.
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        sim.run_until(math.inf)
    other, end = pickle.loads(pickle.dumps(sim)), sim.now + 3
    whole = py_ticker.Simulation().run_until(end)
    assert sim.now > 0 and sim.run_until(end) == whole == other.run_until(end)


def test_ctrl_c_stops_a_long_run_and_loses_no_output() -> None:
    interrupt_an_endless_run()


def test_ctrl_c_stops_the_wait_for_an_output_that_never_comes() -> None:
    sim = py_ticker.Simulation(set={"is_quiet": True})
    threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        sim.run_to_output()
    assert sim.now > 0 and sim.run_until(sim.now + 5) == []


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_ctrl_c_also_works_in_a_process_that_was_forked_while_a_timer_ran() -> None:
    time.sleep(0.1)
    child = multiprocessing.get_context("fork").Process(target=interrupt_an_endless_run)
    py_ticker.Simulation(set={"sleep": 1}).run_until(10)
    child.start()
    child.join(30)
    child.kill()
    assert child.exitcode == 0
