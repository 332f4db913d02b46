"""Times the native build, Chromium and the peer in one run, and prints a Markdown table.

benchmark.py [PART...] runs only some parts. REPEATS=1 times each case once; ELDG names another binary.
"""

import sys

import eldg
import shock_targets
import targets
from timing import peer


def name(part):
    return part.__name__.replace("_", "-")


def tradeoff():
    # Imported late: a child's peak memory starts from its parent's, which Matplotlib would raise.
    import error_against_time

    error_against_time.draw()
    return []


def main():
    native = targets.NATIVE + shock_targets.ROWS
    table = native + targets.CHROMIUM
    groups = {name(part): [part] for part in [*table, tradeoff]}
    groups.update(native=native, chromium=targets.CHROMIUM, table=table)
    asked = sys.argv[1:] or ["table", "tradeoff"]
    if not set(asked) <= set(groups):
        sys.exit(f"{__doc__}\nThe parts are: {', '.join(groups)}.")

    lines = []
    for part in [*table, tradeoff]:
        if any(part in groups[group] for group in asked):
            eldg.say(f"measuring {name(part)}")
            for case, measured, target, met in part():
                lines.append(f"| {case} | {measured} | {target}{'' if met else ', **missed**'} |")
                eldg.say(f"  {lines[-1]}")
    if peer.cache_info().currsize:
        run = peer(targets.PEER_CELLS)
        measured = f"{run['seconds']:.2f} s ({run['steps']} steps; L∞ {run['errors']['linf']:.2e})"
        lines.insert(0, f"| W: PyClaw on `swirl`, {targets.PEER_CELLS}² | {measured} | |")
    if lines:
        print("| Case | Measured | Target |", "| --- | --- | --- |", *lines, sep="\n")


if __name__ == "__main__":
    main()
