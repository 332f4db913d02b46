"""`breaking-wave` in PyClaw: peer_burgers.py SOLVER CELLS prints JSON like `eldg run --json`.

SOLVER is `classic` (second order, with the MC limiter) or `sharpclaw` (WENO5, SSP104). The error is the mean one
of the cell means. Only the stepping is timed.
"""

import json
import sys
import time

import burgers
import numpy as np
from peer import pyclaw, riemann

END_TIME = 2


def solve(name, cells):
    if name == "classic":
        solver = pyclaw.ClawSolver1D(riemann.burgers_1D)
        solver.limiters = pyclaw.limiters.tvd.MC
    else:
        solver = pyclaw.SharpClawSolver1D(riemann.burgers_1D)
    solver.all_bcs, solver.max_steps = pyclaw.BC.periodic, 10**6
    domain = pyclaw.Domain([0], [2 * np.pi], [cells])
    state = pyclaw.State(domain, num_eqn=1)
    state.problem_data["efix"] = True
    state.q[0] = burgers.cell_means(cells, 0)
    solution = pyclaw.Solution(state, domain)
    solver.setup(solution)
    solver.dt = solver.cfl_desired * 2 * np.pi / cells / 1.5

    start = time.perf_counter()
    status = solver.evolve_to_time(solution, END_TIME)
    seconds = time.perf_counter() - start
    assert abs(solution.t - END_TIME) < 1e-12
    error = burgers.error_of_means(solution.q[0], END_TIME)
    return {"steps": status["numsteps"], "seconds": seconds, "errors": {"l1": error}}


if __name__ == "__main__":
    print(json.dumps(solve(sys.argv[1], int(sys.argv[2]))))
