"""`run`, `sweep` and `optimize`, against the command line."""

import html
import io
import json
import os
import re
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import py_depot
import py_ticker
import pytest
from pandas.testing import assert_frame_equal
from support import PARCEL, interrupt_when, native, table

PLAN = {
    "until": 20,
    "replicas": 3,
    "views": ["ticks"],
    "set": {"panic_at": None},
    "factors": {"x": np.array([0.1, 0.7]), "name": ["007", "NA", "=1"], "sizes": [[1, None], []]},
    "metrics": {"gap": "mean(tick.gap)", "height": "mean(height)"},
}
PLAN_FILE = """until = 20\nreplicas = 3\nviews = ["ticks"]
    [factors]\nx = [0.1, 0.7]\nname = ["007", "NA", "=1"]\nsizes = ["[1,null]", []]
    [metrics]\ngap = "mean(tick.gap)"\nheight = "mean(height)"\n"""
SLOW = {"until": 20, "replicas": 40, "set": {"sleep": 2}, "metrics": {"gap": "mean(tick.gap)"}}


def test_every_command_that_gives_results_is_a_function() -> None:
    commands = re.findall(r"^  (\w+)  ", native("depot --help").partition("Options:")[0], re.MULTILINE)
    assert set(commands) - set(py_depot.__all__) == {"describe", "graph", "serve", "help"}


def test_a_run_equals_the_command() -> None:
    run = py_ticker.run(until=30, seed=2**64 - 1, set={"x": 2, "sizes": (1, 2)}, views=["height", "ticks"], every=2.5, report=True)
    flags = f"--seed {2**64 - 1} --set x=2 --set sizes=[1,2] --view height --view ticks --every 2.5"
    printed = native(f"ticker run --until 30 {flags} --view-out views.csv --report page.html")
    assert_frame_equal(run.outputs, table(io.StringIO(printed)), check_exact=True)
    assert_frame_equal(run.views, table("views.csv"), check_exact=True)
    assert run.report.html == Path("page.html").read_text() and run.end == 30
    assert f'srcdoc="{html.escape(run.report.html)}"' in run.report._repr_html_()


def test_a_run_has_metrics() -> None:
    metrics = {"gap": "mean(tick.gap) by tick.number > 9", "height": "max(height)", "ratio": "count(tick) / x"}
    run = py_ticker.run(until=30, warmup=5, metrics=metrics)
    printed = native("ticker run --until 30 --warmup 5", *(f"--metric={name}={it}" for name, it in metrics.items()))
    assert_frame_equal(run.metrics, table(io.StringIO(printed)), check_exact=True)
    assert len(run.outputs) > 20 and run.views.empty


def test_a_run_with_no_output_has_the_columns_of_the_command() -> None:
    assert list(py_depot.run(until=1).outputs) == native("depot run --until 1").strip().split(",") == ["time", "port", "value"]


def test_events_come_in_any_form() -> None:
    Path("jobs.csv").write_text("time,port,value\n0,job,1\n1,job,2\n1,job,3\n")
    columns = {"time": [0, 1, 1], "port": ["job"] * 3, "value": [1, 2, 3]}
    frame = pd.DataFrame(columns)
    stamps = frame.assign(time=pd.Timestamp("2024-03-01 08:00") + pd.to_timedelta(frame["time"], "s"))
    expected = table(io.StringIO(native("depot run jobs.csv")))
    for events in (Path("jobs.csv"), columns, frame, frame.set_index("time"), frame.to_dict("records"), zip(*columns.values())):
        assert_frame_equal(py_depot.run(events).outputs.astype(str), py_depot.run("jobs.csv").outputs.astype(str))
    outputs = py_depot.run(stamps, origin="first").outputs
    assert_frame_equal(outputs.drop(columns="value.1"), expected.drop(columns="value.1"), check_dtype=False)
    assert list(outputs.columns) == list(expected.columns) and outputs["time"].dtype == float


def test_cells_keep_their_types_and_digits() -> None:
    date = Decimal("1234567890.123456789")
    outputs = py_depot.run([(date, "put", PARCEL), (0, "job", 1)], exact=True).outputs
    row = outputs.iloc[-1]
    assert (row["time"], row["count"], row["value.time"], row["form"]) == (date, 2**64 - 1, Decimal("0.25"), {"Circle": 1.5})


