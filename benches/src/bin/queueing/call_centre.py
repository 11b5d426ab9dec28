"""The example `call_centre` in SimPy, with its plan's metrics. Takes its folder and the replicas."""

import csv
import random
import statistics
import sys
from collections.abc import Generator
from pathlib import Path
from typing import Any

import simpy

Process = Generator[simpy.Event, Any, None]
HALF_HOUR, DAY = 1800, 86400


def table(name: str) -> list[dict[str, str]]:
    with (Path(sys.argv[1]) / name).open() as file:
        return list(csv.DictReader(file))


def half_hour(clock: str) -> int:
    hours, minutes = clock.split(":")
    return 2 * int(hours) + int(minutes) // 30


RATES = [int(row["Calls"]) / HALF_HOUR for row in table("forecast.csv")]
SHARES = [int(row["VIP share"].rstrip("%")) / 100 for row in table("forecast.csv")]
ROSTER = [0] * 48
for shift in table("shifts.csv"):
    start, end = half_hour(shift["Start"]), half_hour(shift["End"])
    for period in range(start, start + (end - start) % 48):
        ROSTER[period % 48] += int(shift["Agents"])


def run(seed: int, priority: bool) -> list[float]:
    env, rng = simpy.Environment(), random.Random(seed)
    agents = simpy.PriorityResource(env, ROSTER[0])
    calls: list[tuple[bool, bool, float]] = []
    busy = present = 0.0
    last: float = DAY

    def account() -> None:
        nonlocal busy, present, last
        if env.now > last:
            busy += agents.count * (env.now - last)
            present += max(agents.count, agents.capacity) * (env.now - last)
            last = env.now

    def caller(vip: bool, talk: float, patience: float) -> Process:
        came = env.now
        account()
        with agents.request(0 if vip and priority else 1) as turn:
            yield turn | env.timeout(patience)
            if env.now >= DAY:
                calls.append((vip, turn.triggered, env.now - came))
            if turn.triggered:
                yield env.timeout(talk)
                account()

    def day() -> Process:
        for period in range(3 * 48):
            account()
            agents._capacity = ROSTER[period % 48]
            for _ in range(agents.capacity):
                agents._trigger_put(None)
            end = (period + 1) * HALF_HOUR
            while env.now + (gap := rng.expovariate(RATES[period % 48])) < end:
                yield env.timeout(gap)
                vip = rng.random() < SHARES[period % 48]
                env.process(caller(vip, rng.expovariate(1 / 180), rng.expovariate(1 / 120)))
            yield env.timeout(end - env.now)

    env.run(env.process(day()))
    return [
        statistics.fmean(served and wait <= 20 for _, served, wait in calls),
        statistics.fmean(served and wait <= 20 for vip, served, wait in calls if vip),
        statistics.fmean(not served for _, served, _ in calls),
        statistics.quantiles((wait for _, _, wait in calls), n=10)[-1],
        busy / present,
    ]


for priority in False, True:
    runs = [run(seed, priority) for seed in range(int(sys.argv[2]))]
    print(*map(statistics.fmean, zip(*runs)))
