"""What further fields cost, and a rising bubble beside a Fourier solver."""

from functools import partial

import eldg
from costs import SWIRL, cost
from nonlinear import BUBBLE, BUBBLE_DIFFUSION
from races import row
from timing import in_turns

EULER = {"preset": "shear-layer", "degree": 2, "cells": 160, "cfl": 5, "end_time": 1}
SETTINGS = {"scheme": "eldg-st1", "degree": 3, "cells": 176, "cfl": 5, "integrator": "cf4"}
FOURIER = (260, 370)


def with_dyes(scenario, count):
    return {**scenario, **{f"fields.c{n}.initial": f"sin(x)*cos({n + 1}*y)" for n in range(count)}}


def passive_fields():
    for scenario in (SWIRL, {**SWIRL, "scheme": "eldg-curved", "cfl": 10}, EULER):
        runs = in_turns(*(partial(eldg.run, **with_dyes(scenario, count)) for count in (0, 1, 7)))
        one, two, eight = (cost(run, scenario["cells"]) for run in runs)
        memory = runs[2]["peak_bytes"] / runs[0]["peak_bytes"]
        case = f"A step of `{scenario['preset']}`, `{scenario.get('scheme', 'eldg-st1')}`, 160², with passive fields"
        yield case, f"a second adds {two / one - 1:.2f}; eight take {eight / one:.1f} times the time and {memory:.1f} times the memory"
    small, large = in_turns(*(partial(eldg.run, **with_dyes({**SWIRL, "cells": n, "end_time": 48 / n}, 1)) for n in (160, 512)))
    yield "A cell and step, `swirl` with two fields, 512² against 160²", f"{cost(large, 512) / cost(small, 160):.2f} times"


def bubble_race():
    ours = partial(BUBBLE.run, {**SETTINGS, "parameters.nu": BUBBLE_DIFFUSION})
    ours, rival = in_turns(ours, partial(BUBBLE.run_fourier, (*FOURIER, BUBBLE_DIFFUSION)))
    yield row("`bubble`, ν = 10⁻⁴, T = 5", ours, SETTINGS, rival, f"Fourier, {FOURIER[0]}², {FOURIER[1]} steps", 2e-2)


COSTS = [passive_fields]
RACES = [bubble_race]
