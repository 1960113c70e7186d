"""Measures the published distribution methods against optima that HiGHS proves from gridkeep's own model files.

Usage: python benches/methods.py [--seeds N] [--feeders NAME ...]
"""

import argparse
from pathlib import Path
from statistics import mean

import highspy

from harness import CASES, gridkeep, scratch, time_call

METHODS = ("corridor", "ga", "ga-corridor", "corridor-ga", "hybrid")
PLACES = (0.1, 0.3, 0.5, 0.7)
TARGET = 0.02
# HiGHS stops at this gap, and its lower bound then stands for the optimum, which flatters no method.
PROOF = 1e-5


def solve(path: Path, gap: float) -> tuple[float, float]:
    """The best objective in a model file, and HiGHS's lower bound on it."""
    solver = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    for option, value in (("output_flag", False), ("threads", 1), ("mip_rel_gap", gap)):
        solver.setOptionValue(option, value)
    if solver.readModel(str(path)) != highspy.HighsStatus.kOk:
        raise SystemExit(f"HiGHS finds fault with {path.name}")
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise SystemExit(f"HiGHS did not solve {path.name}")
    return solver.getInfo().objective_function_value, solver.getInfo().mip_dual_bound


def check_files(database: Path) -> None:
    """Each form in each format has the optimum that the planner finds."""
    for flag, value, key in (("--saifi-limit", 0.647, "cost"), ("--budget", 10000, "worst_saifi")):
        case = ("--feeder", "N34", flag, value)
        expected = gridkeep(database, "plan", "distribution", *case, "--gap", 0)[0]["plans"][0][key]
        for name in ("sequences.mps", "sequences.lp", "big-m.mps", "big-m.lp"):
            path = database.with_name(name)
            gridkeep(database, "linear-model", *case, "--form", path.stem, "--to", path)
            found = solve(path, 0)[0]
            if abs(found / expected - 1) > 1e-6:
                raise SystemExit(f"{name} with {flag} {value}: HiGHS gives {found}, and gridkeep {expected}")
        print(f"N34 with {flag} {value}: all four files solve to gridkeep's {expected:.7g}")


def measure(database: Path, feeder: str, place: float, seeds: int) -> tuple[str, str, float]:
    """A row of gaps, a row of times, and the widest mean gap."""
    flags = ("--along", place, "--seeds", seeds, "--methods", ",".join(METHODS), "--threads", 1)
    trial, _ = gridkeep(database, "trial", "--feeder", feeder, *flags)
    path = database.with_name("optimum.mps")
    gridkeep(database, "linear-model", "--feeder", feeder, "--saifi-limit", trial["saifi_limit"], "--to", path)
    (_, bound), timing = time_call(lambda: solve(path, PROOF))
    runs = {method: [run for run in trial["attempts"] if run["method"] == method] for method in ("exact", *METHODS)}
    gaps = [[run["cost"] / bound - 1 for run in runs[method]] for method in METHODS]
    times = [mean(run["cpu_seconds"] for run in own) for own in runs.values()]
    start = f"| {feeder} | {place:.0%} |"
    gap_cells = "".join(f" {mean(own):.3%} |" for own in gaps)
    return (
        f"{start} {trial['saifi_limit']:.4f} | {bound:,.0f} |{gap_cells} {max(map(max, gaps)):.3%} |",
        start + "".join(f" {seconds:.3f} |" for seconds in (*times, timing.cpu)),
        max(mean(own) for own in gaps),
    )


def print_table(headings: list[str], rows: list[str]) -> None:
    print("\n| " + " | ".join(headings) + " |", "|" + "---|" * len(headings), *rows, sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--feeders", nargs="+", default=["N765", "N1855"])
    arguments = parser.parse_args()
    with scratch() as folder:
        database = folder / "methods.db"
        gridkeep(database, "import", "folder", CASES / "feeders")
        check_files(database)
        rows = [measure(database, feeder, place, arguments.seeds) for feeder in arguments.feeders for place in PLACES]
    names = [f"`{method}`" for method in METHODS]
    print_table(["feeder", "along", "limit", "optimum", *names, "worst run"], [row[0] for row in rows])
    print_table(["feeder", "along", "`exact`", *names, "HiGHS"], [row[1] for row in rows])
    widest = max(row[2] for row in rows)
    print(f"\nThe widest mean gap is {widest:.3%}, against a target of {TARGET:.0%}.")
    if widest > TARGET:
        raise SystemExit(1)


if __name__ == "__main__":
    main()
