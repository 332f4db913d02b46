"""The paper's long nonlinear runs: their invariants over time, and their last pictures."""

import os
import tempfile

import numpy as np

import eldg
from plotting import label, panels, save

COMPARED = {(1, "eldg-st1"): "C9-", (2, "eldg-st1"): "C0-", (1, "sldg"): "C1--", (2, "sldg-qc"): "C4--"}


def long_run(preset, degree, scheme, **settings):
    """The history and the last field, as columns."""
    with tempfile.TemporaryDirectory() as folder:
        files = [f"{folder}/history.csv", f"{folder}/field.csv"]
        flags = ["--history", files[0], "--output", files[1]]
        summary = eldg.run(preset, *flags, threads=os.cpu_count(), degree=degree, scheme=scheme, **settings)
        history, field = (np.genfromtxt(file, delimiter=",", names=True) for file in files)
    names = [name for name in ("l2", "energy", "entropy", "enstrophy") if name in history.dtype.names]
    changes = ", ".join(f"{name} {change(history[name])[-1]:+.2e}" for name in names)
    steps = "{steps} steps ({cut_steps} cut), mass {mass_drift:+.1e}".format(**summary)
    eldg.say(f"{preset}, {label(degree, scheme)}, {settings}: {steps}, {changes}")
    if summary["unstable"]:
        eldg.say(f"  {summary['unstable']}")
    return history, field


def change(values):
    return (values - values[0]) / abs(values[0])


def draw(preset, invariants, runs, pictures, colours, height):
    """Two pictures above the invariants. `pictures` maps a title to a field."""
    figure, _ = panels(1, size=(9, height + 2.7))
    figure.clear()
    above, below = figure.subfigures(2, 1, height_ratios=(height, 2.7))

    axes = above.subplots(1, 2, sharey=True)
    limit = np.abs(list(pictures.values())[-1]["value"]).max()
    for axis, (title, field) in zip(axes, pictures.items()):
        x, y = (np.unique(field[name]) for name in field.dtype.names[:2])
        values = field["value"].reshape(len(y), len(x))
        scale = {"cmap": colours, "vmin": -limit if colours == "RdBu_r" else 0, "vmax": limit}
        image = axis.imshow(values, origin="lower", extent=(x[0], x[-1], y[0], y[-1]), **scale)
        axis.set(title=title, xlabel="x", ylabel=field.dtype.names[1])
        axis.label_outer()
    above.colorbar(image, ax=axes, shrink=0.8)

    end_time = max(history["time"][-1] for history, _ in runs.values())
    for axis, name in zip(below.subplots(1, len(invariants)), invariants):
        for case, (history, _) in runs.items():
            stopped = ", stopped as unstable" if history["time"][-1] < end_time else ""
            axis.plot(history["time"], change(history[name]), COMPARED[case], label=label(*case) + stopped)
        axis.set(title=f"relative change of {name.replace('l2', 'the L2 norm')}", xlabel="t")
        axis.grid(alpha=0.3)
    axis.legend()
    save(figure, preset)


def compare(preset, **settings):
    return {case: long_run(preset, *case, **settings) for case in COMPARED}


def landau_strong():
    runs = compare("landau-strong", cells=160, cfl=10, end_time=40)
    pictures = {f"{label(*case)}, t = 40": runs[case][1] for case in ((1, "eldg-st1"), (2, "eldg-st1"))}
    draw("landau-strong", ("l2", "energy", "entropy"), runs, pictures, "inferno", 4.0)


def kelvin_helmholtz():
    runs = compare("kelvin-helmholtz", cells=100, cfl=5, end_time=40)
    pictures = {f"{label(*case)}, t = 40": runs[case][1] for case in ((2, "sldg-qc"), (2, "eldg-st1"))}
    draw("kelvin-helmholtz", ("energy", "enstrophy"), runs, pictures, "RdBu_r", 2.6)


def shear_layer():
    runs = compare("shear-layer", cells=100, cfl=5, end_time=8)
    small_steps = long_run("shear-layer", 2, "eldg-st1", cells=100, cfl=1, end_time=8)
    pictures = {"P2 ELDG-ST1, CFL 1, t = 8": small_steps[1], "P2 ELDG-ST1, CFL 5, t = 8": runs[2, "eldg-st1"][1]}
    draw("shear-layer", ("energy", "enstrophy"), runs, pictures, "RdBu_r", 4.0)


FIGURES = [landau_strong, kelvin_helmholtz, shear_layer]