def test_a_refusal_names_the_row_and_a_note_is_a_warning() -> None:
    with pytest.raises(py_depot.InputError, match="^events, line 2"):
        py_depot.run([(0, "job", 1), (1, "job", "x")])
    with pytest.raises(py_depot.InputError, match="not 100"):
        py_depot.run(100)
    with pytest.raises(py_depot.InputError, match="--untill"):
        py_depot.run(untill=3)
    with pytest.raises(py_depot.InputError, match="command line"):
        py_depot.run(checkpoint="saved")
    with pytest.raises(py_depot.InputError, match="did you mean `replicas`"):
        py_depot.sweep({"replica": 3})
    with pytest.warns(py_depot.ModelWarning, match="colour") as caught:
        py_depot.run(pd.DataFrame({"time": [0], "port": "job", "value": 1, "colour": "red"}))
    assert caught[0].filename == __file__ and os.listdir() == []


def test_a_failed_run_has_its_place_and_its_outputs_until_then() -> None:
    with pytest.raises(py_depot.ModelError) as failure:
        py_depot.run([(0, "job", 1), (2.5, "job", 13)])
    assert (failure.value.path, failure.value.date) == ("bays[0]", 2.5)
    assert list(failure.value.partial.outputs["port"]) == ["bag", "done"]
    with pytest.raises(py_depot.ModelError, match="poisoned") as failure:
        py_depot.run([(1.5, "poison")])
    assert (failure.value.path, failure.value.date) == ("Depot", 1.5)


