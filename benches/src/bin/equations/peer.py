"""scipy's solvers on the advection and the inverters of the benchmark `equations`.

Each method runs at ever tighter tolerances, until its crossings are near enough to those of a
tight run. The implicit ones are given the Jacobian, as a band or a sparse matrix. Times are the
processor's. An argument picks one of the two systems.
"""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.sparse import diags

Vector = NDArray[np.float64]


@dataclass
class Chain:
    """Equations that each read their own variable and the one before."""

    start: Vector
    end: float
    rates: Callable[[float, Vector], Vector]
    # The Jacobian's diagonal, and the one below it.
    diagonals: Callable[[float, Vector], tuple[Vector, Vector]]
    level: float
    crossings: list[float]
    near: float
    # Without this a solver steps over the input's pulse.
    max_step: float = np.inf


def advection() -> Chain:
    cells = 20_000

    def rates(_: float, u: Vector) -> Vector:
        return cells * (np.concatenate(([1.0], u[:-1])) - u) - 1000 * u * (u - 0.5) * (u - 1)

    def diagonals(_: float, u: Vector) -> tuple[Vector, Vector]:
        return -cells - 1000 * (3 * u * (u - 1) + 0.5), np.full(cells - 1, float(cells))

    start = (np.arange(cells) < cells // 3).astype(np.float64)
    return Chain(start, 1.0, rates, diagonals, 0.5, [0.66780], 1e-3)


def inverters() -> Chain:
    def overdrives(t: float, x: Vector) -> tuple[Vector, Vector]:
        inputs = np.concatenate(([min(max(min(t - 5, 2.5 * (17 - t)), 0), 5)], x[:-1]))
        return np.maximum(inputs - 1, 0), np.maximum(inputs - x - 1, 0)

    def rates(t: float, x: Vector) -> Vector:
        a, b = overdrives(t, x)
        return 5 - x - 100 * (a * a - b * b)

    def diagonals(t: float, x: Vector) -> tuple[Vector, Vector]:
        a, b = overdrives(t, x)
        return -1 - 200 * b, (-200 * (a - b))[1:]

    start = np.where(np.arange(500) % 2 == 0, 5.0, (801 - 639_601**0.5) / 200)
    return Chain(start, 200.0, rates, diagonals, 2.5, [111.793, 121.523], 0.02, max_step=1.0)


def options(chain: Chain, method: str) -> dict[str, Any]:
    def band(t: float, x: Vector) -> Vector:
        own, below = chain.diagonals(t, x)
        return np.vstack([own, np.append(below, 0.0)])

    if method == "LSODA":
        return {"jac": band, "lband": 1, "uband": 0}
    if method in ("BDF", "Radau"):
        return {"jac": lambda t, x: diags(chain.diagonals(t, x), [0, -1], format="csc")}
    return {}


def measure(name: str, chain: Chain) -> None:
    print(f"\n| {name} | tolerance | crossings | s |\n|---|--:|--:|--:|")
    for method in ["LSODA", "RK23", "RK45", "BDF", "Radau"]:
        for tolerance in [1e-2, 1e-3, 1e-4, 1e-5, 1e-6]:
            began = time.process_time()
            solution = solve_ivp(
                chain.rates, (0, chain.end), chain.start, method,
                t_eval=[chain.end], events=lambda _, x: x[-1] - chain.level,
                rtol=tolerance, atol=tolerance, max_step=chain.max_step, **options(chain, method),
            )
            seconds, found = time.process_time() - began, solution.t_events[0]
            if len(found) == len(chain.crossings) and max(abs(found - chain.crossings)) <= chain.near:
                dates = ", ".join(f"{date:.5f}" for date in found)
                print(f"| {method} | {tolerance:g} | {dates} | {seconds:.2f} |", flush=True)
                break
        else:
            print(f"| {method} | | never near enough | |", flush=True)


np.seterr(all="ignore")
for build in [advection, inverters]:
    if sys.argv[1:] in ([], [build.__name__]):
        measure(build.__name__, build())
