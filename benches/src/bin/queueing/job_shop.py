"""The example `job_shop` in SimPy, with its plan's metrics. Takes its folder and the replicas."""

import csv
import math
import random
import statistics
import sys
from collections.abc import Generator
from pathlib import Path
from typing import Any

import simpy

Process = Generator[simpy.Event, Any, None]
MACHINES, SHARES = [4, 3, 4, 4, 1], [0.3, 0.5, 0.2]
ROUTES: list[list[tuple[int, float]]] = [[] for _ in SHARES]
with (Path(sys.argv[1]) / "routes.csv").open() as file:
    for row in csv.DictReader(file):
        mean = float(row["service"].removeprefix("erlang(2,").removesuffix(")"))
        ROUTES[int(row["class"])].append((int(row["group"]), mean))


def run(seed: int, uptime: float) -> list[float]:
    env, rng = simpy.Environment(), random.Random(seed)
    groups = [simpy.Resource(env, count) for count in MACHINES]
    delays: list[list[float]] = [[] for _ in SHARES]
    waits: list[list[float]] = [[] for _ in MACHINES]
    in_shop: list[float] = []
    # With breakdowns, the idle machines of each group, and the job and the repair of each machine.
    idle = [simpy.Store(env) for _ in MACHINES]
    users: dict[tuple[int, int], simpy.Process] = {}
    repairs: dict[tuple[int, int], simpy.Event] = {}

    def machine(name: tuple[int, int]) -> Process:
        while True:
            if name not in users:
                idle[name[0]].put(name)
            yield env.timeout(rng.expovariate(1 / uptime))
            repairs[name] = env.timeout(rng.expovariate(2))
            if name in users:
                users[name].interrupt()
            else:
                idle[name[0]].items.remove(name)
            yield repairs[name]

    def job(kind: int) -> Process:
        came, delay = env.now, 0.0
        for group, mean in ROUTES[kind]:
            asked, work = env.now, rng.expovariate(2 / mean) + rng.expovariate(2 / mean)
            if math.isinf(uptime):
                with groups[group].request() as turn:
                    yield turn
                    wait = env.now - asked
                    yield env.timeout(work)
            else:
                name = yield idle[group].get()
                users[name], wait = env.active_process, env.now - asked
                while True:
                    began = env.now
                    try:
                        yield env.timeout(work)
                        break
                    except simpy.Interrupt:
                        work -= env.now - began
                        yield repairs[name]
                del users[name]
                idle[group].put(name)
            waits[group].append(wait)
            delay += wait
        delays[kind].append(delay)
        in_shop.append(env.now - came)

    def source() -> Process:
        while True:
            yield env.timeout(rng.expovariate(4))
            env.process(job(rng.choices(range(len(SHARES)), SHARES)[0]))

    for group, count in enumerate(MACHINES):
        for number in range(0 if math.isinf(uptime) else count):
            env.process(machine((group, number)))
    env.process(source())
    env.run(1000)
    return [statistics.fmean(values) for values in [sum(delays, []), in_shop, *delays, *waits]]


for uptime in math.inf, 10:
    runs = [run(seed, uptime) for seed in range(int(sys.argv[2]))]
    print(*map(statistics.fmean, zip(*runs)))
