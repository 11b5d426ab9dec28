"""`explore` and `verify`, against the command line."""

import io
import json
import math
import os
import pickle
import sys
from pathlib import Path

import pandas as pd
import py_depot
import py_ticker
import pytest
from support import interrupt_when, native

JOBS = "earliest,latest,port,value\n0,1,job,1\n1.5,3,job,2\n"
# Their orders are too many to search.
CROWD = [("0..20", "job", job) for job in range(20, 40)]


def test_an_exploration_equals_the_command() -> None:
    Path("jobs.csv").write_text(JOBS)
    checks = ["bays[0].held <= 2", "bays[0].held <= 1"]
    with pytest.warns(py_depot.ModelWarning, match="taken in one order"):
        found = py_depot.explore(pd.read_csv("jobs.csv"), checks=checks, views="bays[0].held")
    said = json.loads(native("depot explore jobs.csv --format json --view bays[0].held", *(f"--check={it}" for it in checks), status=3))
    for each in said["inputs"]:
        each["line"] -= 1
    assert found.data == said and not found.holds
    assert list(found.checks["verdict"]) == ["always", "sometimes"]
    assert (found.outputs["latest"].max(), found.views["last"].max()) == (4, math.inf)
    assert "<svg" in found.report.html


def test_ctrl_c_stops_an_exploration(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(sys, "stderr", shown := io.StringIO())
    interrupt_when(lambda: "searching" in shown.getvalue())
    with pytest.raises(py_ticker.Interrupted):
        py_ticker.explore(until=1e5, samples=1, set={"sleep": 10}, progress=True)
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


def test_an_exploration_holds_if_every_check_passes_in_a_whole_search() -> None:
    Path("jobs.csv").write_text(JOBS)
    assert py_depot.explore("jobs.csv", checks="possibly bays[0].held == 2").holds
    assert not py_depot.explore("jobs.csv", checks="always bays[0].held <= 2", samples=3).holds


@pytest.mark.parametrize("any_order", [False, True])
def test_a_verification_equals_the_command(any_order: bool) -> None:
    Path("jobs.csv").write_text(JOBS)
    checks = ["always bays[0].held <= 2", "never bays[0].held == 2", "possibly bays[0].held == 1"]
    pairs = [("bag", "done"), ("done", "bag"), ("got", "done")]
    found = py_depot.verify(pd.read_csv("jobs.csv"), checks=checks, time_between=pairs, set={"delay": 0.75}, any_order=any_order)
    flags = "".join(f" --time-between {first} {second}" for first, second in pairs) + " --any-order" * any_order
    said = native(f"depot verify jobs.csv --format json --set delay=0.75 --report page.html{flags}", *(f"--check={it}" for it in checks), status=3)
    assert found.data == json.loads(said) and found.report.html == Path("page.html").read_text()
    assert (found.holds, found.failure, list(found.checks["holds"])) == (False, None, [True, False, True])
    assert list(found.checks["trace"].fillna("")) == ["", "check-2", "check-3"]
    assert list(found.times["greatest"].fillna(-1)) == [0.75, math.inf, -1]
    assert list(found.traces["check-2"].query("kind == 'input' and port == 'job'")["time"])[-1] >= 1.5
    assert sorted(os.listdir()) == ["jobs.csv", "page.html"]


def test_a_counterexample_is_replayed_with_its_parameters_and_the_units_of_its_events() -> None:
    jobs = [("0..1", "job", 1), ("2..3", "job", 2)]
    found = py_depot.verify(jobs, checks="never bays[0].held == 2", set={"delay": 90}, unit="s", witnesses="kept")
    run = pickle.loads(pickle.dumps(found)).replay("check-1", views="bays[0].held")
    assert list(run.views["value"])[-1] == 2 and run.end == found.traces["check-1"]["time"].max()
    assert len(found.replay("check-1", until=200).outputs.query("port == 'done' and time >= 90")) == 2
    assert native("depot run --witness kept/check-1.json --unit s --view bays[0].held").endswith(",2\n")
    with pytest.raises(py_depot.InputError, match="check-1"):
        found.replay("check-2")


def test_a_failure_is_a_finding_whose_replay_fails() -> None:
    assert py_depot.verify([("1..2", "job", 1)]).holds is True
    found = py_depot.verify([("1..2", "job", 13)])
    with pytest.raises(py_depot.ModelError, match="unlucky") as replayed:
        found.replay("failure")
    assert (found.holds, found.failure.path, found.failure.date) == (False, "bays[0]", replayed.value.date)


def test_a_limit_leaves_open_what_was_not_decided() -> None:
    with pytest.warns(py_depot.ModelWarning, match="max-time"):
        found = py_depot.verify(CROWD, checks=["always bays[0].held <= 20", "possibly bays[0].held == 0"], max_time=0.3)
    assert found.holds is None and list(found.checks["holds"].isna()) == [True, False]


def test_what_cannot_be_verified_is_refused() -> None:
    with pytest.raises(py_ticker.InputError, match="not forkable"):
        py_ticker.verify()
    with pytest.raises(py_depot.InputError, match="hled"):
        py_depot.verify(checks="always bays[0].hled < 2")
    with pytest.raises(py_depot.InputError, match="list of pairs"):
        py_depot.verify(time_between=("bag", "done"))


def test_ctrl_c_stops_a_verification_after_its_progress_was_shown(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(sys, "stderr", shown := io.StringIO())
    interrupt_when(lambda: " states, " in shown.getvalue())
    with pytest.raises(py_depot.Interrupted) as stop:
        py_depot.verify(CROWD, max_time=60, progress=True)
    assert stop.value.partial.holds is None and stop.value.partial.data["states"] > 0
