"""Times one scenario natively, in Chromium or in the peer. Each time is the least of several runs."""

import json
import os
import subprocess
import sys
from functools import cache

import eldg

REPEATS = int(os.environ.get("REPEATS", 3))


def output_of(*command):
    threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    return json.loads(subprocess.check_output(command, cwd=eldg.ROOT, env={**os.environ, **threads}))


def fastest(runs):
    return min(runs, key=lambda run: run["seconds"])


def native(scenario, threads=1):
    best = fastest(eldg.run(threads=threads, **scenario) for _ in range(REPEATS))
    if best["unstable"]:
        sys.exit(f"{scenario}: {best['unstable']}")
    return best


def in_chromium(measurement, request=None):
    return output_of("node", "bench/browser.js", measurement, json.dumps(request))


def chromium(scenario, threads=1):
    """One run more than elsewhere, since the browser optimises the code during the first."""
    runs = in_chromium("solve", {"threads": threads, "scenarios": [scenario] * (REPEATS + 1)})
    return {**fastest(runs), "first_seconds": runs[0]["seconds"]}


@cache
def peer(cells):
    return fastest(output_of(sys.executable, "bench/peer.py", str(cells)) for _ in range(REPEATS))
