"""`rexdb fit` as a whole process, beside the script that one would write without it."""

import compileall
import json
import math
from collections.abc import Iterator
from pathlib import Path

import rexdb
from benchmarks.plant_fleet import SHAPE
from benchmarks.scale_measures import REXDB, Fleet, Row, expect, run_process

_HERE = Path(__file__).parent
_PEERS = _HERE.parent / ".venv-peers" / "bin" / "python"
_TARGET, _TURNS = 1, 2


def measure(fleet: Fleet) -> Iterator[Row]:
    # An installed package is compiled, as the script's libraries are.
    compileall.compile_dir(Path(rexdb.__file__).parent, quiet=1)
    fit = (*REXDB, "--db", fleet.location, "fit", "--class", "pump", "--dist", "weibull")
    script = (_PEERS, _HERE / "plain_fit.py", fleet.location, "pump")
    turns = [(run_process(*fit), run_process(*script)) for _turn in range(_TURNS)]
    own, other = (min(runs, key=lambda run: run.seconds) for runs in zip(*turns, strict=True))
    shape = _agreed_shape(run_process(*fit, "--json").output, other.output)
    yield Row("fit", own, "read_sql and SurPyval", other, _TARGET, f"shape {shape:.3f}")


def _agreed_shape(own_output: str, other_output: str) -> float:
    own, other = json.loads(own_output), json.loads(other_output)
    expect(own["failures"] == other["failures"], f"{own['failures']} failures, against {other}")
    found = own["fits"][0]["parameters"]
    for name in ("shape", "scale"):
        close = math.isclose(found[name]["value"], other[name], rel_tol=1e-4)
        expect(close, f"the {name} is {found[name]['value']}, and SurPyval's {other[name]}")
    shape = found["shape"]
    # Twice the 95% margin is four standard errors.
    near = abs(shape["value"] - SHAPE) < shape["upper"] - shape["lower"]
    expect(near, f"the shape is {shape}, and the simulation's {SHAPE}")
    return float(shape["value"])
