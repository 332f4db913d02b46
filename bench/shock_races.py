"""Time to accuracy for conservation laws, in rows like those of races.py."""

import sys
import tempfile
from pathlib import Path

import numpy as np

import eldg
from burgers import error_in_2d, error_of_means
from races import row
from timing import REPEATS, fastest, native, output_of

WANTED_ERROR = 2e-5
MESHES = [round(25 * 2 ** (n / 2)) for n in range(20)]


def coefficients(scenario):
    with tempfile.TemporaryDirectory() as folder:
        state = Path(folder) / "state.npz"
        keys = {key: value for key, value in scenario.items() if key != "preset"}
        eldg.run(scenario["preset"], "--output", state, **keys)
        return np.load(state)["coefficients"]


def peer_to_wanted_error(solver):
    command = [sys.executable, "bench/peer_burgers.py", solver]
    cells = next(n for n in MESHES if output_of(*command, str(n))["errors"]["l1"] <= WANTED_ERROR)
    return {**fastest(output_of(*command, str(cells)) for _ in range(REPEATS)), "solver": solver, "cells": cells}


def breaking_wave():
    def error(scenario):
        return error_of_means(coefficients(scenario)[:, 0], 2)

    peer = fastest(map(peer_to_wanted_error, ("classic", "sharpclaw")))
    scenarios = ({"preset": "breaking-wave", "scheme": "eldg-st1", "degree": 2, "cells": n, "cfl": "auto"} for n in MESHES)
    scenario = next(scenario for scenario in scenarios if error(scenario) <= WANTED_ERROR)
    ours, rival = {**native(scenario), "error": error(scenario)}, {**peer, "error": peer["errors"]["l1"]}
    name = f"PyClaw {peer['solver']}, {peer['cells']} cells, {peer['steps']} steps"
    yield row("`breaking-wave`", ours, scenario, rival, name, WANTED_ERROR)


def burgers_2d():
    scenario = {"preset": "burgers-2d", "parameters.mean": 0.5, "degree": 2, "cells": 128, "cfl": "auto"}
    scenarios = [{**scenario, "scheme": scheme} for scheme in ("eldg-st1", "rkdg")]
    ours, rival = ({**native(one), "error": error_in_2d(coefficients(one), 1)} for one in scenarios)
    yield row("`burgers-2d`", ours, scenarios[0], rival, "its own `rkdg`", rival["error"])


NATIVE = [breaking_wave, burgers_2d]
