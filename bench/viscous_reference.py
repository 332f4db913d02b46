"""Prints tests/solver/samples/viscous-shear-layer.csv: `shear-layer` with viscosity 0.001 at t = 6.

The solver is pseudo-spectral: the classical Runge-Kutta method with an integrating factor, and Hou and Li's filter.
"""

import numpy as np

WAVES, STEPS, END_TIME, VISCOSITY, WIDTH = 320, 600, 6, 0.001, np.pi / 15
POINTS = (np.arange(40) + 0.37) * 2 * np.pi / 40

x = np.arange(WAVES) * 2 * np.pi / WAVES
y = x[:, None]
layers = np.where(y <= np.pi, -np.cosh((y - np.pi / 2) / WIDTH) ** -2, np.cosh((3 * np.pi / 2 - y) / WIDTH) ** -2)
vorticity = np.fft.rfft2(0.05 * np.cos(x) + layers / WIDTH)

k = np.fft.fftfreq(WAVES, 1 / WAVES)
kx, ky = np.broadcast_arrays(np.arange(WAVES // 2 + 1), k[:, None])
square, step = kx**2 + ky**2, END_TIME / STEPS
stream = -1 / np.maximum(square, 1)
decay = np.exp(-VISCOSITY * square * step / 2)
smoothing = np.exp(-36 * ((2 * kx / WAVES) ** 36 + (2 * ky / WAVES) ** 36))


def change(modes):
    a, b, by_x, by_y = np.fft.irfft2(1j * np.array([-ky * stream, kx * stream, kx, ky]) * modes)
    return -step * np.fft.rfft2(a * by_x + b * by_y)


for _ in range(STEPS):
    first = change(vorticity)
    second = change(decay * (vorticity + first / 2))
    third = change(decay * vorticity + second / 2)
    fourth = change(decay * (decay * vorticity + third))
    vorticity = smoothing * (decay * (decay * (vorticity + first / 6) + (second + third) / 3) + fourth / 6)

phases = np.exp(1j * np.outer(POINTS, k))
for row in (phases @ np.fft.fft2(np.fft.irfft2(vorticity)) @ phases.T).real / WAVES**2:
    print(",".join(f"{value:.4f}" for value in row))
