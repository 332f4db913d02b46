"""The peer for systems: PyClaw, with its second-order MC scheme (`classic`) or with WENO5 (`sharpclaw`)."""

import time

import numpy as np
from peer import pyclaw, riemann


def vortex(x: np.ndarray, y: np.ndarray) -> list:
    swirl = 5 / (2 * np.pi) * np.exp((1 - x * x - y * y) / 2)
    temperature, u, v = 1 - swirl**2 / 7, 1 - y * swirl, 1 + x * swirl
    density = temperature**2.5
    return [density, density * u, density * v, temperature**3.5 / 0.4 + density * (u * u + v * v) / 2]


def round_dam(x: np.ndarray, y: np.ndarray) -> list:
    return [1 + (x * x + y * y < 0.25), 0 * x, 0 * x]


# The Riemann solver, half the domain's width, the sides and the end time.
SETTINGS = {
    vortex: (riemann.euler_4wave_2D, 8, pyclaw.BC.periodic, 16),
    round_dam: (riemann.shallow_roe_with_efix_2D, 2.5, pyclaw.BC.wall, 1.5),
}


def initial_means(problem, cells: int, points: int = 4) -> np.ndarray:
    """By the midpoint rule with this many points a direction. The axes are the field, x and y."""
    half = SETTINGS[problem][1]
    line = half * (2 * (np.arange(cells * points) + 0.5) / (cells * points) - 1)
    values = np.array(problem(*np.meshgrid(line, line, indexing="ij")), dtype=float)
    return values.reshape(-1, cells, points, cells, points).mean(axis=(2, 4))


def solve(problem, cells: int, method: str = "classic") -> dict:
    """The first field's means, with x along the last axis, and the seconds that the steps alone took."""
    waves, half, sides, end_time = SETTINGS[problem]
    if method == "classic":
        solver = pyclaw.ClawSolver2D(waves)
        solver.limiters = pyclaw.limiters.tvd.MC
    else:
        solver = pyclaw.SharpClawSolver2D(waves)
        solver.cfl_desired, solver.cfl_max = 1.5, 1.6
    solver.all_bcs, solver.max_steps, solver.dt_initial = sides, 10**7, 1e-3 * end_time / cells
    domain = pyclaw.Domain([-half] * 2, [half] * 2, [cells] * 2)
    state = pyclaw.State(domain, solver.num_eqn)
    state.problem_data.update(gamma=1.4, gamma1=0.4, grav=1.0)
    state.q[:] = initial_means(problem, cells)
    solution = pyclaw.Solution(state, domain)
    solver.setup(solution)
    solver.dt = solver.dt_initial
    start = time.perf_counter()
    solver.evolve_to_time(solution, end_time)
    return {"means": solution.q[0].T.copy(), "steps": solver.status["numsteps"], "seconds": time.perf_counter() - start}
