"""`swirl` in PyClaw's SharpClaw (WENO5, SSP104): peer.py CELLS END_TIME REPEATS prints JSON like `eldg run --json`.

The error is that of the cell means. Only the stepping is timed.
"""

import json
import logging.config
import sys
import time

import numpy as np

# Importing PyClaw loads a logging configuration that opens a file and a syslog socket.
logging.config.fileConfig = lambda *_, **__: None
logging.disable()
from clawpack import pyclaw, riemann  # noqa: E402

# The flow turns back halfway through this time.
PERIOD = 1.5
RADIUS = 0.3 * np.pi
# 90 steps on 240 cells: a Courant number of 2 in each direction.
STEPS_PER_CELL = 90 / 240


def feet(x, y, end_time, steps=24):
    """The flow is a steady one times cos(π t / PERIOD), so it goes as far as the steady one does in `duration`."""
    duration = PERIOD / np.pi * np.sin(np.pi * end_time / PERIOD)

    def change(point):
        x, y = point
        return duration / steps * np.pi * np.array([np.cos(x / 2) ** 2 * np.sin(y), -np.sin(x) * np.cos(y / 2) ** 2])

    point = np.array(np.broadcast_arrays(x, y))
    for _ in range(steps if abs(duration) > 1e-12 else 0):
        a = change(point)
        b = change(point + a / 2)
        c = change(point + b / 2)
        point = point + (a + change(point + c)) / 6 + (b + c) / 3
    return point


def cell_means(edges, end_time):
    points, weights = np.polynomial.legendre.leggauss(4)
    x = edges[:-1, None] + np.diff(edges)[:, None] * (points + 1) / 2
    x, y = feet(x[:, :, None, None], x, end_time)
    distance = np.hypot(x - RADIUS, y)
    bell = np.where(distance < RADIUS, RADIUS * np.cos(np.pi * distance / (2 * RADIUS)) ** 6, 0)
    return np.einsum("iajb,a,b->ij", bell, weights, weights) / 4


def solve(edges, end_time):
    cells = len(edges) - 1
    # Differences of the stream function give edge velocities with no discrete divergence.
    stream = 2 * np.pi * np.outer(np.cos(edges / 2) ** 2, np.cos(edges / 2) ** 2) / (edges[1] - edges[0])
    velocity = np.asfortranarray([np.diff(stream, axis=1)[:-1], -np.diff(stream, axis=0)[:, :-1]])

    def set_velocity(_, state):
        np.multiply(velocity, np.cos(np.pi * state.t / PERIOD), out=state.aux)

    solver = pyclaw.SharpClawSolver2D(riemann.vc_advection_2D)
    solver.weno_order, solver.time_integrator = 5, "SSP104"
    solver.all_bcs = pyclaw.BC.periodic
    solver.aux_bc_lower = solver.aux_bc_upper = [pyclaw.BC.periodic] * 2
    solver.before_step, solver.call_before_step_each_stage = set_velocity, True
    solver.dt_variable = False
    solver.dt = solver.dt_initial = PERIOD / round(cells * STEPS_PER_CELL)

    domain = pyclaw.Domain([-np.pi] * 2, [np.pi] * 2, [cells] * 2)
    state = pyclaw.State(domain, num_eqn=1, num_aux=2)
    state.q[0] = cell_means(edges, 0)
    set_velocity(solver, state)
    solution = pyclaw.Solution(state, domain)
    solver.setup(solution)

    start = time.perf_counter()
    status = solver.evolve_to_time(solution, end_time)
    seconds = time.perf_counter() - start
    assert abs(solution.t - end_time) < 1e-12
    return seconds, status["numsteps"], solution.q[0]


def main(cells, end_time, repeats):
    edges = np.linspace(-np.pi, np.pi, cells + 1)
    seconds, steps, means = min((solve(edges, end_time) for _ in range(repeats)), key=lambda run: run[0])
    linf = np.abs(means - cell_means(edges, end_time)).max()
    print(json.dumps({"steps": steps, "seconds": seconds, "errors": {"linf": linf}}))


if __name__ == "__main__":
    main(int(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3]))
