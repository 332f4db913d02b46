"""The problem of each seed: its scenario keys, and its true solution on the unit interval or square."""

import re

import numpy as np
from features import textbook, thin_layer, wall_patch
from formulas import NO_REACTION, Dice, evaluate, polynomial, product, reaction_text, total
from line import random_diffusion, random_line, transport
from problem import SQUARE, Problem
from systems import layered, manufactured_system


def along_y(formula: str) -> str:
    return re.sub(r"\bx\b", "y", formula)


def on_a_line(dice: Dice) -> Problem:
    line = random_line(dice, longest=3)
    return Problem("1D law" if line.flux else "1D transport", line.keys(), lambda x, y: line.solutions(x))


def extruded(dice: Dice) -> Problem:
    """A problem on a line, along x or y, with a flow across it that changes nothing."""
    line, order = random_line(dice, longest=0.7), dice.sign()
    keys, moves = line.keys(), "flux" if line.flux else "velocity"
    drift = dice.number(0.1, 1)
    side, across = dice.choice([("periodic", f"{drift}*u" if line.flux else str(drift)), ("wall", "0")])
    if order < 0:
        keys = {key: along_y(value) if isinstance(value, str) else value for key, value in keys.items()}
    keys.update({"domain": SQUARE, "boundary": [keys["boundary"], side][::order], moves: [keys[moves], across][::order]})
    return Problem("2D extruded", keys, lambda x, y: line.solutions(x if order > 0 else y))


def separable(dice: Dice) -> Problem:
    """The product of two linear problems on a line."""
    end_time, diffusion = dice.scale(0.1, 0.7), random_diffusion(dice, chance=0.85)
    one, other = (transport(dice, end_time, diffusion) for _ in range(2))
    one.reaction = dice.choice([NO_REACTION, (-dice.scale(0.3, 5), 0, 0, 0, 1)])
    keys, of_y = one.keys(), other.keys()
    keys.update({key: [keys[key], along_y(of_y[key])] for key in ("boundary", "velocity")})
    keys.update(domain=SQUARE, initial=product(one.initial, along_y(other.initial)))
    return Problem("2D separable", keys, lambda x, y: [u * v for u, v in zip(one.solutions(x), other.solutions(y))])


def exactly(kind: str, keys: dict, solution: str) -> Problem:
    keys = {**keys, "initial": re.sub(r"\bt\b", "0", solution), "boundary_value": solution}
    return Problem(kind, keys, lambda x, y: [evaluate(solution, x=x, y=y, t=keys["end_time"])] * 2)


def oblique_wave(dice: Dice) -> Problem:
    """A shock, a viscous shock or a fan of Burgers' equation that crosses the square at an angle."""
    (a, b), diffusion = (dice.number(0.2, 1) for _ in range(2)), random_diffusion(dice, chance=0.4)
    low, high, slope = dice.number(0.05, 0.4), dice.number(0.6, 1), dice.number(0.1, 1.5)
    place, rate = f"(x+{slope}*y-{dice.number(0.1, 0.7)})", a + slope * b
    mean, half = (low + high) / 2, (high - low) / 2
    front, fan = f"({place}-{rate * mean:.12g}*t)", f"{place}/({rate:.12g}*(t+0.1))"
    if diffusion:
        solution = f"{mean:.12g}-{half:.12g}*tanh({rate * half / (2 * diffusion * (1 + slope**2)):.12g}*{front})"
    else:
        solution = dice.choice([f"np.where({front}<0,{high},{low})", f"np.where({fan}<{low},{low},np.where({fan}>{high},{high},{fan}))"])
    keys = {"model": "conservation-law", "domain": SQUARE, "flux": [f"{a}*u**2/2", f"{b}*u**2/2"], "diffusion": diffusion}
    return exactly("2D oblique", {**keys, "boundary": "fixed" if diffusion else "open", "end_time": dice.scale(0.1, 0.7)}, solution)


def manufactured(dice: Dice) -> Problem:
    """A plane wave, with the source that makes it a solution."""
    is_plane, diffusion, reaction = dice.chance(0.4), random_diffusion(dice), dice.choice([NO_REACTION, dice.reaction()])
    waves, frequency = [dice.number(1, 9), dice.number(1, 9) * is_plane], dice.number(1, 8)
    phase = f"({total(f'{waves[0]}*x', f'{waves[1]}*y' if is_plane else '0')}-{frequency}*t)"
    solution = f"(0.6+0.3*sin{phase})"
    if dice.chance(0.5):
        fluxes = [(dice.number(0.1, 1), dice.number(0, 0.5), 0) for _ in range(1 + is_plane)]
        keys, speeds = {"model": "conservation-law", "flux": list(map(polynomial, fluxes))}, [f"{f[0]}+{2 * f[1]}*{solution}" for f in fluxes]
    else:
        speeds = dice.choice([["y", "0.3"], ["0.5-y", "x-0.5"], ["1", "0.5*sin(3*x)"]]) if is_plane else [str(dice.number(-1.5, 1.5))]
        keys = {"velocity": speeds}
    carried = total(*(product(str(wave), speed) for wave, speed in zip(waves, speeds)))
    source = total(
        f"0.3*({carried}-{frequency})*cos{phase}",
        f"{0.3 * diffusion * (waves[0] ** 2 + waves[1] ** 2):.12g}*sin{phase}" if diffusion else "0",
        reaction_text(reaction),
        product("-1", re.sub(r"\bu\b", solution, reaction_text(reaction))),
    )
    keys.update(domain=SQUARE if is_plane else "0,1", boundary="fixed" if diffusion else "open", diffusion=diffusion, source=source)
    return exactly(f"{1 + is_plane}D manufactured", {**keys, "end_time": dice.scale(0.1, 0.7 if is_plane else 3)}, solution)


