"""Runs seeded random problems at default settings, and compares each result and its estimate with the true solution."""

import argparse
import hashlib
import json
import os
import resource
import signal
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent))
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import eldg
import line
import numpy as np
from features import SCHEMES
from problem import Problem
from problems import problem
from states import X, Y, cell_means, sampled

# An L2 error above this fraction of the range must show in the estimate or in a warning.
VISIBLE = 0.02
# A warning counts as needless if the error is below this fraction of the range.
HARMLESS = 0.005
# The estimate over the true error should lie in this band.
BAND = (0.5, 3)
SLOW_SECONDS = 5
MOST_SECONDS = 60


def norm(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))


def truth(made: Problem) -> tuple:
    """The true solution at the lattice's points, and about its own L2 error."""
    name = hashlib.sha256(f"{line.SOLVER.name}{made.keys}".encode()).hexdigest()[:24]
    path = eldg.CACHE / "truths" / f"{name}.npy"
    if not path.exists():
        best, rough = made.solutions(X, Y)
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
            np.save(file, np.append(best, norm(best - rough)))
        os.replace(file.name, path)
    stored = np.load(path)
    return stored[:-1], float(stored[-1])


def processor_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command: str, *arguments) -> dict:
    """A run's summary, or why it has none, with the processor time that the command took."""
    before = processor_time()
    # A limit on processor time does not depend on what else the machine is doing.
    limit = partial(resource.setrlimit, resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
    done = subprocess.run([command, "run", *arguments, "--json", "--threads=1"], capture_output=True, text=True, preexec_fn=limit)
    if done.returncode == -signal.SIGKILL:
        result = {"refused": [f"no result in {MOST_SECONDS} s"]}
    else:
        result = json.loads(done.stdout) if done.returncode == 0 else {"refused": done.stderr.strip().splitlines()[-1:]}
    return {**result, "cpu": processor_time() - before}


def measure(command: str, flags: list, seed: int) -> dict:
    made = problem(seed)
    with tempfile.TemporaryDirectory() as folder:
        state = Path(folder) / "state.npz"
        row = {"name": seed, "kind": made.kind, "link": made.link(), **run(command, made.link(), "--output", state, *flags)}
        if "refused" in row:
            return row
        with np.load(state) as saved:
            found, cells = sampled(saved, X, Y), saved["coefficients"].shape[0]
    true, doubt = truth(made)
    if made.keys.get("scheme") in SCHEMES:
        true = cell_means(true, X, cells)
    found, true = found[~np.isnan(found)], true[~np.isnan(found)]
    # A solution that has decayed, left or levelled out keeps a hundredth of the data's unit range as its own.
    extent = max(float(np.ptp(true)), 0.01)
    return {**row, "error": norm(found - true), "doubt": doubt, "range": extent}


def is_known(row: dict) -> bool:
    return "error" in row and row["error"] > max(2 * row["doubt"], 1e-11 * row["range"])


def is_wrong(row: dict) -> bool:
    return "error" in row and row["error"] - row["doubt"] > VISIBLE * row["range"]


def is_silent(row: dict) -> bool:
    shown = (row.get("estimated_error") or 0) >= min(VISIBLE * row.get("range", 0), BAND[0] * row.get("error", 0))
    return is_wrong(row) and not row["warnings"] and not shown


def ratio(row: dict) -> float | None:
    return row["estimated_error"] / row["error"] if is_known(row) and row.get("estimated_error") is not None else None


def is_in_band(row: dict) -> bool:
    return BAND[0] <= ratio(row) <= BAND[1]


COUNTS = {
    "Problems": lambda row: True,
    "Refused": lambda row: "refused" in row,
    "Warned of": lambda row: bool(row.get("warnings")),
    "Needlessly": lambda row: bool(row.get("warnings")) and row["error"] + row["doubt"] < HARMLESS * row["range"],
    f"Over {SLOW_SECONDS} s": lambda row: row["cpu"] > SLOW_SECONDS,
    f"Error over {VISIBLE:.0%}": is_wrong,
    "Silent": is_silent,
    "Error known": lambda row: ratio(row) is not None,
    "Estimate low": lambda row: ratio(row) is not None and ratio(row) < BAND[0],
    "Estimate high": lambda row: ratio(row) is not None and ratio(row) > BAND[1],
}


def table(header: list, rows: list) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(map(str, row))} |")
    print()


