"""Burgers' equation from 1/2 + sin x on [0, 2 pi]: its true solution, and errors against it."""

import numpy as np


def feet(x, time):
    """In the frame that moves at 1/2 the solution is odd about pi, where the shock stands."""
    from_zero = (x - time / 2 + np.pi) % (2 * np.pi) - np.pi
    low, high = np.zeros_like(x), np.full_like(x, np.arccos(-1 / max(time, 1)))
    for _ in range(60):
        middle = (low + high) / 2
        beyond = middle + time * np.sin(middle) > np.abs(from_zero)
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    return low * np.sign(from_zero)


def cell_means(cells, time):
    """Differences of the Lax-Oleinik potential, which are exact in the shock's cell too."""
    foot = feet(np.linspace(0, 2 * np.pi, cells + 1), time)
    return 0.5 + np.diff(time * np.sin(foot) ** 2 / 2 - np.cos(foot)) * cells / (2 * np.pi)


def error_of_means(means, time):
    return np.abs(means - cell_means(len(means), time)).mean()


def error_in_2d(coefficients, time):
    """The mean error of a P2 solution from 1/2 + sin(x + y), at points that do not line up with the shock."""
    cells, xi, eta = len(coefficients), (np.arange(7) + 0.5) / 7, (np.arange(6) + 0.3) / 6
    along = [np.polynomial.legendre.legvander(2 * s - 1, 2) * np.sqrt([1, 3, 5]) for s in (xi, eta)]
    modes = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
    values = np.einsum("jim,mba->jiba", coefficients, [np.outer(along[1][:, q], along[0][:, p]) for p, q in modes])
    diagonals = np.arange(cells)[:, None, None] + eta[:, None] + xi
    truth = 0.5 + np.sin(feet(diagonals * 2 * np.pi / cells, 2 * time))
    return np.abs(values - truth[np.add.outer(np.arange(cells), np.arange(cells)) % cells]).mean()
