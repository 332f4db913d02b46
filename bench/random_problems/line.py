"""Random problems on [0, 1], and their solution by `finite_volume.rs`."""

import hashlib
import math
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from eldg import CACHE
from formulas import NO_REACTION, Dice, evaluate, polynomial, product, reaction_text, total

SOURCE = Path(__file__).with_name("finite_volume.rs")
SOLVER = CACHE / f"finite-volume-{hashlib.sha256(SOURCE.read_bytes()).hexdigest()[:12]}"
SIDES = ("periodic", "open", "fixed", "wall")
LINEAR = (1, 0, 0)
# Cells times steps of the finer reference, which takes about a tenth of a second.
WORK = 1.5e7


def build_solver() -> None:
    if not SOLVER.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        subprocess.run(["rustc", "--edition=2024", "-Copt-level=3", "-Ctarget-cpu=native", SOURCE, "-o", SOLVER], check=True)


@dataclass
class Line:
    """u_t + (velocity(x) pace(t) flux(u))_x = diffusion u_xx + source(x) pulse(t) + reaction(u)"""

    end_time: float
    sides: tuple
    initial: str
    diffusion: float = 0
    flux: tuple | None = None
    velocity: str = "1"
    pace: str = "1"
    values: tuple = ("0", "0")
    source: str = "0"
    pulse: str = "1"
    reaction: tuple = NO_REACTION

    def keys(self) -> dict:
        moves = {"model": "conservation-law", "flux": polynomial(self.flux)} if self.flux else {"velocity": product(self.velocity, self.pace)}
        left, right = self.values
        return {
            **moves,
            "domain": "0,1",
            "boundary": f"({','.join(self.sides)})",
            "initial": self.initial,
            "boundary_value": left if left == right else f"np.where(x<0.5,{left},{right})",
            "diffusion": self.diffusion,
            "source": total(product(self.source, self.pulse), reaction_text(self.reaction)),
            "end_time": self.end_time,
        }

    def solutions(self, x: np.ndarray) -> list:
        """The solution at these points, and a less accurate one."""
        speed = 1.0
        while not (found := self.solve(128, speed)[1]) <= speed:
            if (speed := 2 * speed) > 100:
                return [np.full_like(x, np.nan)] * 2
        speed = 1.15 * found
        cells = max(n for n in (128, 192, 256, 384, 512, 768, 1024, 1536, 2048, 3072) if n == 128 or n * self.steps(n, speed) <= WORK)
        return [self.interpolate(self.solve(n, speed)[0], x) for n in (cells, cells // 2)]

    def steps(self, cells: int, speed: float) -> int:
        fastest = speed * abs(evaluate(self.velocity, x=np.linspace(0, 1, 99))).max()
        rate = 1.5 * fastest * cells + 2.4 * self.diffusion * cells**2
        return 32 * math.ceil(self.end_time * max(rate, 500) / 32)

    def solve(self, cells: int, speed: float) -> tuple:
        """The cell means, and the highest |f′| on the way. The steps are stable if that is at most `speed`."""
        steps, flux = self.steps(cells, speed), self.flux or LINEAR
        size = self.end_time / steps
        times = size * (np.arange(steps)[:, None] + [1e-6, 1 - 1e-6, 0.5])
        moments = np.stack([evaluate(formula, t=times) for formula in (self.pace, self.pulse, *self.values)], axis=-1)
        points = (np.arange(cells)[:, None] + (np.arange(32) + 0.5) / 32) / cells
        turns = [*np.roots([3 * flux[2], 2 * flux[1], flux[0]]).real, 0, 0][:2]
        problem = [
            [cells, steps, size, *map(SIDES.index, self.sides), self.diffusion, *flux, *turns],
            [1 if flux[2] and not self.diffusion else 2, *self.reaction],
            evaluate(self.velocity, x=np.linspace(0, 1, cells + 1)),
            *(evaluate(formula, x=points).mean(axis=1) for formula in (self.source, self.initial)),
            moments.ravel(),
        ]
        results = np.frombuffer(subprocess.run(SOLVER, input=np.concatenate(problem).tobytes(), capture_output=True, check=True).stdout)
        return results[:-1], results[-1] if np.isfinite(results).all() else np.inf

    def interpolate(self, means: np.ndarray, x: np.ndarray) -> np.ndarray:
        """The parabola through the means of each cell and its neighbours."""
        if self.sides[0] == "periodic":
            padded = np.pad(means, 1, mode="wrap")
        else:
            padded = np.pad(means, 1, mode="reflect", reflect_type="odd")
        cell = np.minimum((x * len(means)).astype(int), len(means) - 1)
        place, (left, own, right) = x * len(means) - cell - 0.5, (padded[cell + n] for n in range(3))
        return own + (right - left) / 2 * place + (right - 2 * own + left) / 2 * (place**2 - 1 / 12)


def random_sides(dice: Dice, kinds: tuple) -> tuple:
    return ("periodic",) * 2 if dice.chance(0.2) else (dice.choice(kinds), dice.choice(kinds))


def random_diffusion(dice: Dice, chance: float = 0.55) -> float:
    return dice.scale(1e-3, 0.1) if dice.chance(chance) else 0


def transport(dice: Dice, end_time: float, diffusion: float) -> Line:
    """Without a source or a boundary value."""
    sides, speed = random_sides(dice, SIDES[1:]), dice.sign() * dice.number(0.3, 1.5)
    shapes = ["1", f"1+{dice.number(0.1, 0.7)}*sin(2*pi*x)"]
    if "wall" in sides and not diffusion:
        shapes = ["0.4*sin(pi*x)", "0.2*sin(2*pi*x)"]
    elif "periodic" not in sides:
        shapes += ["1", f"0.5+{dice.number(0.2, 1)}*x", f"1-{dice.number(0.2, 0.7)}*x"]
    velocity = "0" if diffusion and dice.chance(0.15) else product(str(speed), dice.choice(shapes))
    pace = dice.choice(["1", "1", "1", f"cos({dice.number(1, 6)}*t)", f"0.6+0.4*sin({dice.number(2, 12)}*t)"])
    return Line(end_time, sides, dice.profile("periodic" in sides), diffusion, velocity=velocity, pace=pace)


def conservation_law(dice: Dice, end_time: float, diffusion: float) -> Line:
    sign, drift = dice.sign(), dice.number(0.2, 1)
    one_way = [(sign * drift, 0, 0), (sign * drift, sign * 0.5, 0), (sign * drift, 0, sign * 0.3)]
    traffic = (sign, -sign, 0)
    flux = dice.choice([*one_way, traffic, traffic, (0, sign * 0.5, 0), (0, sign * 0.5, 0), (-0.4, 0.5, 0), (0, 1.5, -1)])
    # With diffusion, an open side depends on which way the waves go there. A wall needs something to hold back the flux.
    kinds = ["fixed", *["open"] * 2 * (flux in one_way or not diffusion), *["wall"] * (flux == traffic or diffusion > 0.02)]
    sides = random_sides(dice, kinds)
    return Line(end_time, sides, dice.profile("periodic" in sides), diffusion, flux)


def random_line(dice: Dice, longest: float) -> Line:
    line = dice.choice([transport, conservation_law])(dice, dice.scale(0.1, longest), random_diffusion(dice))
    if {"open", "fixed"} & set(line.sides) and dice.chance(0.8):
        left = dice.signal(line.end_time)
        line.values = dice.choice([(left, left), (left, "0"), ("0", left), (left, dice.signal(line.end_time))])
        line.initial = dice.choice([line.initial, line.initial, "0", str(dice.number(0.1, 0.9))])
    if dice.chance(0.4):
        line.reaction = dice.reaction()
    if dice.chance(0.3):
        line.source = product(str(dice.scale(0.1, 1.5)), dice.profile("periodic" in line.sides))
        line.pulse = dice.signal(line.end_time)
    return line
