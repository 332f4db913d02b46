"""Runs the release build of the `eldg` command. Keywords are scenario keys."""

import functools
import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COMMAND = os.environ.get("ELDG", ROOT / "target/release/eldg")
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "eldg"
UNSTABLE = 3


def call(*arguments, command=COMMAND, accept=(0,), **settings):
    """The JSON that a command prints, and its peak memory in bytes."""
    sets = [f"--set={key}={value}" for key, value in settings.items()]
    command = [str(part) for part in (command, *arguments, *sets, "--json")]
    done = subprocess.run([sys.executable, "-S", ROOT / "bench/peak.py", *command], capture_output=True, text=True)
    if done.returncode not in accept:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    printed, peak_bytes = done.stdout.rsplit(maxsplit=1)
    return json.loads(printed), int(peak_bytes)


@functools.cache
def without_estimate(command):
    """The flags that leave out the error estimate, which earlier releases do not make."""
    usage = subprocess.run([command, "run", "--help"], capture_output=True, text=True).stdout
    return ("--no-check",) if "--no-check" in usage else ()


def run(preset, *flags, threads=1, **settings):
    """The summary of a run, stable or not, with its `peak_bytes`."""
    flags += without_estimate(settings.get("command", COMMAND))
    summary, peak_bytes = call("run", preset, *flags, "--threads", threads, accept=(0, UNSTABLE), **settings)
    return {**summary, "peak_bytes": peak_bytes}


def sweep(preset, cfl, **settings):
    return call("sweep", preset, "--cfl", ",".join(map(str, cfl)), **settings)[0]


def say(message):
    print(message, file=sys.stderr, flush=True)
