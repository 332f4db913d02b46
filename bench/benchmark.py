"""Times the native build, Chromium, the peers and the last release in one run, and prints Markdown tables.

benchmark.py [PART...] runs only some parts. REPEATS=1 times each case once; ELDG names another binary, and BASELINE
another commit.
"""

import sys

import costs
import data
import default_runs
import diffusion
import eldg
import error_against_time
import fields
import races
import shock_races
import systems
import triangles


def name(part):
    return part.__name__.replace("_", "-")


def tradeoff():
    error_against_time.draw()
    return []


def markdown(row):
    return f"| {' | '.join(row)} |"


def main():
    native_races = races.NATIVE + shock_races.NATIVE + fields.RACES + diffusion.RACES + triangles.RACES + systems.RACES
    native_costs = costs.NATIVE + fields.COSTS + diffusion.COSTS + triangles.COSTS + data.COSTS + systems.COSTS
    native, chromium = native_costs + native_races + default_runs.NATIVE, costs.CHROMIUM + races.CHROMIUM
    tables = {races.HEADER: native_races + races.CHROMIUM, costs.HEADER: native_costs + costs.CHROMIUM}
    tables.update(default_runs.TABLES)
    groups = {name(part): [part] for part in [*native, *chromium, tradeoff]}
    groups.update(native=native, chromium=chromium, races=tables[races.HEADER], table=native + chromium, defaults=default_runs.NATIVE)
    asked = sys.argv[1:] or ["table", "tradeoff"]
    if not set(asked) <= set(groups):
        sys.exit(f"{__doc__}\nThe parts are: {', '.join(groups)}.")

    rows = {}
    for part in [*native, *chromium, tradeoff]:
        if any(part in groups[group] for group in asked):
            eldg.say(f"measuring {name(part)}")
            rows[part] = [markdown(row) for row in part()]
            eldg.say("\n".join(f"  {row}" for row in rows[part]))
    for header, parts in tables.items():
        if lines := [line for part in parts for line in rows.get(part, [])]:
            print(markdown(header), markdown(["---"] * len(header)), *lines, "", sep="\n")


if __name__ == "__main__":
    main()
