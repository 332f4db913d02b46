"""Random problems with what a mesh can miss: thin layers, patches on walls, and short waves in a textbook scheme."""

import numpy as np
from formulas import Dice, evaluate
from line import random_line
from problem import SQUARE, Problem

SCHEMES = ("upwind", "lax-wendroff", "minmod", "mc", "superbee", "weno5", "semi-lagrangian")


def random_mesh(dice: Dice) -> dict:
    """A square or its triangles, coarse enough that a varying diffusion takes only seconds."""
    return {"domain": SQUARE, **dice.choice([{"cells": dice.choice([12, 20, 31])}, {"shape": 1, "cells": dice.choice([8, 12, 17])}])}


def thin_layer(dice: Dice) -> Problem:
    """Steady conduction between two fixed sides, with a layer that insulates, conducts along its length, or heats."""
    centre, width, strength = dice.number(0.1, 0.9), dice.scale(1e-5, 0.1), dice.scale(0.03, 5)
    is_line, role = dice.chance(0.3), dice.choice(["insulates", "heats", "conducts"])
    role = "insulates" if is_line and role == "conducts" else role
    inside = f"(abs({'y' if role == 'conducts' else 'x'}-{centre})<{width / 2})"
    keys = {"domain": "0,1", "boundary": "fixed"} if is_line else {**random_mesh(dice), "boundary": "fixed,wall"}
    keys.update({"initial": "0", "diffusion": 1, "end_time": 12})
    if role == "insulates":
        nu = float(f"{width / (width + strength):.3g}")
        keys.update({"diffusion": f"np.where({inside},{nu},1)", "boundary_value.right": "1"})
    elif role == "heats":
        keys["source"] = f"{inside}/{width}"
    else:
        # So much diffusion across the layer keeps the solution a function of x alone.
        keys.update(diffusion=[f"1+{strength / width:.6g}*{inside}", "1e4"], source="1")

    def solution(x: np.ndarray, y: np.ndarray) -> list:
        passed = np.clip(x - centre + width / 2, 0, width)
        if role == "insulates":
            return [(x + passed * (1 / nu - 1)) / (1 + width * (1 / nu - 1))] * 2
        if role == "heats":
            return [x * (1 - centre) - passed**2 / (2 * width) - np.maximum(x - centre - width / 2, 0)] * 2
        return [x * (1 - x) / (2 * (1 + strength))] * 2

    return Problem("Thin layer", keys, solution)


def wall_patch(dice: Dice) -> Problem:
    """A heater on a part of one wall of an insulated square. The solution is a cosine series."""
    centre, width, nu, end_time = dice.number(0.2, 0.8), dice.scale(1e-4, 0.4), dice.scale(0.03, 30), dice.scale(0.1, 2)
    keys = {**random_mesh(dice), "boundary": "wall", "initial": "0", "diffusion": nu, "end_time": end_time}
    keys["boundary_flux.left"] = f"(abs(y-{centre})<{width / 2})/{width}"

    def series(x: np.ndarray, y: np.ndarray, count: int) -> np.ndarray:
        k, m = np.pi * np.arange(count), np.pi * np.arange(30)
        fluxes = np.where(k > 0, 2, 1) * np.cos(k * centre) * np.sinc(k * width / (2 * np.pi))
        waves = k[1:, None]
        steady = (np.exp(-waves * x) + np.exp(waves * (x - 2))) / (waves * (1 - np.exp(-2 * waves)))
        steady = np.vstack([nu * end_time + (1 - x) ** 2 / 2 - 1 / 6, steady])
        rates = k[:, None] ** 2 + m**2
        rates[0, 0] = np.inf
        transient = (np.where(m > 0, 2, 1) * np.exp(-nu * rates * end_time) / rates) @ np.cos(m[:, None] * x)
        return (fluxes[:, None] * np.cos(k[:, None] * y) * (steady - transient)).sum(axis=0) / nu

    return Problem("Wall patch", keys, lambda x, y: [series(x, y, count) for count in (600, 300)])


def textbook(dice: Dice) -> Problem:
    """A problem on a line, or a ripple that travels far."""
    if dice.chance(0.7):
        line = random_line(dice, longest=3)
        scheme = dice.choice(SCHEMES[: -1 if line.flux else None])
        return Problem("Textbook", {**line.keys(), "scheme": scheme}, lambda x, y: line.solutions(x))
    wave = f"sin(2*pi*(x-t))+{dice.number(0.05, 0.6)}*sin({2 * dice.randint(3, 24)}*pi*(x-t))"
    keys = {"domain": "0,1", "velocity": "1", "initial": wave.replace("(x-t)", "x"), "end_time": dice.scale(0.5, 30)}
    keys.update(dice.choice([{}, {"boundary": "open", "boundary_value": wave}]), scheme=dice.choice(SCHEMES))
    return Problem("Textbook", keys, lambda x, y: [evaluate(wave, x=x, t=keys["end_time"])] * 2)