def report(rows: list, lists: bool) -> None:
    groups = {kind: [row for row in rows if row["kind"] == kind] for kind in sorted({row["kind"] for row in rows})}
    table(["Kind", *COUNTS], [[kind, *(sum(map(test, group)) for test in COUNTS.values())] for kind, group in {**groups, "All": rows}.items()])
    if len(known := [row for row in rows if ratio(row) is not None]) > 1:
        cuts = statistics.quantiles(map(ratio, known), n=100, method="inclusive")
        print(f"The estimate is {BAND[0]} to {BAND[1]} times the error on {sum(map(is_in_band, known)) / len(known):.1%} of {len(known)}.")
        print("Percentiles of that ratio:", ", ".join(f"{n}: {cuts[n - 1]:.2f}" for n in (1, 5, 25, 50, 75, 95, 99)))
    print(f"The command took {sum(row['cpu'] for row in rows):.0f} s of processor time.")
    for title in ["Silent", "Refused", f"Over {SLOW_SECONDS} s", *["Estimate low", "Estimate high", "Warned of"] * lists]:
        for row in sorted(filter(COUNTS[title], rows), key=lambda row: len(row["link"])):
            facts = {key: row[key] for key in ("error", "estimated_error", "range", "steps", "cpu", "refused", "warnings") if row.get(key)}
            facts = ", ".join(f"{key} {value:.3g}" if isinstance(value, float) else f"{key} {value}" for key, value in facts.items())
            print(f"\n{title}, seed {row['name']}: {facts}\n  '{row['link']}'")


def presets(command: str) -> None:
    """Each preset's estimate, over its true error where that is known, and its cost over that of the steps."""
    rows = []
    for entry in subprocess.run([command, "presets"], capture_output=True, text=True, check=True).stdout.splitlines():
        name = entry.split()[0]
        summary = run(command, name, "--true-error")
        if "refused" in summary:
            rows.append([name, " ".join(summary["refused"]), "", "", ""])
            continue
        estimate, error = summary["estimated_error"], (summary["errors"] or {}).get("l2")
        repeats = range(min(20, 1 + int(0.5 / (summary["seconds"] + 0.01))))
        pairs = [(run(command, name), run(command, name, "--no-check")) for _ in repeats]
        added = statistics.mean(whole["cpu"] - bare["cpu"] for whole, bare in pairs)
        stepping = min(bare["seconds"] for _, bare in pairs)
        over_error = f"{estimate / error:.2f}" if estimate and error else ""
        rows.append([name, f"{estimate:.1e}" if estimate else "", over_error, f"{stepping:.3f}", f"{added / stepping:.2f}"])
    table(["Preset", "Estimate", "Over the true error", "Seconds of steps", "Time added, over that"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other flags are passed to `eldg run`.")
    parser.add_argument("seeds", nargs="?", default="0-2699", help="as in 0-299 or 17,40-49; or `presets`")
    parser.add_argument("--eldg", default=eldg.COMMAND, help="the command to try")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--list", action="store_true", help="also list each warning and each estimate outside the band")
    parser.add_argument("--rows", type=Path, help="write each problem's results to this JSON file")
    options, flags = parser.parse_known_args()
    if options.seeds == "presets":
        return presets(options.eldg)
    spans = [[int(end) for end in span.split("-")] for span in options.seeds.split(",")]
    line.build_solver()
    with ProcessPoolExecutor(options.jobs) as pool:
        rows = list(pool.map(partial(measure, options.eldg, flags), [seed for span in spans for seed in range(span[0], span[-1] + 1)]))
    if options.rows:
        options.rows.write_text(json.dumps(rows))
    report(rows, options.list)
    sys.exit(any(map(is_silent, rows)))


if __name__ == "__main__":
    main()
