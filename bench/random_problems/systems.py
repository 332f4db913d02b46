"""Random problems with several fields, diffusion that varies, and a condition of its own on each side."""

import re

import numpy as np
from formulas import Dice, evaluate
from problem import SQUARE, Problem

NAMES = ("u", "p", "q")
SIDES = ("left", "right", "bottom", "top")
# Layers meet at multiples of a twentieth, which are edges of these meshes and seldom of the solver's.
REFERENCE_CELLS = (320, 160)


def prefixed(field: int, keys: dict) -> dict:
    return {(f"fields.{NAMES[field]}." if field else "") + key: value for key, value in keys.items()}


def layered(dice: Dice) -> Problem:
    """One or two fields on a line, in layers, which turn into each other at any rate."""
    count, end_time = dice.choice([1, 2, 2]), dice.scale(0.05, 3)
    rates = [dice.scale(0.1, 1e4) for _ in range(2)] if count == 2 else [dice.scale(0.01, 5)]
    coupling = np.array([[-rates[0], rates[1]], [rates[0], -rates[1]]] if count == 2 else [[-rates[0]]])
    keys, fields = {"domain": "0,1", "end_time": end_time}, []
    for field in range(count):
        speed, nu = dice.choice([0, dice.number(-1, 1), dice.number(0.2, 1)]), dice.scale(0.01, 1)
        layers = f"np.where(x<{dice.randint(3, 17) / 20},{nu},{dice.scale(0.01, 3)})"
        own = {"velocity": str(speed), "initial": dice.profile(False), "diffusion": dice.choice([str(nu), layers, f"{nu}*(1+9*x**2)"])}
        # Each side has a kind, a level and a coefficient of transfer.
        sides = [(dice.choice(["fixed", "wall", "wall", "outflow"]), dice.number(0, 1), dice.scale(0.05, 100)) for _ in range(2)]
        for name, (kind, level, transfer) in zip(SIDES, sides):
            if kind == "fixed":
                own[f"boundary_value.{name}"] = str(level)
            elif kind == "wall":
                own[f"boundary_flux.{name}"] = f"{transfer}*({level}-{NAMES[field]})"
        source = "+".join(f"({rate})*{name}" for rate, name in zip(coupling[field], NAMES))
        keys.update(prefixed(field, {"boundary": f"({sides[0][0]},{sides[1][0]})", "source": source, **own}))
        fields.append((speed, own["diffusion"], own["initial"], sides))
    return Problem("1D layered", keys, lambda x, y: [exponential(fields, coupling, end_time, n, x) for n in REFERENCE_CELLS])


def exponential(fields: list, coupling: np.ndarray, end_time: float, cells: int, points: np.ndarray) -> np.ndarray:
    """The main field by central finite volumes, with the matrix exponential in time. The last unknown is the constant 1."""
    x, size = (np.arange(cells) + 0.5) / cells, len(fields) * cells
    matrix, start = np.zeros((size + 1, size + 1)), np.ones(size + 1)
    matrix[:size, :size] = np.kron(coupling, np.eye(cells))
    for field, (speed, diffusion, initial, sides) in enumerate(fields):
        own = field * cells + np.arange(cells)
        start[own] = evaluate(initial, x=(np.arange(16 * cells) + 0.5) / (16 * cells)).reshape(cells, 16).mean(axis=1)
        # The conductance from each centre to a face, and the flux through each inner face from the two means.
        half = 2 * cells * evaluate(diffusion, x=x)
        low, high = half[:-1], half[1:]
        for cell, weight in ((own[:-1], low * (speed + high) / (low + high)), (own[1:], high * (speed - low) / (low + high))):
            matrix[own[:-1], cell] -= cells * weight
            matrix[own[1:], cell] += cells * weight
        for end, inward, (kind, level, transfer) in zip((0, -1), (speed, -speed), sides):
            if kind == "outflow":
                per_mean, constant = inward, 0
            elif kind == "fixed":
                per_mean, constant = -half[end], (inward + half[end]) * level
            else:
                on_face = inward + half[end] + transfer
                per_mean, constant = -transfer * half[end] / on_face, transfer * level * (1 - transfer / on_face)
            matrix[own[end], own[end]] += cells * per_mean
            matrix[own[end], size] += cells * constant
    halvings = max(0, int(np.log2(end_time * abs(matrix).sum(axis=1).max()))) + 6
    short, one = matrix * end_time / 2**halvings, np.eye(size + 1)
    step = np.linalg.solve(one - short / 2, one + short / 2)
    for _ in range(halvings):
        step = step @ step
    return np.interp(points, x, (step @ start)[:cells])


def manufactured_system(dice: Dice) -> Problem:
    """Plane waves in up to three fields that react, with the sources and the fluxes that make them a solution."""
    dimensions, count = dice.choice([1, 1, 1, 1, 2]), dice.choice([1, 2, 3])
    end_time, axes = dice.scale(0.1, 0.7 if dimensions == 2 else 3), "xy"[:dimensions]
    waves = [([dice.number(1, 8) for _ in axes], dice.number(1, 8)) for _ in range(count)]
    phases = [f"({'+'.join(f'{k}*{axis}' for k, axis in zip(wave, axes))}-{frequency}*t)" for wave, frequency in waves]
    solutions = [f"(0.6+0.3*sin{phase})" for phase in phases]
    keys = {"domain": SQUARE if dimensions == 2 else "0,1", "end_time": end_time}
    for field, ((wave, frequency), phase, solution) in enumerate(zip(waves, phases, solutions)):
        own, other = NAMES[field], NAMES[(field + 1) % count]
        speeds, least, rise = [dice.number(-1, 1) for _ in axes], dice.scale(0.003, 0.3), dice.choice([0, dice.number(0.5, 9)])
        nu = f"{least}*(1+{rise}*x)" if rise else str(least)
        reaction = f"-{dice.scale(0.1, 300)}*{dice.choice([f'{own}*{own}*{other}', f'({own}-{other}/2)', f'{own}*{other}'] if field == 0 else [own])}"
        carried = sum(k * speed for k, speed in zip(wave, speeds)) - frequency - least * rise * wave[0]
        balance = re.sub(r"\b[upq]\b", lambda name: solutions[NAMES.index(name[0])], reaction)
        source = f"{0.3 * carried:.12g}*cos{phase}+{0.3 * sum(k * k for k in wave):.12g}*{nu}*sin{phase}+({reaction})-({balance})"
        terms = {"velocity": list(map(str, speeds)), "diffusion": nu, "source": source, "initial": re.sub(r"\bt\b", "0", solution)}
        kinds = [dice.choice(["fixed", "wall"]) for _ in range(2 * dimensions)]
        for side, kind in enumerate(kinds):
            flux = f"({speeds[side // 2]}*{solution}-{0.3 * wave[side // 2]:.12g}*{nu}*cos{phase})"
            excess = dice.choice([f"{solution}-{own}", f"{solution}**4-{own}**4"])
            given = f"{'-' * (side % 2)}{flux}+{dice.choice([1, dice.scale(1, 300)])}*({excess})"
            terms[f"boundary_{'value' if kind == 'fixed' else 'flux'}.{SIDES[side]}"] = solution if kind == "fixed" else given
        keys.update(prefixed(field, {"boundary": [f"({low},{high})" for low, high in zip(kinds[::2], kinds[1::2])], **terms}))
    return Problem(f"{dimensions}D system", keys, lambda x, y: [evaluate(solutions[0], x=x, y=y, t=end_time)] * 2)