def stirred(dice: Dice) -> Problem:
    """A flow with no diffusion, whose solution is followed along characteristics."""
    a, b, end_time = dice.number(0.3, 1), dice.number(0.1, 0.8), dice.scale(0.2, 1.2)
    boundary, velocity, divergence = dice.choice([
        ("open", [f"{3 * a:.3g}*(0.5-y)", f"{3 * a:.3g}*(x-0.5)"], "0"),
        ("open,wall", [f"{4 * a:.3g}*y*(1-y)", "0"], "0"),
        ("open", [f"{a}+{b}*x", f"{b}*sin(3*t)"], str(b)),
        ("open", [f"{a}*(x-0.3)", f"{b}*(0.6-y)"], f"{a}-{b}"),
        ("wall", [f"{a}*sin(pi*x)*cos(pi*y)", f"-{a}*cos(pi*x)*sin(pi*y)"], "0"),
        ("open,periodic", [f"{a}+0.2*sin(2*pi*y)", str(b)], "0"),
    ])
    is_periodic = "periodic" in boundary
    disc = f"np.where(hypot(x-{dice.number(0.3, 0.7)},y-{dice.number(0.3, 0.7)})<{dice.number(0.1, 0.25)},1,0)"
    keys = {
        "domain": SQUARE,
        "boundary": boundary,
        "velocity": velocity,
        "form": dice.choice(["conservative", "advective"]),
        "initial": dice.choice([disc, product(dice.profile(False), along_y(dice.profile(is_periodic)))]),
        "boundary_value": "0" if boundary == "wall" else product(dice.signal(end_time), dice.choice(["1", along_y(dice.profile(is_periodic))])),
        "source": dice.choice(["0", reaction_text(dice.reaction()), "sin(pi*y)**2*exp(-30*(x-0.4)**2)"]),
        "end_time": end_time,
    }
    change = total(keys["source"], product("-u", divergence) if keys["form"] == "conservative" else "0")
    return Problem("2D stirred", keys, lambda x, y: [traced(keys, change, x, y, steps) for steps in (32, 16)])


def traced(keys: dict, change: str, x: np.ndarray, y: np.ndarray, steps: int) -> np.ndarray:
    """Follows each point back to the data or to a side, and then forward with du/dt = `change`."""
    is_periodic, end_time = "periodic" in keys["boundary"], keys["end_time"]

    def runge_kutta(state, size):
        def rate(s):
            formulas = ["1", *keys["velocity"], change][: len(s)]
            return np.array([evaluate(formula, **dict(zip("txyu", s))) for formula in formulas])

        k1 = rate(state)
        k2 = rate(state + size / 2 * k1)
        k3 = rate(state + size / 2 * k2)
        return state + size / 6 * (k1 + 2 * k2 + 2 * k3 + rate(state + size * k3))

    def is_inside(state):
        return (abs(state[1 : 3 - is_periodic] - 0.5) <= 0.5).all(axis=0)

    state, inside = np.array([np.full_like(x, end_time), x, y]), np.full(len(x), True)
    for _ in range(steps):
        back = runge_kutta(state, -end_time / steps)
        inside &= is_inside(back)
        state = np.where(inside, back, state)
    entering = state[:, ~inside]
    for halvings in range(1, 24):
        back = runge_kutta(entering, -end_time / steps / 2**halvings)
        entering = np.where(is_inside(back), back, entering)
    state[:, ~inside] = entering
    start = {"t": state[0], "x": state[1], "y": state[2] % 1 if is_periodic else state[2]}
    state = np.array([*state, np.where(inside, evaluate(keys["initial"], **start), evaluate(keys["boundary_value"], **start))])
    size = (end_time - state[0]) / steps
    for _ in range(steps):
        state = runge_kutta(state, size)
    return state[3]


def on_triangles(dice: Dice) -> Problem:
    """A problem of another kind that triangles can take. One with a formula for its solution may have any shape."""
    while True:
        made = dice.choice([extruded, separable, manufactured, manufactured, stirred])(dice)
        keys = made.keys
        is_open = "wall" not in str(keys["boundary"]) or made.kind == "2D stirred" or "0" in keys.get("velocity", "")
        if keys["domain"] == SQUARE and "model" not in keys and "periodic" not in str(keys["boundary"]) and is_open:
            break
    shapes = ["hypot(x-0.5,y-0.5)<0.5", "hypot(x-0.4,y-0.55)>0.2", "x+y<1.4"] if made.kind == "2D manufactured" else ["1"]
    return Problem("Triangles", {**keys, "shape": dice.choice(shapes), "cells": dice.choice([8, 12, 17, 24])}, made.solutions)


KINDS = {on_a_line: 74, manufactured: 7, extruded: 6, separable: 5, stirred: 5, oblique_wave: 3}

# Seeds from here on have several fields, varying diffusion and fluxes through sides.
FIRST_SYSTEM = 2000
# From here on they have triangles, thin layers, patches on walls and textbook schemes.
FIRST_FEATURE = 2300


def problem(seed: int) -> Problem:
    dice = Dice(seed)
    if seed >= FIRST_FEATURE:
        return dice.choices([on_triangles, thin_layer, wall_patch, textbook], [4, 4, 3, 9])[0](dice)
    if seed >= FIRST_SYSTEM:
        return dice.choice([layered, manufactured_system])(dice)
    made = dice.choices(list(KINDS), list(KINDS.values()))[0](dice)
    if dice.chance(0.25):
        made.length, made.duration = dice.choice([0.002, 0.05, 40, 3000]), dice.choice([0.01, 1, 60, 3600])
    return made
