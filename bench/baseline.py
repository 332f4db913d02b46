"""The last release, built from the project's history, so that one run can time both."""

import os
import shutil
import subprocess
import sys
from functools import cache

import eldg

COMMIT = os.environ.get("BASELINE", "77ea504")


def built(product, *command):
    """The path of one of its products, which `command` builds if it is not there yet."""
    folder = eldg.CACHE / f"baseline-{COMMIT}"
    if not folder.exists():
        archive = subprocess.run(["git", "archive", COMMIT], cwd=eldg.ROOT, stdout=subprocess.PIPE)
        if archive.returncode:
            sys.exit(f"This part needs commit {COMMIT}, so it needs a clone with the project's history.")
        folder.mkdir(parents=True)
        subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    if not (folder / product).exists():
        eldg.say(f"  building {product} of {COMMIT} in {folder}, once (a few minutes)")
        subprocess.run(command, cwd=folder, stdout=sys.stderr, check=True)
    return folder / product


def command():
    return built("target/release/eldg", "cargo", "build", "--locked", "--release", "--target-dir", "target")


@cache
def wasm():
    """The folder of its one-thread wasm build, as the benchmark's server knows it."""
    builds = built("www/pkg/.optimised", "make", "www/pkg/.optimised").parent
    shutil.copytree(builds / "plain", eldg.ROOT / "target/baseline-wasm", dirs_exist_ok=True)
    return "/target/baseline-wasm"
