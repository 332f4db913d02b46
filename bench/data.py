"""What tables and measurements cost."""

import tempfile
from functools import partial
from pathlib import Path

import eldg
import numpy as np
from timing import in_turns


def swirl_from_arrays(folder, points, times):
    """The settings that replace `swirl`'s velocity by its samples."""
    t, y, x = np.meshgrid(np.linspace(0, 1, times), *2 * [np.linspace(-np.pi, np.pi, points)], indexing="ij")
    files = [Path(folder) / f"{name}{points}.npy" for name in "uv"]
    np.save(files[0], -np.cos(x / 2) ** 2 * np.sin(y) * np.pi * np.cos(np.pi * t))
    np.save(files[1], np.sin(x) * np.cos(y / 2) ** 2 * np.pi * np.cos(np.pi * t))
    return {"data.U": files[0], "data.V": files[1], "velocity": "U(x,y,t), V(x,y,t)"}


def tables():
    with tempfile.TemporaryDirectory() as folder:
        arrays = swirl_from_arrays(folder, 65, 33)
        for case, settings in (("as it stands", {}), ("160²", {"cells": 160}), ("`eldg-st1`", {"scheme": "eldg-st1"})):
            sampled, typed = in_turns(*(partial(eldg.run, "swirl", **settings, **own) for own in (arrays, {})))
            ratio = sampled["seconds"] / typed["seconds"]
            measured = f"{ratio:.2f} times the typed one's time, in {sampled['steps']} steps against {typed['steps']}"
            yield f"`swirl`, {case}, with its velocity from 65 × 65 × 33 arrays", measured
        plain = eldg.run("swirl")["peak_bytes"]
        for points, times in ((129, 65), (257, 129)):
            peak, values = eldg.run("swirl", **swirl_from_arrays(folder, points, times))["peak_bytes"], 2 * points**2 * times
            yield f"Memory for tables of {values / 1e6:.1f} million values", f"{(peak - plain) / values:.0f} bytes a value"


COSTS = [tables]
