"""Triangles: the sheared disc beside NGSolve and RKDG, what a triangle costs, and whether meshio reads our files."""

import sys
import tempfile
from functools import partial

import eldg
from races import row
from timing import in_turns

# 2.2e-4, to two digits.
WANTED = 2.25e-4
# NGSolve's cheapest settings that reach the error, over degrees 3 to 8: the size, the degree and the steps.
PEER = (0.3, 6, 215)
ELDG = {"scheme": "eldg-curved", "degree": 3, "cells": 17, "cfl": 7}
RKDG = {"scheme": "rkdg", "degree": 3, "cells": 19, "cfl": 0.25}


def disc(pace: str, turned: str) -> str:
    """The link of a disc whose rings turn at this pace, and so by the angle (1 + r²) times `turned`."""
    keys = {
        "domain": "(-1,1),(-1,1)",
        "shape": "x^2+y^2<1",
        "velocity": f"-{pace}*(1+x^2+y^2)*y,{pace}*(1+x^2+y^2)*x",
        "initial": "2+exp(x)*sin(2y)",
        "end_time": 2,
        "definitions.a": f"(1+x^2+y^2)*{turned}",
        "exact": "2+exp(cos(a)*x+sin(a)*y)*sin(2*(cos(a)*y-sin(a)*x))",
    }
    return "#" + "&".join(f"{key}={value}" for key, value in keys.items())


STEADY = disc("1", "t")
PULSING = disc("(1+sin(pi*t)/2)", "(t+(1-cos(pi*t))/(2*pi))")


def solve(link: str, settings: dict) -> dict:
    run = eldg.run(link, **settings)
    return {**run, "error": run["errors"]["l2"]}


def triangles_race():
    from peer_triangles import sheared_disc

    ours, peer, rkdg = in_turns(partial(solve, STEADY, ELDG), partial(sheared_disc, *PEER), partial(solve, STEADY, RKDG))
    name = f"P3 `rkdg`, {rkdg['steps']} steps"
    yield row("The sheared disc", ours, ELDG, peer, f"NGSolve, degree {PEER[1]}, {peer['cells']} triangles, {PEER[2]} steps", WANTED)
    yield row("The sheared disc", ours, ELDG, rkdg, name, WANTED)
    ours, rkdg = in_turns(partial(solve, PULSING, ELDG), partial(solve, PULSING, RKDG))
    yield row("The same, in a flow that changes in time", ours, ELDG, rkdg, f"P3 `rkdg`, {rkdg['steps']} steps", WANTED)


def triangle_costs():
    for flow, link in (("steady", STEADY), ("unsteady", PULSING)):
        small, large = in_turns(*(partial(eldg.run, link, cells=cells, cfl=6, end_time=12 / cells) for cells in (74, 234)))
        few, many = (1e6 * run["seconds"] / run["steps"] / run["cells"] for run in (small, large))
        memory = (large["peak_bytes"] - small["peak_bytes"]) / (large["cells"] - small["cells"])
        case = f"A P2 triangle and step in {flow} flow, {large['cells']:,} triangles against {small['cells']:,}"
        yield case, f"{many:.2f} µs against {few:.2f} µs, {many / few:.2f} times; {memory / 1000:.1f} kB a triangle"


def vtu_files():
    import meshio

    with tempfile.TemporaryDirectory() as folder:
        for preset in ("cylinder", "swirl"):
            eldg.run(preset, "--output", f"{folder}/{preset}.vtu", initial="x+2*y", end_time=0, cells=12, exact="")
            mesh = meshio.read(f"{folder}/{preset}.vtu")
            gap = abs(mesh.point_data["u"].ravel() - mesh.points @ [1, 2, 0]).max()
            if not gap < 1e-9:
                sys.exit(f"meshio reads values in {preset}.vtu that are off by {gap}")
            yield f"`{preset}` as `.vtu`, read by meshio", f"{len(mesh.points)} points, right to {gap:.0e}"


COSTS = [triangle_costs, vtu_files]
RACES = [triangles_race]
