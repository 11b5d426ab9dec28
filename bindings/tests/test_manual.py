"""The manual's pages on Python and FMI, each followed from an empty folder."""

import json
import math
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

import py_depot
import pytest
from fmpy.validation import validate_fmu
from support import BUILT, ROOT


def follow(page: str) -> str:
    """Writes the page's files, and gives its Python."""
    blocks = re.findall(r"^```(\w+).*?\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.MULTILINE | re.DOTALL)
    Path("src/bin").mkdir(parents=True)
    shutil.copy(ROOT / "Cargo.lock", ".")
    for language, text in blocks:
        if language in ("toml", "rust"):
            Path(text.split()[1]).write_text(text.replace("PATH/TO/CHECKOUT", str(ROOT)))
    return "".join(text for language, text in blocks if language == "python")


def test_the_wheel_runs_the_page_and_has_stubs_that_fit() -> None:
    code = follow("python.md")
    subprocess.run(["maturin", "build", "--quiet", "--out", "."], check=True)
    (wheel,) = Path().glob("shop-0.1.0-cp310-abi3-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall("site")
    environment = os.environ | {"PYTHONPATH": "site"}
    undocumented = "[it for of in (shop, shop.Simulation) for it in dir(of) if it[0] != '_' and not getattr(of, it).__doc__]"
    subprocess.run([sys.executable, "-W", "error", "-c", f"{code}assert not {undocumented}"], env=environment, check=True)

    Path("use.py").write_text(
        "import shop\n"
        "reveal_type(shop.Simulation().now)\n"
        "reveal_type(shop.Simulation(exact=True).run_until('1.5'))\n"
        "reveal_type(shop.sweep({}).report.html)\n"
        "shop.run(seed='one')\n"
    )
    mypy = [sys.executable, "-m", "mypy", "--no-error-summary", "--config-file", str(ROOT / "bindings/tests/mypy.ini")]
    said = subprocess.run([*mypy, "use.py"], env=environment, capture_output=True, text=True).stdout.replace("builtins.", "")
    parts = ['"float"', '"list[tuple[decimal.Decimal, str, Any]]"', '"str"', 'Argument "seed"']
    assert all(part in line for part, line in zip(parts, said.splitlines(), strict=True)), said

    stub = Path("site/shop/_native.pyi").read_text()
    listed = "print(*[it for it in dir(shop.Simulation) if it[0] != '_'])"
    native = subprocess.check_output([sys.executable, "-c", f"import shop; {listed}"], env=environment, text=True)
    assert sorted(re.findall(r"^    def ([a-z]\w*)", stub, re.MULTILINE)) == native.split()


def test_the_example_of_verify_shows_a_counterexample(capsys: pytest.CaptureFixture[str]) -> None:
    (code,) = re.findall(r"^```py\n(.*?)^```", (ROOT / "docs/python.md").read_text(), re.MULTILINE | re.DOTALL)
    exec(code.replace("processes[*].inside", "bays[*].held"), {"lock": py_depot})
    assert re.search(r"False +check-1.*bays\[1\]\.held", capsys.readouterr().out, re.DOTALL)


def test_the_thermostat_closes_its_loop_as_the_native_model_and_the_closed_form_do() -> None:
    code = follow("fmi.md")
    model, _, _ = Path("src/lib.rs").read_text().partition("devs::fmu!")
    Path("src/bin/native.rs").write_text(model + "fn main() -> std::process::ExitCode { devs::lab::program!(build).main() }")
    path = subprocess.check_output([BUILT / "cargo-fmu", "fmu", "--quiet"], text=True).strip()
    assert validate_fmu(path) == []
    names: dict[str, Any] = {}
    exec(code.replace("target/release/thermostat.fmu", path), names)
    log = names["log"]
    switches = [(time, heat) for (_, _, was), (time, _, heat) in zip(log, log[1:]) if heat != was]

    Path("room.csv").write_text("time,value\n" + "".join(f"{time},{room}\n" for time, room, _ in log))
    printed = subprocess.check_output([BUILT / "native", "run", "room.csv", "--format=jsonl", "--until=60"], text=True)
    assert switches == [(row["time"], row["value"]) for row in map(json.loads, printed.splitlines())]

    # Each comes the delay after the first sample past the date at which the room crosses a limit.
    rooms = {time: room for time, room, _ in log}
    assert len(switches) > 10
    for (last, _), (time, heat) in zip([(0.0, False), *switches], switches):
        settles_at, limit = (10, 19) if heat else (30, 21)
        crossing = last + 20 * math.log((rooms[last] - settles_at) / (limit - settles_at))
        assert crossing + 0.25 <= time <= crossing + 0.35
