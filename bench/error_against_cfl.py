"""The paper's figures of error against the CFL number."""

import math

from matplotlib.ticker import LogLocator

import eldg
from plotting import SCHEME_COLOURS, label, panels, save

MESH_MARKERS = "os^"
SCHEME_LINES = {"eldg-st1": "-", "eldg-st2": ":", "sldg": "--", "sldg-qc": "--"}


def semi_lagrangian(degree):
    """In 2D, P2 needs curved upstream cells to keep its order."""
    return "sldg-qc" if degree > 1 else "sldg"


def plot_sweep(axis, rows, norm, **style):
    """A curve ends in a cross where the next run became unstable or had to cut its steps. Returns its points."""
    stable = []
    for row in rows:
        if row["unstable"] or row["cut_steps"]:
            break
        stable.append((row["cfl"], row["errors"][norm]))
    axis.loglog(*zip(*stable), **style)
    if 0 < len(stable) < len(rows):
        axis.plot(*stable[-1], "x", color=style["color"], markersize=9)
    axis.set(xlabel="CFL", ylabel={"l1": "L1 error", "linf": "L∞ error"}[norm])
    axis.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_formatter="")
    axis.grid(alpha=0.3)
    return stable


def plot_slope(axis, order, end):
    """A guide that ends a little below the point `end`."""
    cfl, error = end[0], end[1] / 2
    axis.plot([cfl / 2, cfl], [error / 2**order, error], color="grey", linewidth=0.8)
    axis.annotate(f" order {order}", (cfl / 1.4, error / 1.4**order), va="top", color="grey")


def linear(name, meshes, cfl, schemes, preset, **settings):
    """P1 and P2 side by side, with a marker for each mesh and a colour for each scheme."""
    figure, axes = panels(2, size=(4.6, 3.8))
    for degree, axis in zip((1, 2), axes):
        for scheme in schemes(degree):
            for cells, marker in zip(meshes, MESH_MARKERS):
                rows = eldg.sweep(preset(scheme), cfl, degree=degree, scheme=scheme, cells=cells, **settings)["rows"]
                style = {"color": SCHEME_COLOURS[scheme], "linestyle": SCHEME_LINES[scheme], "marker": marker}
                plot_sweep(axis, rows, "linf", label=f"{scheme.upper()}, {cells}", **style)
        axis.set(title=f"{name}, P{degree}")
        axis.set_ylim(top=min(axis.get_ylim()[1], 3))
    curves = {curve.get_label(): curve for axis in axes for curve in axis.get_legend_handles_labels()[0]}
    figure.legend(handles=list(curves.values()), loc="outside right center")
    return figure, axes


def advection_cfl():
    def preset(scheme):
        return "advection" if scheme == "sldg" else "advection-perturbed"

    # Whole CFL numbers would shift the solution by whole cells, with no error at all.
    meshes, cfl = (80, 160, 320), [round(0.3 * 1.21**power, 3) for power in range(26)]
    figure, axes = linear("advection to T = 100", meshes, cfl, lambda _: ("eldg-st1", "sldg"), preset, end_time=100)
    for degree, axis in zip((1, 2), axes):
        for cells in meshes:
            axis.axvline(cells / (2 * math.pi * (2 * degree + 1)), color="grey", linestyle="-.", linewidth=0.8)
    save(figure, "advection-cfl")


def compression_cfl():
    schemes, cfl = ("eldg-st1", "eldg-st2", "sldg"), (0.2, 0.5, 1, 1.5, 2, 2.5, 3.5, 5, 7, 10, 14)
    figure, _ = linear("compression", (80, 160, 320), cfl, lambda _: schemes, lambda _: "compression")
    save(figure, "compression-cfl")


def plane(preset, cfl):
    def schemes(degree):
        return ("eldg-st1", "eldg-st2", semi_lagrangian(degree))

    figure, _ = linear(preset, (40, 80, 160), cfl, schemes, lambda _: preset)
    save(figure, f"{preset}-cfl")


def rotation_cfl():
    plane("rotation", (2, 4, 6, 8, 9, 11, 13, 16, 18, 22, 30))


def swirl_cfl():
    plane("swirl", (1, 2, 3, 4, 6, 8, 11, 14, 18, 24))


def nonlinear_cfl():
    """Each run is compared with one at a fifth of the least CFL number."""
    figure, axes = panels(2, size=(4.2, 3.6))
    cases = [
        ("landau-strong", 160, "linf", (5, 10, 20, 30, 50), -1),
        ("kelvin-helmholtz", 120, "l1", (2.5, 5, 10, 20, 50), 2),
    ]
    for axis, (preset, cells, norm, cfl, guide) in zip(axes, cases):
        for degree, scheme, colour in ((1, "eldg-st1", "C9"), (2, "eldg-st1", "C0"), (2, "sldg-qc", "C4")):
            rows = eldg.sweep(preset, cfl, degree=degree, scheme=scheme, cells=cells, end_time=5)["rows"]
            name = f"{label(degree, scheme)}, {'CF3C03' if degree > 1 else 'CF2'}"
            points = plot_sweep(axis, rows, norm, color=colour, linestyle=SCHEME_LINES[scheme], marker="o", label=name)
            if scheme == "eldg-st1":
                plot_slope(axis, degree + 1, points[guide])
        axis.set(title=f"{preset}, {cells}², T = 5")
        axis.legend()
    save(figure, "nonlinear-cfl")


FIGURES = [advection_cfl, compression_cfl, rotation_cfl, swirl_cfl, nonlinear_cfl]
