"""Diffusion, reactions and inflow: beside the last release, beside the peers, and on large meshes."""

import statistics
import tempfile
import time
from functools import partial
from pathlib import Path

import baseline
import eldg
import numpy as np
import peer_diffusion
from races import row
from states import X, Y, sampled
from timing import in_turns

UNIT_SQUARE = "#domain=(0,1),(0,1)&"
SEED = "exp(-((x-0.45)^2+2(y-0.5)^2)/0.005)+exp(-(2(x-0.6)^2+(y-0.58)^2)/0.005)"
SPOTS = (
    f"{UNIT_SQUARE}definitions.s={SEED}&initial=1-s/2&diffusion=2e-5&source=-u*w^2+0.04(1-u)"
    "&fields.w.initial=s/4&fields.w.diffusion=1e-5&fields.w.source=u*w^2-0.1w&end_time=200"
)
PLATE = (
    "#domain=(-1,1),(-1,1)&shape=x^2+y^2>0.09&diffusion=1&initial=0&boundary=wall&boundary.shape=fixed"
    "&boundary_value=1&boundary_flux=-2u&end_time=0.2"
)
VARYING = f"{UNIT_SQUARE}boundary=wall&diffusion=0.01+x*y&initial=cos(pi*x)&end_time=0.2&cells=101"
DISC_SOURCE = (
    f"{UNIT_SQUARE}cells=16&diffusion=1&initial=1&source=1+w*u^2-4u+4(hypot(x-0.5,y-0.5)<0.15)"
    "&fields.w.initial=2&fields.w.diffusion=1&fields.w.source=3u-w*u^2&end_time=8"
)
WAKE = (
    "#domain=(-3,4),(-2,2)&shape=x^2+y^2>0.5&cells=28&boundary=open,wall&ideal_flow=true&velocity=1,0&diffusion=0.01"
    "&initial=0&inflow=exp(-4y^2)&end_time=8"
)
GRADED = "#domain=0,1&boundary=open&grading=s^3&velocity=1+x&initial=0&inflow=sin(6t)&end_time=2"

# Each has its link, and the settings beyond degree 3 that make a run accurate enough to measure its error by.
TIMED_STEPS = {
    "Gray and Scott's spots": (SPOTS, {"cells": 128}),
    "A plate with a hole": (PLATE, {"cells": 100}),
    "A diffusivity that varies": (VARYING, {"tolerance": 1e-7}),
    "`diocotron`": ("diocotron", {"cells": 70}),
    "`chimney`": ("chimney", {"cells": "112x56"}),
}
OTHERS = {
    "Allen and Cahn's equation": (f"{UNIT_SQUARE}diffusion=4e-4&source=u-u^3&initial=0.3sin(2pi*x)*cos(4pi*y)+0.1cos(6pi*x)&end_time=12", {"cells": 96}),
    "Prey and predators": (
        f"{UNIT_SQUARE}boundary=wall&diffusion=1e-3&source=u*(1-u)-u*w/(u+0.4)&initial=0.3+0.1x"
        "&fields.w.initial=0.4+0.1y&fields.w.diffusion=1e-3&fields.w.source=2u*w/(u+0.4)-0.6w&end_time=30",
        {"tolerance": 1e-6},
    ),
    "A heated ring": ("#domain=(-1,1),(-1,1)&shape=abs(hypot(x,y)-0.7)<0.3&diffusion=0.1&initial=x&source=exp(-20(y-0.7)^2)&end_time=1", {"cells": 90}),
    "Layered ground": (f"{UNIT_SQUARE}boundary=fixed,wall&boundary_value=1-x&diffusion=0.05exp(2sin(9y+3x))&initial=0&end_time=0.5", {"cells": 96}),
    "A flame in a channel": (
        "#domain=(0,2),(0,1)&boundary=open,wall&velocity=4y*(1-y),0&diffusion=0.004&source=3u*(1-u)&initial=0&inflow=y*(1-y)&end_time=2",
        {"cells": 96},
    ),
}
TIMED_COMMANDS = {
    "`turing`": ("turing", {"cells": 64}),
    "`convection`": ("convection", {"cells": "56x42"}),
    "The wake of a cylinder": (WAKE, {"cells": 56}),
    "A reaction with a source on a disc": (DISC_SOURCE, {"cells": 48, "tolerance": 1e-6}),
    "Inflow on a graded line": (GRADED, {"tolerance": 1e-9}),
}

# The L2 error of each race, and each side's cheapest settings that reach it.
SPOTS_RACE = (1e-3, {"degree": 3, "cells": 40, "tolerance": 0.05}, (64, 40))
PLATE_RACE = (1e-5, {"degree": 3, "cells": 16, "cfl": 1.78}, (0.3, 4, 40))


