"""`swirl` in PyClaw's SharpClaw (WENO5, SSP104): peer.py CELLS prints JSON like `eldg run --json`.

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

END_TIME = 1.5
RADIUS = 0.3 * np.pi
# 90 steps on 240 cells: a Courant number of 2 in each direction.
STEPS_PER_CELL = 90 / 240


def cell_means(edges):
    points, weights = np.polynomial.legendre.leggauss(4)
    x = edges[:-1, None] + np.diff(edges)[:, None] * (points + 1) / 2
    distance = np.hypot(x[:, :, None, None] - RADIUS, x)
    bell = np.where(distance < RADIUS, RADIUS * np.cos(np.pi * distance / (2 * RADIUS)) ** 6, 0)
    return np.einsum("iajb,a,b->ij", bell, weights, weights) / 4


def solve(cells):
    edges = np.linspace(-np.pi, np.pi, cells + 1)
    # Differences of the stream function give edge velocities with no discrete divergence.
    stream = 2 * np.pi * np.outer(np.cos(edges / 2) ** 2, np.cos(edges / 2) ** 2) / (edges[1] - edges[0])
    velocity = np.asfortranarray([np.diff(stream, axis=1)[:-1], -np.diff(stream, axis=0)[:, :-1]])

    def set_velocity(_, state):
        np.multiply(velocity, np.cos(np.pi * state.t / END_TIME), out=state.aux)

    solver = pyclaw.SharpClawSolver2D(riemann.vc_advection_2D)
    solver.weno_order, solver.time_integrator = 5, "SSP104"
    solver.all_bcs = pyclaw.BC.periodic
    solver.aux_bc_lower = solver.aux_bc_upper = [pyclaw.BC.periodic] * 2
    solver.before_step, solver.call_before_step_each_stage = set_velocity, True
    solver.dt_variable = False
    solver.dt = solver.dt_initial = END_TIME / round(cells * STEPS_PER_CELL)

    domain = pyclaw.Domain([-np.pi] * 2, [np.pi] * 2, [cells] * 2)
    state = pyclaw.State(domain, num_eqn=1, num_aux=2)
    state.q[0] = exact = cell_means(edges)
    set_velocity(solver, state)
    solution = pyclaw.Solution(state, domain)
    solver.setup(solution)

    start = time.perf_counter()
    status = solver.evolve_to_time(solution, END_TIME)
    seconds = time.perf_counter() - start
    assert abs(solution.t - END_TIME) < 1e-12
    linf = np.abs(solution.q[0] - exact).max()
    return {"steps": status["numsteps"], "seconds": seconds, "errors": {"linf": linf}}


if __name__ == "__main__":
    print(json.dumps(solve(int(sys.argv[1]))))
