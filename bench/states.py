"""A saved state's solution at points of the unit interval or square."""

from math import comb

import numpy as np

MODES = [(degree - q, q) for degree in range(4) for q in range(degree + 1)]
# A Fibonacci lattice, whose points lie evenly in the square and along each of its sides.
COUNT = 6765
X, Y = (np.arange(COUNT) + 0.5) / COUNT, (np.arange(COUNT) * 4181 % COUNT + 0.5) / COUNT


def sampled(state, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """NaN at a point that is in no triangle."""
    return on_triangles(state, x, y) if "triangles" in state else on_grid(state["coefficients"], x, y)


def on_grid(coefficients: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    def basis(points, cells):
        cell = (points * cells).astype(int)
        return cell, np.polynomial.legendre.legvander(2 * (points * cells - cell) - 1, 3) * np.sqrt([1, 3, 5, 7])

    i, of_x = basis(x, coefficients.shape[-2])
    if coefficients.ndim == 2:
        return (coefficients[i] * of_x[:, : coefficients.shape[1]]).sum(axis=1)
    j, of_y = basis(y, coefficients.shape[0])
    return sum(coefficients[j, i, m] * of_x[:, p] * of_y[:, q] for m, (p, q) in enumerate(MODES[: coefficients.shape[2]]))


def on_triangles(state, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    from matplotlib.tri import Triangulation

    points, triangles, coefficients = state["points"], state["triangles"], state["coefficients"]
    cell = Triangulation(*points.T, triangles).get_trifinder()(x, y)
    origin, *others = (points[triangles[cell, corner]] for corner in range(3))
    spans = np.stack([other - origin for other in others], axis=-1)
    xi, eta = np.linalg.solve(spans, (np.stack([x, y], axis=-1) - origin)[..., None])[..., 0].T

    def jacobi(n, alpha, low, high):
        """With β = 0, at (low − high) / (low + high), times (low + high)ⁿ."""
        return sum(comb(n + alpha, n - s) * comb(n, s) * (-high) ** s * low ** (n - s) for s in range(n + 1))

    def dubiner(p, q):
        return np.sqrt((2 * p + 1) * (p + q + 1)) * jacobi(p, 0, xi, 1 - xi - eta) * jacobi(q, 2 * p + 1, eta, 1 - eta)

    values = sum(coefficients[cell, m] * dubiner(p, q) for m, (p, q) in enumerate(MODES[: coefficients.shape[1]]))
    return np.where(cell < 0, np.nan, values)


def cell_means(values: np.ndarray, x: np.ndarray, cells: int) -> np.ndarray:
    """At each point of a line, the mean of the values in its cell."""
    cell = (x * cells).astype(int)
    return (np.bincount(cell, values) / np.bincount(cell))[cell]
