"""The peers for diffusion and reaction, on one thread. Each gives its solution as a function of x and y, and its seconds."""

import time

import numpy as np
from scipy import fft


def spots(points: int, steps: int, end: float) -> dict:
    """Gray and Scott's reaction, by Fourier modes and ETDRK4 (Cox and Matthews, 2002)."""
    x, y = np.meshgrid(*[np.arange(points) / points] * 2)
    seed = np.exp(-((x - 0.45) ** 2 + 2 * (y - 0.5) ** 2) / 0.005) + np.exp(-(2 * (x - 0.6) ** 2 + (y - 0.58) ** 2) / 0.005)
    start = time.perf_counter()
    k2 = (2 * np.pi * points) ** 2 * (fft.fftfreq(points)[:, None] ** 2 + fft.rfftfreq(points) ** 2)
    h = end / steps
    z = -h * np.array([2e-5 * k2 + 0.04, 1e-5 * k2 + 0.1])
    # Means over a circle avoid cancellation near z = 0 (Kassam and Trefethen, 2005).
    c = z[..., None] + np.exp(1j * np.pi * (np.arange(8) + 0.5) / 8)
    e = np.exp(c)
    weights = (
        (np.exp(c / 2) - 1) / c,
        (-4 - c + e * (4 - 3 * c + c * c)) / c**3,
        2 * (2 + c + e * (c - 2)) / c**3,
        (-4 - 3 * c - c * c + e * (4 - c)) / c**3,
    )
    q, first, middle, last = (h * w.mean(-1).real for w in weights)
    whole, half, signs = np.exp(z), np.exp(z / 2), np.array([-1.0, 1.0])[:, None, None]

    def reaction(modes):
        u, v = fft.irfft2(modes, (points, points))
        rate = signs * fft.rfft2(u * v * v)
        rate[0, 0, 0] += 0.04 * points**2
        return rate

    modes = fft.rfft2(np.array([1 - seed / 2, seed / 4]))
    for _ in range(steps):
        r0 = reaction(modes)
        r1 = reaction(a := half * modes + q * r0)
        r2 = reaction(half * modes + q * r1)
        r3 = reaction(half * a + q * (2 * r2 - r0))
        modes = whole * modes + first * r0 + middle * (r1 + r2) + last * r3
    u = fft.irfft2(modes[0], (points, points))
    seconds = time.perf_counter() - start

    def at(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        in_x, in_y = (np.exp(2j * np.pi * np.outer(place, fft.fftfreq(points, 1 / points))) for place in (x, y))
        return ((in_y @ fft.fft2(u)) * in_x).sum(axis=1).real / points**2

    return {"at": at, "seconds": seconds}


def plate(size: float, degree: int, steps: int, end: float) -> dict:
    """A plate with a hole, by NGSolve's continuous elements and a two-stage SDIRK method. Meshing is not timed."""
    import ngsolve as ng
    from netgen.geom2d import SplineGeometry

    ng.SetNumThreads(1)
    geometry = SplineGeometry()
    geometry.AddRectangle((-1, -1), (1, 1), bc="edge")
    geometry.AddCircle((0, 0), 0.3, leftdomain=0, rightdomain=1, bc="hole")
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=size))
    mesh.Curve(degree)
    start = time.perf_counter()
    space = ng.H1(mesh, order=degree, dirichlet="hole")
    (u, v), part = space.TnT(), (1 - 0.5**0.5) * end / steps
    mass = ng.BilinearForm(u * v * ng.dx).Assemble().mat
    stage = ng.BilinearForm(u * v * ng.dx + part * (ng.grad(u) * ng.grad(v) * ng.dx + 2 * u * v * ng.ds("edge"))).Assemble().mat
    solve = stage.Inverse(space.FreeDofs(), inverse="sparsecholesky")
    held, solution = ng.GridFunction(space), ng.GridFunction(space)
    held.Set(1, definedon=mesh.Boundaries("hole"))
    held.vec.data -= solve * (stage * held.vec).Evaluate()
    state, middle = solution.vec, solution.vec.CreateVector()
    for _ in range(steps):
        middle.data = held.vec + solve * (mass * state).Evaluate()
        middle.data = (1 + 2**0.5) * middle - 2**0.5 * state
        state.data = held.vec + solve * (mass * middle).Evaluate()
    seconds = time.perf_counter() - start
    return {"at": lambda x, y: solution(mesh(x, y))[:, 0], "seconds": seconds, "cells": mesh.ne}