def test_ctrl_c_leaves_the_run_so_far_after_progress_was_shown(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(sys, "stderr", shown := io.StringIO())
    interrupt_when(lambda: "] date " in shown.getvalue())
    with pytest.raises(KeyboardInterrupt) as caught:
        py_ticker.run(until=1e9, set={"sleep": 1}, views="ticks", progress=True)
    partial = vars(caught.value)["partial"]
    whole = py_ticker.run(until=partial.end, views="ticks")
    assert_frame_equal(partial.outputs, whole.outputs)
    assert_frame_equal(partial.views, whole.views)


def test_a_sweep_equals_the_command() -> None:
    Path("plan.toml").write_text(PLAN_FILE)
    native("ticker sweep plan.toml --report page.html")
    for study in (py_ticker.sweep(PLAN), py_ticker.sweep("plan.toml", out="kept", threads=1)):
        for name in ("runs", "summary"):
            assert (study.folder / f"{name}.csv").read_text() == Path(f"plan.results/{name}.csv").read_text()
        numbers = ["seed", "x", "gap", "height"]
        assert_frame_equal(study.runs[numbers], table("plan.results/runs.csv")[numbers], check_exact=True)
        assert list(study.summary["name"].unique()) == ["007", "NA", "=1"]
        assert list(study.views.query("scenario == 11 and replica == 2")["time"]) == list(table("plan.results/views/11-2.csv")["time"])
        assert study.report.html == Path("page.html").read_text()
    assert sorted(os.listdir()) == ["kept", "page.html", "plan.results", "plan.toml"]


def test_scenarios_and_events_may_be_frames_and_paths_start_here() -> None:
    scenarios = pd.DataFrame({"delay": [1, 4, None], "bays": [1, None, 3]})
    jobs = pd.DataFrame({"time": [0, 2, 4], "port": "job", "value": 1})
    jobs.to_csv("jobs.csv", index=False)
    metrics = {"last": "last(done.time)"}
    for study in (
        py_depot.sweep(scenarios, events=jobs, metrics=metrics),
        py_depot.sweep({"scenarios": scenarios, "input": jobs, "metrics": metrics}),
        py_depot.sweep({"scenarios": scenarios, "input": "jobs.csv", "metrics": metrics}),
        py_depot.sweep(scenarios.assign(input="jobs.csv"), metrics=metrics),
    ):
        assert list(study.runs["last"]) == [5, 8, 5]


def test_an_optimum_equals_the_command() -> None:
    Path("plan.toml").write_text("until = 5\nfactors.x = {from = -2, to = 2}\nmetrics.h = 'last(height)'\noptimize = {minimize = 'h', budget = 60}")
    native("ticker optimize plan.toml")
    study = py_ticker.optimize(
        {"until": 5, "factors": {"x": {"from": -2, "to": 2}}, "metrics": {"h": "last(height)"}, "optimize": {"minimize": "h", "budget": 60}}
    )
    assert study.best == json.loads(Path("plan.results/best.json").read_text())
    assert abs(study.best["factors"]["x"] - 0.3) < 0.1


def test_runs_that_fail_or_crash_end_neither_the_study_nor_python() -> None:
    plan = {"until": 5, "factors": {"panic_at": [None, 2], "abort_at": [None, 1]}}
    with pytest.raises(py_ticker.ModelError, match="crashed"):
        py_ticker.sweep(plan)
    with pytest.warns(py_ticker.ModelWarning, match="3 of 4 runs failed"):
        errors = py_ticker.sweep(plan, isolate=True).runs["error"]
    assert list(errors.str.extract("(spring|abort)")[0].fillna("")) == ["", "abort", "spring", "abort"]


@pytest.mark.filterwarnings("ignore:repeating .* runs for the histograms")
def test_after_ctrl_c_the_same_call_goes_on(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(sys, "stderr", shown := io.StringIO())
    interrupt_when(lambda: re.search(r"\] [1-9]\d* of 40 runs", shown.getvalue()) is not None)
    with pytest.raises(py_ticker.Interrupted) as caught:
        py_ticker.sweep(SLOW, threads=1, progress=True)
    (kept,), partial = os.listdir(), caught.value.partial
    assert 0 < len(partial) < 40 and kept in str(caught.value)
    Path(kept, "mark").touch()
    study = py_ticker.sweep(SLOW)
    assert os.listdir() == [] and (study.folder / "mark").exists()
    assert_frame_equal(study.runs, py_ticker.sweep({**SLOW, "set": {}}).runs)
    assert_frame_equal(study.runs[: len(partial)], partial)


def test_a_study_knows_its_build_by_the_module() -> None:
    py_ticker.sweep({"until": 5}, out="kept")
    library = Path(shutil.copy(py_ticker.__file__, "py_ticker.so"))
    script = [sys.executable, "-c", "import py_ticker; py_ticker.sweep({'until': 5}, out='kept')"]
    assert subprocess.run(script).returncode == 0
    library.write_bytes(library.read_bytes() + b"\0")
    assert "another build" in subprocess.run(script, capture_output=True, text=True).stderr


def test_a_study_has_the_commands_differences_groups_outputs_and_words() -> None:
    formula = "mean(tick.gap) by tick.number > 3"
    plan = {"until": 9, "replicas": 3, "outputs": ["tick"], "baseline": {"x": 0}, "factors": {"x": [0, 1]}}
    study = py_ticker.sweep({**plan, "metrics": {"gap": formula, "h": {"formula": "mean(height)", "target": "<= 1.3"}}}, suggest_warmup=True)
    Path("plan.toml").write_text(
        "until = 9\nreplicas = 3\noutputs = ['tick']\nbaseline.x = 0\nfactors.x = [0, 1]\n"
        f"[metrics]\ngap = '{formula}'\nh = {{ formula = 'mean(height)', target = '<= 1.3' }}"
    )
    assert study.text == native("ticker sweep plan.toml --suggest-warmup") and "MSER" in repr(study)
    for name in ("differences", "groups", "group_summary"):
        assert_frame_equal(study.tables[name], table(f"plan.results/{name}.csv"), check_exact=True)
    assert_frame_equal(study.outputs["tick"], table("plan.results/outputs/tick.csv"), check_exact=True)


def test_constraints_that_nothing_meets_give_a_warning_and_no_winner() -> None:
    goal = {"minimize": "h", "subject_to": ["h <= 0"], "budget": 40}
    with pytest.warns(py_ticker.ModelWarning, match="no scenario"):
        study = py_ticker.optimize({"until": 5, "replicas": 3, "factors": {"x": [0, 2]}, "metrics": {"h": "mean(height)"}, "optimize": goal})
    assert (study.best["factors"], study.best["nearest"]) == (None, {"x": 0})
