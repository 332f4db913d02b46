"""The benchmark's table: each function yields rows of (case, measured, target, whether it is met)."""

import math
import subprocess
from functools import cache
from itertools import product

import eldg
from timing import chromium, in_chromium, native, output_of, peer

PEER_CELLS = 240
WANTED_ERROR = 2e-4
THREAD_PAIRS = 5
SWIRL = {"preset": "swirl", "degree": 2, "cells": 160, "cfl": 2.5}
LANDAU = {"preset": "landau-strong", "degree": 2, "cells": 160, "cfl": 10, "end_time": 2}


def peer_seconds():
    return peer(PEER_CELLS)["seconds"]


def cost(run, cells):
    """Microseconds for each cell and step."""
    return 1e6 * run["seconds"] / (cells**2 * run["steps"])


@cache
def best_settings():
    """The fastest of the coarsest meshes that reach the wanted error with each scheme, degree and CFL number."""
    meshes = {3: range(56, 100, 4), 2: range(160, 260, 16)}
    least_seconds, chosen = math.inf, None
    for degree, scheme, cfl in product(meshes, ("eldg-st2", "eldg-st1", "sldg-qc"), range(10, 1, -1)):
        for cells in meshes[degree]:
            scenario = {"preset": "swirl", "scheme": scheme, "degree": degree, "cells": cells, "cfl": cfl}
            run = eldg.run(**scenario)
            if run["seconds"] > 1.5 * least_seconds:
                break
            if not run["unstable"] and run["errors"]["linf"] <= WANTED_ERROR:
                if (seconds := native(scenario)["seconds"]) < least_seconds:
                    least_seconds, chosen = seconds, scenario
                break
    return chosen


def to_wanted_error(where, solve, speedup):
    run = solve(best_settings())
    seconds, linf = run["seconds"], run["errors"]["linf"]
    settings = "P{degree} {scheme}, {cells}², CFL {cfl}".format(**best_settings())
    cold = f", and {run['first_seconds']:.3f} s in a fresh worker" if "first_seconds" in run else ""
    measured = f"W / {peer_seconds() / seconds:.1f} ({seconds:.3f} s{cold}; {settings}; L∞ {linf:.2e})"
    met = seconds <= peer_seconds() / speedup and linf <= WANTED_ERROR
    return f"`swirl` to L∞ 2e-4, {where}", measured, f"W / {speedup}", met


def best():
    yield to_wanted_error("native", native, 8)


def best_chromium():
    yield to_wanted_error("Chromium", chromium, 3)


def fixed_settings(case, scenario, share):
    run = native(scenario)
    ratio = run["seconds"] / peer_seconds()
    measured = f"{ratio:.2f} W ({cost(run, scenario['cells']):.2f} µs a cell and step)"
    return case, measured, f"{share} W", ratio <= share


def swirl():
    yield fixed_settings("`swirl`, P2, 160², CFL 2.5, native", SWIRL, 0.9)


def landau():
    yield fixed_settings("`landau-strong`, P2, 160², CFL 10, T = 2, native", LANDAU, 0.55)


def two_threads(where, solve):
    for scenario in (SWIRL, LANDAU):
        # A shared machine's speed drifts by more than the margin here, so the two counts take turns.
        pairs = [[solve(scenario, count)["seconds"] for count in (1, 2)] for _ in range(THREAD_PAIRS)]
        one, two = sorted(pairs, key=lambda pair: pair[0] / pair[1])[THREAD_PAIRS // 2]
        case = f"Two threads, `{scenario['preset']}`, 160², {where}"
        yield case, f"{one / two:.2f} times faster ({one:.2f} s to {two:.2f} s)", "1.6", one / two >= 1.6


def threads():
    return two_threads("native", native)


def threads_chromium():
    return two_threads("Chromium", chromium)


def large_meshes():
    for preset, cfl, end_time, bytes_a_cell in (("swirl", 2.5, 0.1, 800), ("kelvin-helmholtz", 5, 0.8, 2500)):
        scenario = {"preset": preset, "degree": 2, "cfl": cfl}
        # The same number of steps on both meshes.
        runs = {n: native({**scenario, "cells": n, "end_time": end_time * 512 / n}) for n in (160, 512)}
        small, large = (cost(run, cells) for cells, run in runs.items())
        measured = f"{large / small:.2f} times ({large:.2f} µs against {small:.2f} µs)"
        yield f"A cell and step, `{preset}`, 512² against 160²", measured, "1.3", large / small <= 1.3
        used = runs[512]["peak_bytes"] / 512**2
        case, target = f"Peak memory, `{preset}`, P2, 512²", f"{bytes_a_cell / 1000} kB"
        yield case, f"{used / 1000:.2f} kB a cell", target, used <= bytes_a_cell


def presets():
    listed = subprocess.check_output([eldg.COMMAND, "presets"], text=True)
    names = [line.split()[0] for line in listed.splitlines()]
    pages = dict(zip(names, in_chromium("presets", names)))
    for name, page in pages.items():
        eldg.say(f"  {name}: {page['steps_per_second']:.0f} steps a second")
    rate, name = min((page["steps_per_second"], name) for name, page in pages.items())
    yield "The slowest preset in the page", f"{rate:.0f} steps a second (`{name}`)", "20", rate >= 20
    for phase in ("running", "loading"):
        longest, name = max((page[f"{phase}_task_milliseconds"], name) for name, page in pages.items())
        measured = f"{longest:.0f} ms (`{name}`)" if longest else "none"
        yield f"Main-thread tasks over 50 ms while any preset is {phase}", measured, "none", not longest


def first_load():
    for where, load in zip(("a plain host", "with threads"), in_chromium("load")):
        size, wait = load["gzipped_bytes"] / 1000, load["first_frame_seconds"]
        measured = f"{size:.0f} kB gzipped, first frame in {wait:.2f} s"
        yield f"First load, {where}", measured, "500 kB, 1 s", size < 500 and wait <= 1


NATIVE = [best, swirl, landau, threads, large_meshes]
CHROMIUM = [best_chromium, threads_chromium, presets, first_load]