def solve(link: str, settings: dict, points=None, command=eldg.COMMAND) -> dict:
    """A run, with the main field's `values` at some points. By default they are spread over the mesh's bounds."""
    with tempfile.TemporaryDirectory() as folder:
        run = eldg.run(link, "--output", path := Path(folder) / "state.npz", command=command, **settings)
        with np.load(path) as state:
            # Meshes of one shape end at slightly different places.
            low, high = (bound(state["points"], axis=0).round(2) for bound in (np.min, np.max)) if "points" in state else ([0, 0], [1, 1])
            points = points or [low[c] + (high[c] - low[c]) * fractions for c, fractions in enumerate((X, Y))]
            return {**run, "values": sampled(state, *points)}


def distance(one: np.ndarray, other: np.ndarray) -> float:
    return float(np.sqrt(np.nanmean((one - other) ** 2)))


def with_baseline(link: str, finer: dict) -> tuple:
    """The seconds of this build's steps and of the baseline's, and the ratio of their errors."""
    runs = in_turns(*(partial(solve, link, {}, command=command) for command in (eldg.COMMAND, baseline.command())))
    true = solve(link, {"degree": 3, **finer})["values"]
    now, before = (distance(run["values"], true) for run in runs)
    return *(run["seconds"] for run in runs), now / before


def gain(now: float, before: float, error_ratio: float) -> str:
    return f"{now:.2g} s, {before / now:.1f} times faster than {baseline.COMMIT}, with {error_ratio:.2f} times its error"


def diffusion_steps():
    for name, case in TIMED_STEPS.items():
        yield f"The steps: {name}", gain(*with_baseline(*case))
    others = {name: with_baseline(*case) for name, case in OTHERS.items()}
    for name, measured in others.items():
        yield f"The steps: {name}", gain(*measured)
    yield "Those five, in the geometric mean", f"{statistics.geometric_mean(before / now for now, before, _ in others.values()):.1f} times faster"


def whole_commands():
    """Each is timed once, since the baseline takes minutes."""

    def seconds(link: str, command: Path) -> float:
        start = time.perf_counter()
        eldg.call("run", link, "--threads", 1, command=command)
        return time.perf_counter() - start

    for name, (link, finer) in TIMED_COMMANDS.items():
        times = (seconds(link, command) for command in (eldg.COMMAND, baseline.command()))
        yield f"The command with its estimate: {name}", gain(*times, with_baseline(link, finer)[2])


def diffusion_scaling():
    # Each has the cells along a side of the smaller mesh, and about the length of its steps.
    kinds = {
        "reactions": (SPOTS, 64, 2),
        "a diffusivity that varies": (VARYING, 64, 0.004),
        "diffusion on triangles": (PLATE, 31, 0.002),
        "a solved velocity on triangles": ("diocotron", 33, 0.5),
        "inflow": ("chimney", 40, 0.06),
    }
    for kind, (link, cells, step) in kinds.items():
        meshes = [(cells, step), (round(cells * 10**0.5), step / 10**0.5)]
        small, large = in_turns(*(partial(eldg.run, link, cells=n, cfl=n / 30, end_time=30 * size) for n, size in meshes))
        few, many = (1e6 * run["seconds"] / run["steps"] / run["cells"] for run in (small, large))
        yield f"A cell and step with {kind}, {large['cells']:,} cells against {small['cells']:,}", f"{many:.2f} µs against {few:.2f} µs, {many / few:.2f} times"
    run = eldg.run(PLATE, cells=97)
    yield f"Peak memory, P2 diffusion on {run['cells']:,} triangles", f"{run['peak_bytes'] / run['cells'] / 1000:.1f} kB a triangle"


def race(case: str, link: str, points: tuple, true: dict, wanted: float, settings: dict, peer, peer_name: str) -> tuple:
    ours, rival, values = *in_turns(partial(solve, link, settings, points), peer), true["at"](*points)
    ours["error"], rival["error"] = distance(ours["values"], values), distance(rival["at"](*points), values)
    return row(case, ours, settings, rival, peer_name, wanted)


def spots_race():
    (wanted, settings, (points, steps)), fourier = SPOTS_RACE, partial(peer_diffusion.spots, end=200)
    name = f"Fourier, {points}², {steps} steps"
    yield race("Gray and Scott's spots, T = 200", SPOTS, (X, Y), fourier(192, 400), wanted, settings, partial(fourier, points, steps), name)


def plate_points() -> tuple:
    x, y = 2 * X - 1, 2 * Y - 1
    outside = np.hypot(x, y) > 0.301
    return x[outside], y[outside]


def plate_race():
    (wanted, settings, peer), ngsolve = PLATE_RACE, partial(peer_diffusion.plate, end=0.2)
    name = f"NGSolve, size {peer[0]}, degree {peer[1]}, {peer[2]} steps"
    yield race("A plate with a hole", PLATE, plate_points(), ngsolve(0.07, 6, 1000), wanted, settings, partial(ngsolve, *peer), name)


COSTS = [diffusion_steps, whole_commands, diffusion_scaling]
RACES = [spots_race, plate_race]
