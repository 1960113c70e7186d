"""Times plans under yearly budgets and local limits: against HiGHS, and against a plain SAIFI limit.

Usage: python benches/budgets.py [three-years] [five-years] [bounds] [utility] [million] [--limit-seconds S]

Without a part it runs them all but `million`. ULAU01 needs GRIDKEEP_PUBLIC_DATA.
"""

import argparse
import csv
import math
import statistics
from pathlib import Path
from typing import Any

from distribution import GAP, generate, solve
from harness import CASES, Timing, gridkeep, public, ratio, scratch

# The assets and the seed of a generated feeder, or nothing for ULAU01, and a yearly budget.
FEEDERS: list[tuple[tuple[int, int] | None, int]] = [
    ((600, 4), 5000),
    ((600, 5), 20_000),
    ((2000, 1), 20_000),
    ((2000, 2), 150_000),
    (None, 20_000),
    (None, 40_000),
    (None, 60_000),
    (None, 150_000),
]
PORTFOLIO = ("plan", "portfolio", "--years", 5)


def median_run(database: Path, *arguments: object, runs: int = 3, status: int = 0) -> tuple[Any, Timing]:
    timed = [gridkeep(database, *arguments, status=status) for _ in range(runs)]
    return sorted(timed, key=lambda run: run[1].cpu)[runs // 2]


def against_highs(database: Path, name: str, flags: tuple[object, ...], seconds: float) -> tuple[Timing, Timing]:
    """Solves one case both ways, and stops the benchmark if either's plan is under the other's bound."""
    run, ours = median_run(database, "plan", "portfolio", *flags)
    model, plan = database.with_name("model.mps"), run["plans"][0]
    gridkeep(database, "linear-model", *flags, "--to", model)
    value, gap, peer = solve(model, seconds)
    if plan["objective"] in ("interruptions", "minutes"):
        # The model counts those of all the customers. No generated feeder has a base rate.
        value /= sum(feeder["customers"] for feeder in gridkeep(database, "show", plan["plan"])[0]["feeders"])
    whole = plan["outlook"] or {"whole_value": plan["objective_value"], "whole_bound": plan["objective_bound"]}
    if value < whole["whole_bound"] * (1 - 1e-6) or whole["whole_value"] < value * (1 - gap - 1e-6):
        raise SystemExit(f"{name}: HiGHS has {value} within {gap}, and gridkeep has {plan}")
    print(f"{name}: within {plan['gap']:.4%} in {ours}. HiGHS: within {gap:.4%} in {peer}, {ratio(peer, ours)}")
    difference = f"{whole['whole_value'] / value - 1:+.4%}" if math.isfinite(value) else "it found no plan"
    print(f"  our value against its: {difference}", flush=True)
    return ours, peer


def one_feeder(years: int, seconds: float) -> None:
    ratios = []
    for generated, budget in FEEDERS:
        with scratch() as work:
            if generated:
                assets, seed = generated
                generate(work / "in", "three-levels", assets, assets, seed)
            gridkeep(work / "bench.db", "import", "folder", work / "in" if generated else public("ulau01"))
            name = f"{f'{assets} assets, seed {seed}' if generated else 'ULAU01'}, {budget} for {years} years"
            ours, peer = against_highs(work / "bench.db", name, ("--years", years, "--yearly-budget", budget), seconds)
            ratios.append(peer.cpu / ours.cpu)
    print(f"  by CPU time: {statistics.geometric_mean(ratios):.0f}x in geometric mean, {min(ratios):.1f}x at worst")


def import_rows(database: Path, table: str, rows: list[dict[str, Any]]) -> None:
    path = database.with_name(f"{table}.csv")
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    gridkeep(database, "import", table, path)


def spread(place: int, low: float, high: float) -> float:
    """Limits that differ from one feeder or area to the next, evenly between two values."""
    return round(low + (high - low) * (place * 0.618034 % 1), 4)


def put_in_areas(database: Path, feeders: int, size: int, saifi: tuple[float, float], hours: float | None) -> None:
    """Areas of `size` feeders. With `hours`, each has a SAIDI limit of that many times its SAIFI limit."""
    import_rows(database, "feeders", [{"feeder": f"G{n}", "area": f"A{n // size}"} for n in range(feeders)])
    limits = [spread(area, *saifi) for area in range(feeders // size)]
    rows = [{"area": f"A{n}", "saifi_limit": x, "saidi_limit": hours and hours * x} for n, x in enumerate(limits)]
    import_rows(database, "areas", rows)


def bounds(seconds: float) -> None:
    """Each limit and objective, alone and together, on six generated feeders of 40 assets."""
    with (CASES / "three-levels" / "types.csv").open() as types, (CASES / "three-levels/actions.csv").open() as actions:
        timed_types = [{**row, "repair_hours": 2 + n % 5} for n, row in enumerate(csv.DictReader(types))]
        jobs = [row for row in csv.DictReader(actions) if row["action"] != "none"]
    budget, crews = ("--yearly-budget", 14_000), ("--crew-hours", 150)
    cases: list[tuple[object, ...]] = [
        budget,
        crews,
        (*budget, "--objective", "interruptions"),
        (*budget, *crews, "--objective", "minutes"),
        (*budget, *crews, "--saifi-limit", 0.6),
        ("--years", 2, "--look-ahead", 1, "--saifi-limit", 0.5),
    ]
    for seed in (1, 2):
        with scratch() as work:
            database = work / "bench.db"
            generate(work / "in", "three-levels", 240, 40, seed)
            gridkeep(database, "import", "folder", work / "in")
            import_rows(database, "types", timed_types)
            import_rows(database, "actions", [{**row, "hours": 1 + n * 7 % 11} for n, row in enumerate(jobs)])
            for areas in ("", " in areas"):
                if areas:
                    put_in_areas(database, 6, 2, (0.5, 0.65), 4.2)
                for flags in cases:
                    against_highs(database, f"seed {seed}{areas}, {' '.join(map(str, flags))}", flags, seconds)


def report(database: Path, name: str, flags: tuple[object, ...], plain: Timing, status: int = 0) -> Timing:
    run, timing = gridkeep(database, *PORTFOLIO, *flags, status=status)
    if status:
        print(f"  {name}: {run['status']}, and {run['least_yearly_budget']:,.0f} would do,", end="")
    else:
        print(f"  {name}: within {max(plan['gap'] for plan in run['plans']):.4%}", end="")
    print(f" in {timing}, {ratio(timing, plain)}", flush=True)
    if not status and len(run["plans"]) == 1:
        early, _ = gridkeep(database, *PORTFOLIO, *flags, "--time-limit", f"{plain.wall:.2f}")
        print(f"    stopped at the time of the plain limit: a gap of {early['plans'][0]['gap']}", flush=True)
    return timing


def utility(seed: int) -> None:
    with scratch() as work:
        database, budget = work / "bench.db", ("--yearly-budget", 4_000_000)
        generate(work / "in", "three-levels", 100_000, 1000, seed)
        gridkeep(database, "import", "folder", work / "in")
        plain = median_run(database, *PORTFOLIO, "--saifi-limit", 0.5)[1]
        print(f"100,000 assets, seed {seed}: a plain SAIFI limit in {plain}")
        report(database, "a yearly budget", budget, plain)
        report(database, "a 30-point front", (), plain)
        limits = [{"feeder": f"G{n}", "saifi_limit": spread(n, 0.45, 0.75)} for n in range(100)]
        import_rows(database, "feeders", limits)
        report(database, "the SAIFI limit and one for each feeder", ("--saifi-limit", 0.5), plain)
        report(database, "the budget and a limit for each feeder", budget, plain)
        report(database, "those limits and far too small a budget", ("--yearly-budget", 100_000), plain, status=1)


def million() -> None:
    timings = []
    for assets in (100_000, 1_000_000):
        with scratch() as work:
            database, flags = work / "bench.db", (*PORTFOLIO, "--yearly-budget", 40 * assets)
            generate(work / "in", "three-levels", assets, 1000)
            gridkeep(database, "import", "folder", work / "in")
            put_in_areas(database, assets // 1000, 5, (0.45, 0.75), None)
            run, timing = gridkeep(database, *flags)
            print(f"{assets:,} assets in areas, under a budget: within {run['plans'][0]['gap']:.4%} in {timing}")
            timings.append(timing)
    print(f"  ten times the assets: {ratio(timings[1], timings[0])}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="three-years, five-years, bounds, utility or million")
    parser.add_argument("--limit-seconds", type=float, default=30.0, help="the most that HiGHS spends on one case")
    arguments = parser.parse_args()
    parts = arguments.parts or ["three-years", "five-years", "bounds", "utility"]
    print(f"Each plan is asked for to within {GAP:.2%}.")
    if "three-years" in parts:
        one_feeder(3, arguments.limit_seconds)
    if "five-years" in parts:
        one_feeder(5, arguments.limit_seconds)
    if "bounds" in parts:
        bounds(arguments.limit_seconds)
    if "utility" in parts:
        for seed in (1, 2):
            utility(seed)
    if "million" in parts:
        million()


if __name__ == "__main__":
    main()
