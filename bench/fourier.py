"""What a researcher would write instead: Fourier solvers in NumPy, as peers and as references.

Each solver returns its values on its grid, as `values[j, i]`, and the seconds that its stepping took.
"""

import time

import numpy as np
from scipy import fft

STRANG = (1.0,)
_OUTER = 1 / (2 - 2 ** (1 / 3))
# Three Strang steps of these lengths make one of fourth order.
YOSHIDA = (_OUTER, 1 - 2 * _OUTER, _OUTER)


def grid(low, high, n):
    return low + (high - low) * np.arange(n) / n


def waves(length, n, real=True):
    return 2 * np.pi / length * n * (fft.rfftfreq(n) if real else fft.fftfreq(n))


def interpolate(values, domain, x, y):
    """The trigonometric interpolant of `values` on the tensor grid of x and y."""
    (x0, x1), (y0, y1) = domain
    ny, nx = values.shape
    along_x = np.exp(1j * np.outer(waves(x1 - x0, nx, False), x - x0))
    along_y = np.exp(1j * np.outer(y - y0, waves(y1 - y0, ny, False)))
    return (along_y @ (fft.fft2(values) / values.size) @ along_x).real


def vlasov(initial, domain, end_time, nx, nv, steps, splitting):
    """Vlasov-Poisson by exact shifts in x and in v, in turns."""
    (x0, x1), (v0, v1) = domain
    x, v = grid(x0, x1, nx), grid(v0, v1, nv)
    f, dt = initial(x[None, :], v[:, None]), end_time / steps
    kx, kv = waves(x1 - x0, nx), waves(v1 - v0, nv)
    inverse = np.divide(1, 1j * kx, out=np.zeros(len(kx), complex), where=kx > 0)
    kicks = list(splitting) * steps
    drifts = [(a + b) / 2 for a, b in zip([0] + kicks, kicks + [0])]
    start = time.perf_counter()
    shift = {share: np.exp(-1j * share * dt * np.outer(v, kx)) for share in set(drifts)}
    for drift, kick in zip(drifts, kicks + [None]):
        modes = fft.rfft(f, axis=1) * shift[drift]
        f = fft.irfft(modes, nx, axis=1)
        if kick is not None:
            field = fft.irfft(modes.sum(0) * (v[1] - v[0]) * inverse, nx)
            f = fft.irfft(fft.rfft(f, axis=0) * np.exp(-1j * kick * dt * np.outer(kv, field)), nv, axis=0)
    return f, time.perf_counter() - start


def vorticity(initial, domain, end_time, n, steps, sign):
    """Euler (sign 1) or the guiding centre (sign -1), by the classical Runge-Kutta method and Hou and Li's filter."""
    (x0, x1), (y0, y1) = domain
    kx, ky = waves(x1 - x0, n)[None, :], waves(y1 - y0, n, False)[:, None]
    square = kx**2 + ky**2
    inverse = -sign * np.divide(1, square, out=np.zeros_like(square), where=square > 0)
    smooth = np.exp(-36 * (abs(kx) / kx.max()) ** 36 - 36 * (abs(ky) / abs(ky).max()) ** 36)
    factors = np.array([-1j * ky * inverse, 1j * kx * inverse, 1j * kx + 0 * ky, 1j * ky + 0 * kx])
    w, dt = fft.rfft2(initial(grid(x0, x1, n)[None, :], grid(y0, y1, n)[:, None])), end_time / steps

    def change(w):
        u, v, wx, wy = fft.irfft2(factors * w, (n, n))
        return -dt * fft.rfft2(u * wx + v * wy)

    start = time.perf_counter()
    for _ in range(steps):
        a = change(w)
        b = change(w + a / 2)
        c = change(w + b / 2)
        d = change(w + c)
        w = smooth * (w + (a + d) / 6 + (b + c) / 3)
    return fft.irfft2(w, (n, n)), time.perf_counter() - start


def boussinesq(buoyancy, domain, end_time, n, steps, diffusion):
    """The buoyancy in a square of fluid that starts at rest. An integrating factor takes the diffusion of both fields."""
    (_, length), _ = domain
    kx, ky = waves(length, n)[None, :], waves(length, n, False)[:, None]
    square, x, dt = kx**2 + ky**2, grid(0, length, n), end_time / steps
    inverse = -np.divide(1, square, out=np.zeros_like(square), where=square > 0)
    smooth = np.exp(-36 * (abs(kx) / kx.max()) ** 36 - 36 * (abs(ky) / abs(ky).max()) ** 36)
    q = fft.rfft2(np.array([np.zeros((n, n)), buoyancy(x[None, :], x[:, None])]))
    half = np.exp(-diffusion * square * dt / 2)

    def change(q):
        flow = np.array([-1j * ky * inverse * q[0], 1j * kx * inverse * q[0]])
        (u, v), qx, qy = (fft.irfft2(part, (n, n)) for part in (flow, 1j * kx * q, 1j * ky * q))
        rate = -fft.rfft2(u * qx + v * qy)
        rate[0] += 1j * kx * q[1]
        return dt * rate

    start = time.perf_counter()
    for _ in range(steps):
        a = change(q)
        b = change(half * (q + a / 2))
        c = change(half * q + b / 2)
        d = change(half * (half * q + c))
        q = smooth * (half * (half * (q + a / 6) + (b + c) / 3) + d / 6)
    return fft.irfft2(q[1], (n, n)), time.perf_counter() - start
