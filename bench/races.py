"""Time to accuracy: each model beside its fastest peer, on one thread.

Each side runs the cheapest settings found that reach the error, and a row says so if they no longer do.
"""

from functools import partial

import eldg
import fourier
import nonlinear
from timing import chromium, in_turns, peer

PEER_CELLS = 240
SWIRL = {"preset": "swirl", "scheme": "eldg-st2", "degree": 3, "cells": 64, "cfl": 8}
HALF_SWIRL = {**SWIRL, "cells": 28, "cfl": 6, "end_time": 0.75}
CURVED = {"scheme": "eldg-curved"}
CURVED_SWIRL = {**SWIRL, **CURVED, "cells": 72, "cfl": 15.5}
CURVED_HALF_SWIRL = {**HALF_SWIRL, **CURVED, "cells": 26, "cfl": 6.6}
LANDAU = {"scheme": "eldg-st1", "degree": 3, "cells": "40x120", "cfl": 13, "integrator": "cf4"}
LANDAU_SPLIT = {"scheme": "sldg-split", "degree": 3, "cells": "32x184", "cfl": 4.3}
SHEAR_LAYER = {"scheme": "eldg-st2", "degree": 3, "cells": "104x96", "cfl": 7.8}
KELVIN_HELMHOLTZ = {"scheme": "eldg-st1", "degree": 3, "cells": 28, "cfl": 1.5}


def describe(settings):
    cells = str(settings["cells"])
    mesh = cells.replace("x", "×") if "x" in cells else f"{cells} cells a side"
    integrator = f", {settings['integrator'].upper()}" if "integrator" in settings else ""
    scheme = f" `{settings['scheme']}`" if "scheme" in settings else ""
    steps = f"CFL {settings['cfl']}" if "cfl" in settings else f"tolerance {settings['tolerance']:g}"
    return f"P{settings['degree']}{scheme}, {mesh}, {steps}{integrator}"


def row(case, ours, settings, rival, rival_name, wanted):
    def side(run, name):
        shortfall = "" if run["error"] <= wanted else ", **short of the error**"
        return f"{run['seconds']:.3g} s, error {run['error']:.1e} ({name}){shortfall}"

    ratio = ours["seconds"] / rival["seconds"]
    return case, side(ours, describe(settings)), side(rival, rival_name), f"{ratio:.2g}"


def with_linf(run):
    return {**run, "error": run["errors"]["linf"]}


def against_pyclaw(case, settings, solve):
    rival = with_linf(peer(PEER_CELLS, settings.get("end_time", 1.5)))
    name = f"PyClaw, {PEER_CELLS}², {rival['steps']} steps"
    return row(case, with_linf(solve(settings)), settings, rival, name, rival["error"])


def natively(settings):
    return in_turns(partial(eldg.run, **settings))[0]


def best():
    for settings in (SWIRL, CURVED_SWIRL):
        yield against_pyclaw("`swirl`, T = 1.5", settings, natively)
    for settings in (HALF_SWIRL, CURVED_HALF_SWIRL):
        yield against_pyclaw("`swirl` halfway, T = 0.75", settings, natively)


def long_steps():
    """On one mesh, each kind of path at the longest steps that reach the error."""
    straight, curved = {**SWIRL, "cells": 160, "cfl": 14.6}, {**SWIRL, **CURVED, "cells": 160, "cfl": 40}
    ours, rival = ({**run, "error": run["errors"]["l1"]} for run in in_turns(partial(eldg.run, **curved), partial(eldg.run, **straight)))
    yield row("`swirl` on 160², to an L1 error of 1e-7", ours, curved, rival, describe(straight), 1e-7)


def best_chromium():
    for settings in (SWIRL, CURVED_SWIRL):
        yield against_pyclaw("`swirl`, T = 1.5, in Chromium", settings, chromium)


def landau_race():
    case, name, wanted = nonlinear.LANDAU, "`landau-strong`, T = 15", 5e-3
    split, unsplit, curved, rival = in_turns(
        partial(case.run, LANDAU_SPLIT),
        partial(case.run, LANDAU),
        partial(case.run, {**LANDAU, **CURVED}),
        partial(case.run_fourier, (48, 256, 105, fourier.STRANG)),
    )
    yield row(name, split, LANDAU_SPLIT, rival, "Fourier, 48×256, 105 steps", wanted)
    yield row(name, unsplit, LANDAU, rival, "Fourier, 48×256, 105 steps", wanted)
    yield row(name, curved, {**LANDAU, **CURVED}, rival, "Fourier, 48×256, 105 steps", wanted)


def against_fourier(case, settings, cells, steps, sign):
    both = (settings, {**settings, **CURVED})
    *runs, rival = in_turns(*(partial(case.run, one) for one in both), partial(case.run_fourier, (cells, steps, sign)))
    for ours, one in zip(runs, both):
        yield row(f"`{case.preset}`, T = {case.end_time}", ours, one, rival, f"Fourier, {cells}², {steps} steps", rival["error"])


def shear_layer_race():
    return against_fourier(nonlinear.SHEAR_LAYER, SHEAR_LAYER, 192, 370, 1)


def kelvin_helmholtz_race():
    return against_fourier(nonlinear.KELVIN_HELMHOLTZ, KELVIN_HELMHOLTZ, 32, 50, -1)


HEADER = ("Time to accuracy", "eldg", "Beside", "Ratio of times")
NATIVE = [best, long_steps, landau_race, shear_layer_race, kelvin_helmholtz_race]
CHROMIUM = [best_chromium]
