"""What a step costs: against the baseline release, on two threads, on large meshes and in the page."""

import subprocess
from functools import partial

import baseline
import eldg
from timing import PLAIN_WASM, chromium, chromium_in_turns, in_chromium, in_turns, native

THREAD_PAIRS = 5
SWIRL = {"preset": "swirl", "degree": 2, "cells": 160, "cfl": 2.5}
LANDAU = {"preset": "landau-strong", "degree": 2, "cells": 160, "cfl": 10, "end_time": 2}


def cost(run, cells):
    """Microseconds for each cell and step."""
    return 1e6 * run["seconds"] / (cells**2 * run["steps"])


def against_baseline(case, runs):
    now, before = (1e3 * run["seconds"] / run["steps"] for run in runs)
    measured = f"{now:.3g} ms, {now / before:.2f} times {baseline.COMMIT}'s {before:.3g} ms"
    if runs[0]["steps"] != runs[1]["steps"]:
        measured += f"; the whole run, {runs[0]['seconds'] / runs[1]['seconds']:.2f} times"
    return f"A step of {case}", measured


def native_step(case, scenario):
    solvers = (partial(eldg.run, command=command, **scenario) for command in (eldg.COMMAND, baseline.command()))
    return against_baseline(f"{case}, native", in_turns(*solvers))


def chromium_step(case, scenario):
    return against_baseline(f"{case}, in Chromium", chromium_in_turns(scenario, [PLAIN_WASM, baseline.wasm()]))


def swirl():
    yield native_step("`swirl`, P2, 160², CFL 2.5", SWIRL)
    yield native_step("`swirl`, P3, 64², CFL 8", {"preset": "swirl", "degree": 3, "cells": 64, "cfl": 8})


def landau():
    yield native_step("`landau-strong`, P2, 160², CFL 10", LANDAU)


def steps_chromium():
    """An automatic step also pays for its error control, which may choose an integrator of more stages."""
    yield chromium_step("`swirl`, CFL 4", {"preset": "swirl", "cfl": 4})
    for preset, end_time in (("two-stream", 30), ("kelvin-helmholtz", 20)):
        yield chromium_step(f"`{preset}`, CFL 4", {"preset": preset, "end_time": end_time, "cfl": 4})
        yield chromium_step(f"`{preset}`, automatic", {"preset": preset})


def two_threads(where, solve):
    for scenario in (SWIRL, LANDAU):
        # A shared machine's speed drifts by more than the margin here, so the two counts take turns.
        pairs = [[solve(scenario, count)["seconds"] for count in (1, 2)] for _ in range(THREAD_PAIRS)]
        one, two = sorted(pairs, key=lambda pair: pair[0] / pair[1])[THREAD_PAIRS // 2]
        case = f"Two threads, `{scenario['preset']}`, 160², {where}"
        yield case, f"{one / two:.2f} times faster ({one:.2f} s to {two:.2f} s)"


def threads():
    return two_threads("native", native)


def threads_chromium():
    return two_threads("Chromium", chromium)


def large_meshes():
    for preset, cfl, end_time in (("swirl", 2.5, 0.1), ("kelvin-helmholtz", 5, 0.8)):
        scenario = {"preset": preset, "degree": 2, "cfl": cfl}
        # The same number of steps on both meshes.
        runs = {n: native({**scenario, "cells": n, "end_time": end_time * 512 / n}) for n in (160, 512)}
        small, large = (cost(run, cells) for cells, run in runs.items())
        measured = f"{large / small:.2f} times ({large:.2f} µs against {small:.2f} µs)"
        yield f"A cell and step, `{preset}`, 512² against 160²", measured
        used = runs[512]["peak_bytes"] / 512**2
        yield f"Peak memory, `{preset}`, P2, 512²", f"{used / 1000:.2f} kB a cell"


def diffusion():
    for cells, end_time in ((128, 1.2), (512, 0.06)):
        plain = {**SWIRL, "cells": cells, "end_time": end_time, "exact": ""}
        kinds = {"periodic": "periodic", "between walls": "wall"}
        scenarios = [plain] + [{**plain, "diffusion": 0.01, "boundary": sides} for sides in kinds.values()]
        without, *runs = in_turns(*(partial(eldg.run, **scenario) for scenario in scenarios))
        for kind, run in zip(kinds, runs):
            ratio, used = cost(run, cells) / cost(without, cells), run["peak_bytes"] / cells**2
            measured = f"{ratio:.2f} times one without ({cost(run, cells):.2f} µs a cell), in {used / 1000:.2f} kB a cell"
            yield f"A step with diffusion, `swirl`, P2, {cells}², {kind}", measured


def presets():
    listed = subprocess.check_output([eldg.COMMAND, "presets"], text=True)
    names = [line.split()[0] for line in listed.splitlines()]
    pages = dict(zip(names, in_chromium("presets", names)))
    for name, page in pages.items():
        eldg.say(f"  {name}: {page['frames_per_second']:.0f} frames and {page['steps_per_second']:.0f} steps a second, {page['first_steps_per_second']:.0f} steps at first")
    slowest = sorted((page["frames_per_second"], name) for name, page in pages.items() if page["frames_per_second"])
    yield "The slowest presets in the page, in frames a second", ", ".join(f"`{name}` {rate:.0f}" for rate, name in slowest[:3])
    share = pages["kelvin-helmholtz"]["solver_share"]
    yield "The solver's share of the wall time, `kelvin-helmholtz` at full speed", f"{share:.0%}"
    for phase in ("running", "loading"):
        longest, name = max((page[f"{phase}_task_milliseconds"], name) for name, page in pages.items())
        measured = f"{longest:.0f} ms (`{name}`)" if longest else "none"
        yield f"Main-thread tasks over 50 ms while any preset is {phase}", measured


def first_load():
    for where, load in zip(("a plain host", "with threads"), in_chromium("load")):
        size, poster, run = load["gzipped_bytes"] / 1000, load["poster_seconds"], load["run_seconds"]
        measured = f"poster in {poster:.1f} s, run in {run:.1f} s, {size:.0f} kB gzipped"
        yield f"First load at 1.6 Mbit/s, {where}", measured


HEADER = ("Case", "Measured")
NATIVE = [swirl, landau, threads, large_meshes, diffusion]
CHROMIUM = [steps_chromium, threads_chromium, presets, first_load]
