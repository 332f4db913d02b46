"""The nonlinear races: each case, its Fourier solver, and the relative L2 error against a much finer Fourier run."""

import hashlib
import tempfile
from dataclasses import dataclass
from functools import cache
from typing import Callable

import numpy as np
from numpy import pi

import eldg
import fourier

# A prime, so that the points fall all over the cells of any mesh.
SAMPLES = 397


@dataclass(frozen=True)
class Case:
    preset: str
    end_time: float
    domain: tuple
    initial: Callable
    solver: Callable
    reference_settings: tuple
    # The array of a saved state that holds the field to compare.
    array: str = "coefficients"

    def points(self):
        return [low + (high - low) * (np.arange(SAMPLES) + 0.37) / SAMPLES for low, high in self.domain]

    def fourier(self, settings):
        """The Fourier solution at the points, and its seconds."""
        values, seconds = self.solver(self.initial, self.domain, self.end_time, *settings)
        return fourier.interpolate(values, self.domain, *self.points()), seconds

    @cache
    def reference(self):
        recipe = repr((self.end_time, self.domain, self.reference_settings, SAMPLES)).encode()
        kept = eldg.CACHE / f"references/{self.preset}-{hashlib.sha256(recipe).hexdigest()[:12]}.npy"
        if not kept.exists():
            eldg.say(f"  computing the reference for {self.preset}, once (up to a minute or two)")
            values = self.fourier(self.reference_settings)[0]
            kept.parent.mkdir(parents=True, exist_ok=True)
            np.save(kept, values)
        return np.load(kept)

    def error(self, values):
        return np.linalg.norm(values - self.reference()) / np.linalg.norm(self.reference())

    def run_fourier(self, settings):
        values, seconds = self.fourier(settings)
        return {"seconds": seconds, "error": self.error(values)}

    def run(self, settings, command=eldg.COMMAND):
        with tempfile.TemporaryDirectory() as folder:
            state = f"{folder}/state.npz"
            run = eldg.run(self.preset, "--output", state, command=command, end_time=self.end_time, **settings)
            error = np.inf if run["unstable"] else self.error(sample(np.load(state)[self.array], self.domain, *self.points()))
        return {**run, "error": error}


def sample(coefficients, domain, x, y):
    """A saved field on the tensor grid of x and y."""
    rows, columns, mode_count = coefficients.shape
    degree = {1: 0, 3: 1, 6: 2, 10: 3}[mode_count]

    def locate(positions, ends, cells):
        grid = (positions - ends[0]) / (ends[1] - ends[0]) * cells
        cell = np.minimum(grid.astype(int), cells - 1)
        legendre = np.polynomial.legendre.legvander(2 * (grid - cell) - 1, degree)
        return cell, legendre * np.sqrt(2 * np.arange(degree + 1) + 1)

    (i, of_x), (j, of_y) = locate(x, domain[0], columns), locate(y, domain[1], rows)
    modes = [(total - q, q) for total in range(degree + 1) for q in range(total + 1)]
    return sum(coefficients[j][:, i, m] * np.outer(of_y[:, q], of_x[:, p]) for m, (p, q) in enumerate(modes))


def landau_initial(x, v):
    return (1 + 0.5 * np.cos(x / 2)) * np.exp(-v * v / 2) / np.sqrt(2 * pi)


def shear_layer_initial(x, y):
    width = pi / 15
    layers = np.where(y <= pi, -np.cosh((y - pi / 2) / width) ** -2.0, np.cosh((1.5 * pi - y) / width) ** -2.0)
    return 0.05 * np.cos(x) + layers / width


def kelvin_helmholtz_initial(x, y):
    return np.sin(y) + 0.015 * np.cos(x / 2)


LANDAU = Case(
    "landau-strong", 15, ((0, 4 * pi), (-2 * pi, 2 * pi)), landau_initial, fourier.vlasov,
    (128, 768, 150, fourier.YOSHIDA),
)
SHEAR_LAYER = Case("shear-layer", 6, ((0, 2 * pi),) * 2, shear_layer_initial, fourier.vorticity, (512, 1100, 1))
KELVIN_HELMHOLTZ = Case(
    "kelvin-helmholtz", 12, ((0, 4 * pi), (0, 2 * pi)), kelvin_helmholtz_initial, fourier.vorticity, (256, 700, -1)
)
BUBBLE_DIFFUSION = 1e-4
BUBBLE = Case(
    "bubble",
    5,
    ((0, 2 * pi), (0, 2 * pi)),
    lambda x, y: (1 - np.tanh((np.hypot(x - pi, y - 2) - 1) / 0.1)) / 2,
    fourier.boussinesq,
    (512, 770, BUBBLE_DIFFUSION),
    "coefficients.b",
)
