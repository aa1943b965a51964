"""The CPU time of large systems, with every figure: python -m benchmarks.systems"""

import time
from random import Random
from typing import Any

from benchmarks.table import print_table
from rexdb.errors import Refusal
from rexdb.studies.systems import SystemOptions, read_definition


def _system(count: int, groups: dict[str, Any]) -> dict[str, Any]:
    blocks = {
        f"b{n}": {"distribution": "weibull", "shape": 1 + n / 100, "scale": 5000 + 50 * n}
        for n in range(count)
    }
    return {"top": "all", "mission": 500, "blocks": blocks, "groups": groups}


def vote() -> dict[str, Any]:
    return _system(60, {"all": {"k": 50, "of": [f"b{n}" for n in range(60)]}})


def plant() -> dict[str, Any]:
    """Twenty stages, each a bridge, two of three and a cold standby pair."""
    groups: dict[str, Any] = {}
    for stage in range(20):
        a, b, c, d, e, *rest = (f"b{10 * stage + n}" for n in range(10))
        ends = [["in", a], ["in", b], [d, "out"], [e, "out"]]
        groups[f"bridge{stage}"] = {
            "links": [*ends, [a, d], [b, e], [a, c], [b, c], [c, d], [c, e]]
        }
        groups[f"vote{stage}"] = {"k": 2, "of": rest[:3]}
        groups[f"spare{stage}"] = {"standby": rest[3:]}
    return _system(200, groups | {"all": {"series": list(groups)}})


def tangle() -> dict[str, Any]:
    chance, names = Random(0), [f"b{n}" for n in range(200)]
    links = [[name, other] for name in names for other in chance.sample(names, 4)]
    ends = [["in", name] for name in names[:5]] + [[name, "out"] for name in names[-5:]]
    return _system(200, {"all": {"links": links + ends}})


def measure(mapping: dict[str, Any]) -> tuple[str, str]:
    start, outcome = time.process_time(), "Answered"
    try:
        SystemOptions().run(read_definition(mapping))
    except Refusal:
        outcome = "Refused"
    return outcome, f"{time.process_time() - start:.2f}"


if __name__ == "__main__":
    systems = {"50 of 60": vote(), "A plant of 200": plant(), "200 linked at random": tangle()}
    rows = ([name, *measure(mapping)] for name, mapping in systems.items())
    print_table("Systems of unequal Weibull blocks", ["System", "Outcome", "CPU seconds"], rows)
