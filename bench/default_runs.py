"""Default runs of 2D linear problems, and of the nonlinear models, with curved paths against straight ones."""

import hashlib
import json
import tempfile
from functools import partial
from statistics import geometric_mean
from urllib.parse import quote

import numpy as np

import eldg
from nonlinear import SAMPLES, sample
from timing import in_turns

PRESETS = ("swirl", "rotation", "slotted-disk", "double-gyre", "chimney", "reacting-front", "smith-hutton")
NONLINEAR = ("landau-strong", "two-stream", "kelvin-helmholtz", "guiding-stationary", "shear-layer", "vortex-merger", "taylor-green")
TORUS, BLOB = "(0,2pi),(0,2pi)", "exp(2cos(x-2)+2cos(y-2)-4)"
TYPED = {
    "cellular flow": {"domain": TORUS, "velocity": "sin(x)cos(y),-cos(x)sin(y)", "initial": BLOB, "end_time": 4},
    "travelling wave": {"domain": TORUS, "velocity": "1+sin(y)/2,sin(x-t)", "initial": BLOB, "end_time": 4},
    "compressing flow": {"domain": TORUS, "velocity": "1+cos(x+y)/2,0.7+sin(x)/3", "initial": BLOB, "end_time": 6},
    "sheared vortex": {
        "domain": "(-3,3),(-3,3)",
        "boundary": "open",
        "velocity": "-y/(1+x^2+y^2),x/(1+x^2+y^2)",
        "initial": "exp(-6((x-1)^2+y^2))",
        "end_time": 8,
    },
    "stirred box": {
        "domain": "(0,1),(0,1)",
        "boundary": "wall",
        "velocity": "sin(pi x)^2 sin(2pi y)(1+sin(3t)/2),-sin(2pi x)sin(pi y)^2(1+sin(3t)/2)",
        "initial": "exp(-40((x-0.5)^2+(y-0.7)^2))",
        "end_time": 1,
    },
}


def link(keys):
    return "http://localhost/#" + "&".join(f"{key}={quote(str(value))}" for key, value in keys.items())


def solve(problem, **settings):
    """A run's summary, with its cells and its `values` on a fixed grid."""
    with tempfile.TemporaryDirectory() as folder:
        state = f"{folder}/state.npz"
        run = eldg.run(problem, "--output", state, **settings)
        points = (np.arange(SAMPLES) + 0.37) / SAMPLES
        rows, columns, _ = np.load(state)["coefficients"].shape
        return {**run, "cells": (columns, rows), "values": sample(np.load(state)["coefficients"], ((0, 1), (0, 1)), points, points)}


def reference(problem, cells):
    """The solution with degree 3, three times the cells a side, and short steps."""
    settings = {"cells": "x".join(str(3 * count) for count in cells), "degree": 3, "scheme": "eldg-st2", "cfl": 3}
    recipe = json.dumps([problem, settings, SAMPLES]).encode()
    kept = eldg.CACHE / f"references/linear-{hashlib.sha256(recipe).hexdigest()[:12]}.npy"
    if not kept.exists():
        eldg.say("  computing a reference, once")
        kept.parent.mkdir(parents=True, exist_ok=True)
        np.save(kept, solve(problem, **settings)["values"])
    return np.load(kept)


def error(problem, run):
    if run["errors"]:
        return run["errors"]["l2"]
    return np.sqrt(np.mean((run["values"] - reference(problem, run["cells"])) ** 2))


def compared(runs, errors):
    """The cells of a row for two runs, and the ratios of their times and of their errors."""
    sides = [f"{run['steps']} steps, {run['seconds']:.3g} s, L2 {l2:.2e}" for run, l2 in zip(runs, errors)]
    ratios = (runs[0]["seconds"] / runs[1]["seconds"], errors[0] / errors[1])
    return [*sides, *(f"{ratio:.2f}" for ratio in ratios)], ratios


def compare(kind, problems):
    ratios = []
    for name, problem in problems.items():
        runs = in_turns(partial(solve, problem), partial(solve, problem, scheme="eldg-st1"))
        cells, pair = compared(runs, [error(problem, run) for run in runs])
        ratios.append(pair)
        yield name, *cells
    yield f"Geometric mean of the {kind}", "", "", *(f"{geometric_mean(column):.2f}" for column in zip(*ratios))


def default_presets():
    return compare("presets", {f"`{name}`": name for name in PRESETS})


def default_typed():
    return compare("typed flows", {name: link(keys) for name, keys in TYPED.items()})


def nonlinear_paths():
    for name in NONLINEAR:
        runs = in_turns(*(partial(eldg.run, name, scheme=scheme) for scheme in ("eldg-curved", "eldg-st1")))
        errors = [eldg.call("run", name, scheme=scheme)[0]["estimated_error"] for scheme in ("eldg-curved", "eldg-st1")]
        yield f"`{name}`", *compared(runs, errors)[0]


RATIOS = ("Ratio of times", "Ratio of errors")
TABLES = {
    ("Default run", "`eldg-curved`", "`eldg-st1`", *RATIOS): [default_presets, default_typed],
    ("Nonlinear preset", "`eldg-curved`", "`eldg-st1`", *RATIOS): [nonlinear_paths],
}
NATIVE = [part for parts in TABLES.values() for part in parts]
