"""The peer on triangles: NGSolve's matrix-free upwind DG with four-stage Runge-Kutta steps, on one thread."""

import time

import ngsolve as ng
from netgen.geom2d import SplineGeometry
from ngsolve import x, y

END_TIME = 2.0


def exact(turned: float) -> ng.CoefficientFunction:
    angle = (1 + x * x + y * y) * turned
    cos, sin = ng.cos(angle), ng.sin(angle)
    return 2 + ng.exp(cos * x + sin * y) * ng.sin(2 * (cos * y - sin * x))


def sheared_disc(size: float, degree: int, steps: int) -> dict:
    """The L2 error, and the seconds that the steps alone took."""
    ng.SetNumThreads(1)
    geometry = SplineGeometry()
    geometry.AddCircle((0, 0), 1)
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=size))
    space = ng.L2(mesh, order=degree, all_dofs_together=True)
    u, v = space.TnT()
    velocity = ng.CF((-y, x)) * (1 + x * x + y * y)
    outward = velocity * ng.specialcf.normal(2)
    form = ng.BilinearForm(space, nonassemble=True)
    form += (-u * velocity * ng.grad(v)).Compile() * ng.dx
    form += (outward * ng.IfPos(outward, u, u.Other()) * (v - v.Other())).Compile() * ng.dx(skeleton=True)
    form += (outward * u * v).Compile() * ng.ds(skeleton=True)
    rate = space.Mass(1).Inverse() @ form.mat
    solution = ng.GridFunction(space)
    solution.Set(exact(0))
    state, stage, change = solution.vec, solution.vec.CreateVector(), solution.vec.CreateVector()
    start = time.perf_counter()
    for _ in range(steps):
        stage.data = state
        for share in 1 / 4, 1 / 3, 1 / 2, 1:
            change.data = rate * stage
            stage.data = state - share * END_TIME / steps * change
        state.data = stage
    seconds = time.perf_counter() - start
    square = ng.Integrate((solution - exact(END_TIME)) ** 2, mesh, order=2 * degree + 4) / ng.Integrate(1, mesh)
    return {"error": square**0.5, "seconds": seconds, "cells": mesh.ne}
