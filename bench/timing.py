"""Times one scenario natively, in Chromium or in the peer. Each time is the least of several runs."""

import json
import os
import subprocess
import sys
from functools import cache

import eldg

# The peers get one thread too.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

REPEATS = int(os.environ.get("REPEATS", 3))
PLAIN_WASM = "/www/pkg/plain"


def output_of(*command):
    return json.loads(subprocess.check_output(command, cwd=eldg.ROOT))


def fastest(runs):
    return min(runs, key=lambda run: run["seconds"])


def in_turns(*solvers):
    """The fastest run of each. They take turns, so that a drift in the machine's speed meets them all."""
    rounds = [[solve() for solve in solvers] for _ in range(REPEATS)]
    return [fastest(runs) for runs in zip(*rounds)]


def native(scenario, threads=1):
    best = fastest(eldg.run(threads=threads, **scenario) for _ in range(REPEATS))
    if best["unstable"]:
        sys.exit(f"{scenario}: {best['unstable']}")
    return best


def in_chromium(measurement, request=None):
    return output_of("node", "bench/browser.js", measurement, json.dumps(request))


def chromium(scenario, threads=1):
    build = "/www/pkg/threads" if threads > 1 else PLAIN_WASM
    return chromium_in_turns(scenario, [build], threads)[0]


def chromium_in_turns(scenario, builds, threads=1):
    """The fastest run of each wasm build, with one run more than elsewhere: the browser optimises during the first."""
    runs = in_chromium("solve", {"threads": threads, "scenario": scenario, "builds": builds * (REPEATS + 1)})
    return [fastest(runs[first :: len(builds)]) for first in range(len(builds))]


@cache
def peer(cells, end_time=1.5):
    return output_of(sys.executable, "bench/peer.py", str(cells), str(end_time), str(REPEATS))
