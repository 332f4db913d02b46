"""Rewrites the tables in docs/validation.md: eldg reproduce --json | python3 bench/tables.py"""

import json
import re
import sys
from itertools import groupby
from pathlib import Path

PAGE = Path(__file__).resolve().parent.parent / "docs/validation.md"
NORMS = {"l1": "L1", "l2": "L2", "linf": "L∞"}


def cell(entry):
    if entry["error"] is None:
        return "unstable"
    return f"{entry['error']:.2e} ({entry['ratio']:.2f})".replace("e-0", "e-")


def table(preset, results):
    meshes = sorted({entry["cells"] for result in results for entry in result["entries"]})
    rows = [[f"`{preset}`", "CFL", *map(str, meshes), "Order"], ["---"] * (len(meshes) + 3)]
    for result in results:
        series = result["series"]
        for norm, entries in groupby(result["entries"], lambda entry: entry["norm"]):
            entries = list(entries)
            name = f"P{series['degree']} {series['scheme'].upper()}, {NORMS[norm]}"
            orders = "{order:.2f} ({paper_order:.2f})".format(**entries[-1])
            rows.append([name, f"{series['cfl']:g}", *map(cell, entries), orders])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


results = json.load(sys.stdin)
tables = [table(preset, list(group)) for preset, group in groupby(results, lambda result: result["series"]["preset"])]
between_markers = re.compile(r"(?<=<!-- tables -->\n).*(?=<!-- end of tables -->)", re.S)
PAGE.write_text(between_markers.sub("\n" + "\n\n".join(tables) + "\n\n", PAGE.read_text()))
