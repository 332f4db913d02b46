"""Runs the release build of the `eldg` command. Keywords are scenario keys."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COMMAND = os.environ.get("ELDG", ROOT / "target/release/eldg")
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "eldg"
UNSTABLE = 3


def call(*arguments, command=COMMAND, accept=(0,), **settings):
    """The JSON that a command prints, and its peak memory in bytes."""
    sets = [f"--set={key}={value}" for key, value in settings.items()]
    command = [str(part) for part in (command, *arguments, *sets, "--json")]
    with tempfile.TemporaryFile("w+") as messages:
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=messages) as process:
            printed = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in accept:
            messages.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{messages.read()}")
    return json.loads(printed), usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def run(preset, *flags, threads=1, **settings):
    """The summary of a run, stable or not, with its `peak_bytes`."""
    summary, peak_bytes = call("run", preset, *flags, "--threads", threads, accept=(0, UNSTABLE), **settings)
    return {**summary, "peak_bytes": peak_bytes}


def sweep(preset, cfl, **settings):
    return call("sweep", preset, "--cfl", ",".join(map(str, cfl)), **settings)[0]


def say(message):
    print(message, file=sys.stderr, flush=True)
