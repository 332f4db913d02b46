"""Draws error against time on `swirl` for every scheme and degree, at the automatic step, on one thread."""

import eldg
from plotting import SCHEME_COLOURS, panels, save
from timing import chromium, peer

MESHES = (16, 24, 32, 48, 64, 96, 128, 192, 256)
PEER_MESHES = (80, 120, 160, 240)
# A series ends with the first run that takes longer than this.
LONGEST_SECONDS = 0.6


def series(degree, scheme):
    runs = {}
    for cells in MESHES:
        runs[cells] = eldg.run("swirl", degree=degree, scheme=scheme, cells=cells)
        if runs[cells]["seconds"] > LONGEST_SECONDS:
            break
    return {cells: run for cells, run in runs.items() if not run["unstable"]}


def plot(axis, runs, style, **options):
    axis.loglog([run["seconds"] for run in runs], [run["errors"]["linf"] for run in runs], style, **options)


def draw():
    figure, axes = panels(2, 2, sharex=True, sharey=True)
    for degree, axis in enumerate(axes):
        for scheme, colour in SCHEME_COLOURS.items():
            runs = series(degree, scheme)
            plot(axis, runs.values(), "o-", color=colour, label=scheme.upper())
            if scheme == "eldg-st1":
                tab = [chromium({"preset": "swirl", "degree": degree, "cells": cells}) for cells in list(runs)[1::2]]
                plot(axis, tab, "o--", color=colour, markerfacecolor="white", label="ELDG-ST1 in Chromium")
        plot(axis, [peer(cells) for cells in PEER_MESHES], "s-", color="black", label="PyClaw WENO5")
        axis.set(title=f"P{degree}", xlabel="seconds", ylabel="L∞ error")
        axis.label_outer()
        axis.grid(alpha=0.3)
    axes[0].legend()
    save(figure, "error-against-time")
