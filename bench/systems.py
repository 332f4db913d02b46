"""Systems: the isentropic vortex and a round dam beside PyClaw, and what a cell costs."""

import tempfile
from functools import partial
from pathlib import Path

import eldg
import numpy as np
from races import row
from timing import in_turns

VORTEX = (
    "#model=gas&domain=(-8,8),(-8,8)&end_time=16&definitions.s=5/(2pi)*exp((1-x^2-y^2)/2)&definitions.T=1-s^2/7"
    "&initial.rho=T^2.5&initial.p=T^3.5&initial.vx=1-y*s&initial.vy=1+x*s"
)
ROUND_DAM = "#model=shallow-water&domain=(-2.5,2.5),(-2.5,2.5)&boundary=wall&gravity=1&end_time=1.5&initial.h=1+(x^2+y^2<0.25)"
REFERENCE_CELLS = 600


def solve(link: str, settings: dict) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        state, cells = Path(folder) / "state.npz", settings["cells"]
        run = eldg.run(link, "--output", state, **settings)
        return {**run, "means": np.load(state)["coefficients"].reshape(cells, cells, -1)[..., 0]}


def race(case: str, link: str, settings: dict, peer: tuple, error, wanted: float) -> tuple:
    """`peer` holds PyClaw's problem, cells and method, and `error` measures an array of means."""
    import peer_systems

    runs = in_turns(partial(solve, link, settings), partial(peer_systems.solve, *peer))
    ours, rival = ({**run, "error": error(run["means"])} for run in runs)
    return row(case, ours, settings, rival, f"PyClaw {peer[2]}, {peer[1]}², {rival['steps']} steps", wanted)


def systems_race():
    from peer_systems import initial_means, round_dam, vortex
    from peer_systems import solve as solve_peer

    def vortex_error(means: np.ndarray) -> float:
        return np.sqrt(np.mean((means - initial_means(vortex, len(means), 24)[0]) ** 2))

    settings = {"scheme": "eldg", "degree": 3, "cells": 16, "cfl": "auto", "limiter": "none"}
    yield race("The isentropic vortex, with no limiter", VORTEX, settings, (vortex, 98, "sharpclaw"), vortex_error, 8e-4)

    reference = solve_peer(round_dam, REFERENCE_CELLS)["means"]

    def dam_error(means: np.ndarray) -> float:
        edges, fine = np.linspace(0, REFERENCE_CELLS, len(means) + 1)[:, None], np.arange(REFERENCE_CELLS)
        overlaps = np.clip(np.minimum(edges[1:], fine + 1) - np.maximum(edges[:-1], fine), 0, None)
        weights = overlaps / overlaps.sum(axis=1, keepdims=True)
        return np.mean(abs(means - weights @ reference @ weights.T))

    settings = {"scheme": "superbee", "degree": 0, "cells": 184, "cfl": 1.95}
    yield race("A round dam", ROUND_DAM, settings, (round_dam, 198, "classic"), dam_error, 1.3e-3)


def system_costs():
    for scheme, meshes in (("eldg", (80, 253)), ("mc", (200, 632))):
        small, large = in_turns(*(partial(eldg.run, "quadrants", scheme=scheme, cells=n, end_time=10 / n) for n in meshes))
        few, many = (1e9 * run["seconds"] / run["steps"] / run["cells"] for run in (small, large))
        case = f"A cell and step of `quadrants` with `{scheme}`, {meshes[1]}² against {meshes[0]}²"
        yield case, f"{many:.0f} ns against {few:.0f} ns, {many / few:.2f} times"


COSTS = [system_costs]
RACES = [systems_race]
