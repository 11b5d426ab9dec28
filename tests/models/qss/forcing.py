"""Reads the cases of forcing.rs as JSON, and prints x at date 40 for each, by scipy."""

import json
import math
import sys
from itertools import pairwise
from typing import Any

from scipy.integrate import solve_ivp


def force(kind: str, shape: Any, t: float) -> float:
    if kind == "Pulses":
        return float(sum(height for start, end, height in shape if start < t < end))
    if kind == "Ramps":
        return float(sum(h * min(max((t - a) / (b - a), 0), 1) for a, b, h in shape))
    crest = math.sin(math.tau * t / shape["period"] + shape["phase"]) - shape["floor"]
    return float(max(crest, 0))


def at_end(kind: str, shape: Any, decay: float) -> float:
    corners = [] if kind == "Crests" else [date for *dates, _ in shape for date in dates]
    x = 0.0
    # scipy too would step over a pulse, so it starts again at each corner.
    for span in pairwise(sorted([0.0, 40.0, *corners])):
        solution = solve_ivp(
            lambda t, x: force(kind, shape, t) - decay * x,
            span, [x], method="DOP853", rtol=1e-11, atol=1e-11, max_step=0.2,
        )
        x = float(solution.y[0, -1])
    return x


cases = json.load(sys.stdin)
json.dump([at_end(kind, shape, decay) for one, decay in cases for kind, shape in one.items()], sys.stdout)
