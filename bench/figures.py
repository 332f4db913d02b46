"""Draws the counterpart of each of the paper's result figures into docs/figures: figures.py [NAME...]"""

import sys

import error_against_cfl
import long_runs

figures = {draw.__name__.replace("_", "-"): draw for draw in error_against_cfl.FIGURES + long_runs.FIGURES}
names = sys.argv[1:] or list(figures)
if not set(names) <= set(figures):
    sys.exit(f"The figures are: {', '.join(figures)}.")
for name in names:
    figures[name]()
