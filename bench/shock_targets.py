"""The benchmark's rows for conservation laws, in the form of those in targets.py."""

import sys
import tempfile
from pathlib import Path

import eldg
from timing import REPEATS, fastest, native, output_of

WANTED_ERROR = 2e-5
MESHES = [round(25 * 2 ** (n / 2)) for n in range(20)]


def coefficients(scenario):
    # Imported late: a child's peak memory starts from its parent's, which NumPy would raise.
    import numpy as np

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
    from burgers import error_of_means

    def error(scenario):
        return error_of_means(coefficients(scenario)[:, 0], 2)

    peer = fastest(map(peer_to_wanted_error, ("classic", "sharpclaw")))
    settings = f"{peer['solver']}, {peer['cells']} cells, {peer['steps']} steps; L1 {peer['errors']['l1']:.1e}"
    yield "B: PyClaw on `breaking-wave`, to L1 2e-5 in the means", f"{1e3 * peer['seconds']:.1f} ms ({settings})", "", True
    scenarios = ({"preset": "breaking-wave", "cells": cells} for cells in MESHES)
    scenario = next(scenario for scenario in scenarios if error(scenario) <= WANTED_ERROR)
    run = native(scenario)
    settings = f"{1e3 * run['seconds']:.2f} ms; {scenario['cells']} cells, {run['steps']} steps; L1 {error(scenario):.1e}"
    ahead = peer["seconds"] / run["seconds"]
    yield "`breaking-wave` to that error, P2, `auto`, native", f"B / {ahead:.0f} ({settings})", "B / 5", ahead >= 5


def burgers_2d():
    from burgers import error_in_2d

    scenarios = [{"preset": "burgers-2d", "parameters.mean": 0.5, "cells": 128, "scheme": scheme} for scheme in ("eldg", "rkdg")]
    ours, theirs = (native(scenario)["seconds"] for scenario in scenarios)
    our_error, their_error = (error_in_2d(coefficients(scenario), 1) for scenario in scenarios)
    measured = f"{ours / theirs:.2f} ({ours:.2f} s against {theirs:.2f} s; L1 {our_error:.2e} against {their_error:.2e})"
    met = ours <= theirs / 2 and our_error <= their_error
    yield "`burgers-2d`, P2, 128²: ELDG's time over RKDG's", measured, "0.5, at RKDG's error", met


ROWS = [breaking_wave, burgers_2d]
