"""The systems of simpy.rs in SimPy, in whole ticks. Reads a case, and prints each stay."""

import json
import sys
from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any, NamedTuple

import simpy

UNIT = 10**9
Process = Generator[simpy.Event, Any, None]


class Task(NamedTuple):
    id: int
    rank: int
    date: int
    work: list[int]
    patience: int


System = Callable[[Task], Process]
case = json.loads(Path(sys.argv[1]).read_text())
env = simpy.Environment()
stays: list[tuple[int, str, float, float]] = []


def leave(task: Task, outcome: str, wait: float) -> None:
    stays.append((task.id, outcome, env.now, wait))


def impatient() -> System:
    agents = simpy.PriorityResource(env, 1)

    def roster() -> Process:
        while True:
            for count, length in [(1, 7), (4, 8), (2, 5)]:
                # SimPy has no public way to change a capacity. Each trigger serves one request.
                agents._capacity = count
                for _ in range(count):
                    agents._trigger_put(None)
                yield env.timeout(length * UNIT)

    def visit(task: Task) -> Process:
        if len(agents.queue) == 4:
            if agents.queue[-1].priority <= task.rank:
                return leave(task, "Rejected", 0)
            agents.queue[-1].proc.interrupt()
        with agents.request(task.rank) as turn:
            try:
                yield turn | env.timeout(task.patience)
            except simpy.Interrupt:
                return leave(task, "Displaced", env.now - task.date)
            wait = env.now - task.date
            if not turn.triggered:
                return leave(task, "Reneged", wait)
            yield env.timeout(task.work[0])
            leave(task, "Served", wait)

    env.process(roster())
    return visit


def preemptive() -> System:
    servers = simpy.PreemptiveResource(env, 4)

    def visit(task: Task) -> Process:
        work, wait = task.work[0], 0
        while True:
            asked = env.now
            with servers.request(task.rank * 10**6 + task.id) as turn:
                yield turn
                wait, began = wait + env.now - asked, env.now
                try:
                    yield env.timeout(work)
                    return leave(task, "Served", wait)
                except simpy.Interrupt:
                    if case["rule"] == "Leave":
                        return leave(task, "Interrupted", wait)
                    work -= env.now - began if case["rule"] == "Resume" else 0

    return visit


def failing() -> System:
    free, draws = simpy.PriorityStore(env), iter(case["draws"])
    users: dict[int, simpy.Process] = {}
    repairs: dict[int, simpy.Event] = {}

    def machine(number: int) -> Process:
        while True:
            if number not in users:
                free.put(number)
            yield env.timeout(next(draws)[0])
            repairs[number] = env.timeout(next(draws)[1])
            if number in users:
                users[number].interrupt()
            else:
                free.items.remove(number)
                free.items.sort()
            yield repairs[number]

    def visit(task: Task) -> Process:
        number = yield free.get()
        users[number] = env.active_process
        work, wait = task.work[0], env.now - task.date
        while True:
            began = env.now
            try:
                yield env.timeout(work)
                break
            except simpy.Interrupt:
                if case["rule"] == "Leave":
                    del users[number]
                    return leave(task, "Interrupted", wait)
                work -= env.now - began if case["rule"] == "Resume" else 0
                yield repairs[number]
        del users[number]
        free.put(number)
        leave(task, "Served", wait)

    for number in range(4):
        env.process(machine(number))
    return visit


def assembly() -> System:
    pallets, parts = simpy.Container(env, init=20), simpy.Container(env, init=20)
    first = [simpy.Resource(env, 2) for _ in range(2)]
    places, second = simpy.Resource(env, 3), simpy.Resource(env, 2)
    position = 20

    def deliver(units: int) -> Process:
        yield env.timeout(5 * UNIT // 2)
        parts.put(units)

    def visit(task: Task) -> Process:
        nonlocal position
        units = 1 + task.rank
        yield pallets.get(units)
        leave(task, "Served", env.now - task.date)
        machine = min(first, key=lambda group: group.count + len(group.queue))
        with machine.request() as turn:
            yield turn
            yield env.timeout(task.work[0])
            place = places.request()
            yield place
        with second.request() as turn:
            yield turn
            yield env.timeout(task.work[1])
        places.release(place)
        position -= units
        if position <= 8:
            env.process(deliver(20 - position))
            position = 20
        yield parts.get(units)
        pallets.put(units)

    return visit


def routed() -> System:
    groups = [simpy.Resource(env, 1), simpy.Resource(env, 2)]
    routes = [
        [(0, 310_000_019), (1, 520_000_033), (0, 270_000_007)],
        [(1, 830_000_041), (0, 190_000_003)],
        [(0, 410_000_057)],
    ]

    def visit(task: Task) -> Process:
        for group, service in routes[task.rank]:
            with groups[group].request() as turn:
                yield turn
                yield env.timeout(service)
        leave(task, "Served", env.now - task.date - sum(step[1] for step in routes[task.rank]))

    return visit


def source(visit: System) -> Process:
    for task in map(Task._make, case["tasks"]):
        yield env.timeout(task.date - env.now)
        env.process(visit(task))


systems = {system.__name__: system for system in (impatient, preemptive, failing, assembly, routed)}
env.process(source(systems[case["system"]]()))
env.run(case["end"])
json.dump(sorted(stays, key=lambda stay: (stay[2], stay[0])), sys.stdout)
