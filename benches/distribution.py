"""Times `plan distribution` against HiGHS, and `plan portfolio` against itself at two sizes.

Usage: python benches/distribution.py [fronts] [scale] [horizon] [big-m] [--feeder NAME] [--limit-seconds S]

Without a part it runs the first three. ULAU01 is included when GRIDKEEP_PUBLIC_DATA is set.
"""

import argparse
import csv
import itertools
import os
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from harness import CASES, EXECUTABLE, Timing, gridkeep, public, ratio, scratch, time_call, time_command
from numpy.typing import NDArray
from scipy import sparse  # type: ignore[import-untyped]

Floats = NDArray[np.float64]

YEARS, INTEREST, GAP = 3, 0.15, 1e-4
DISCOUNTS = (1 + INTEREST) ** -np.arange(1.0, YEARS + 1)


def table(folder: Path, kind: str, feeder: str = "") -> list[dict[str, str]]:
    with (folder / f"{kind}.csv").open(newline="") as file:
        return [row for row in csv.DictReader(file) if not feeder or row["feeder"] == feeder]


@dataclass(frozen=True)
class Feeder:
    """One row for each asset. Prices and multipliers have a column for each action."""

    rates: Floats
    weights: Floats
    repairs: Floats
    prices: Floats
    multipliers: Floats
    base_saifi: float


def read_feeder(folder: Path, name: str) -> Feeder:
    sections = {row["section"]: row for row in table(folder, "sections", name)}
    interrupted = dict.fromkeys(sections, 0.0)
    for section, row in sections.items():
        while section:
            interrupted[section] += float(row["customers"])
            section = sections[section]["parent"]
    customers = sum(float(row["customers"]) for row in sections.values())
    repairs = {row["type"]: float(row["corrective_cost"]) for row in table(folder, "types")}
    actions, assets = table(folder, "actions"), table(folder, "equipment", name)

    def by_action(column: str) -> Floats:
        return np.array([[float(row[column]) for row in actions if row["type"] == asset["type"]] for asset in assets])

    return Feeder(
        rates=np.array([float(asset["failure_rate"]) for asset in assets]),
        weights=np.array([interrupted[asset["section"]] / customers for asset in assets]),
        repairs=np.array([repairs[asset["type"]] for asset in assets]),
        prices=by_action("cost") * np.array([[float(asset.get("quantity") or 1)] for asset in assets]),
        multipliers=by_action("multiplier"),
        base_saifi=sum(float(row.get("base_rate") or 0) * interrupted[key] for key, row in sections.items())
        / customers,
    )


@dataclass(frozen=True)
class Model:
    """Its first columns are binary, and its first rows are each year's SAIFI."""

    costs: Floats
    binaries: int
    matrix: Any
    lower: Floats
    upper: Floats


def sequence_form(feeder: Feeder) -> Model:
    assets, actions = feeder.prices.shape
    sequences = np.array(list(itertools.product(range(actions), repeat=YEARS)))
    rates = feeder.rates[:, None, None] * feeder.multipliers[:, sequences].cumprod(axis=2)
    costs = (feeder.prices[:, sequences] + feeder.repairs[:, None, None] * rates) @ DISCOUNTS
    saifi = (feeder.weights[:, None, None] * rates).reshape(-1, YEARS).T
    matrix = sparse.vstack([saifi, sparse.kron(sparse.eye(assets), np.ones((1, len(sequences))))])
    return Model(costs.ravel(), costs.size, matrix, np.r_[np.zeros(YEARS), np.ones(assets)], np.ones(YEARS + assets))


def big_m_form(feeder: Feeder) -> Model:
    """A binary for each asset, year and action, and a rate that the chosen action holds up from below."""
    assets, actions = feeder.prices.shape
    binaries = assets * YEARS * actions
    asset, year, action = np.indices((assets, YEARS, actions)).reshape(3, -1)
    choice, rate = np.arange(binaries), binaries + asset * YEARS + year
    multiplier, today = feeder.multipliers[asset, action], feeder.rates[asset]
    slack = today * (multiplier * feeder.multipliers.max(axis=1)[asset] ** year)
    slack -= today * feeder.multipliers.min(axis=1)[asset] ** (year + 1)
    # rate(t) - multiplier * rate(t - 1) - slack * choice >= -slack
    entries = np.r_[np.ones(binaries), -multiplier * (year > 0), -slack]
    shape = (binaries, binaries + assets * YEARS)
    links = sparse.coo_array((entries, (np.tile(choice, 3), np.r_[rate, rate - 1, choice])), shape=shape)
    saifi = sparse.hstack([np.zeros((YEARS, binaries)), sparse.kron(feeder.weights[None, :], sparse.eye(YEARS))])
    one = sparse.coo_array((np.ones(binaries), (rate - binaries, choice)), shape=(assets * YEARS, shape[1]))
    return Model(
        np.r_[feeder.prices[asset, action] * DISCOUNTS[year], np.outer(feeder.repairs, DISCOUNTS).ravel()],
        binaries,
        sparse.vstack([saifi, one, links]),
        np.r_[np.zeros(YEARS), np.ones(assets * YEARS), multiplier * today * (year == 0) - slack],
        np.r_[np.ones(YEARS + assets * YEARS), np.full(binaries, np.inf)],
    )


def solve(model: Model, room: float, seconds: float) -> tuple[float, float, Timing]:
    """The cost, the gap that is left, and the time of the solver alone."""
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, value in {"output_flag": False, "mip_rel_gap": GAP, "time_limit": seconds}.items():
        highs.setOptionValue(option, value)
    # The rows are scaled up, since the solver drops tiny entries and its tolerances are absolute.
    scales = np.r_[np.full(YEARS, 1e3), np.ones(len(model.lower) - YEARS)]
    rows, columns = sparse.csr_array(sparse.diags(scales) @ model.matrix), len(model.costs)
    rows.eliminate_zeros()
    highs.addVars(columns, np.zeros(columns), np.r_[np.ones(model.binaries), np.full(columns - model.binaries, np.inf)])
    highs.changeColsCost(columns, np.arange(columns), model.costs)
    highs.changeColsIntegrality(model.binaries, np.arange(model.binaries), np.ones(model.binaries, dtype=np.uint8))
    upper = scales * np.r_[np.full(YEARS, room), model.upper[YEARS:]]
    highs.addRows(len(upper), model.lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)
    _, timing = time_call(highs.run)
    info = highs.getInfo()
    return info.objective_function_value, info.mip_gap, timing


def front(folder: Path, name: str, form: Callable[[Feeder], Model], step: int, seconds: float) -> None:
    with scratch() as work:
        gridkeep(work / "bench.db", "import", "folder", folder)
        runs = [gridkeep(work / "bench.db", "plan", "distribution", "--feeder", name) for _ in range(5)]
    run, ours = sorted(runs, key=lambda timed: timed[1].wall)[len(runs) // 2]
    plans, feeder = run["plans"], read_feeder(folder, name)
    print(f"{name}: {len(plans)} plans within {max(plan['gap'] for plan in plans):.4%} in {ours}")
    model, chosen = form(feeder), plans[step // 2 :: step]
    solved = [solve(model, plan["saifi_limit"] * (1 + 1e-9) - feeder.base_saifi, seconds) for plan in chosen]
    peer = Timing(sum(timing.wall for _, _, timing in solved), sum(timing.cpu for _, _, timing in solved))
    gaps = [gap for _, gap, _ in solved if gap > GAP * 1.001]
    left = f", {len(gaps)} stopped at {seconds:g} s with gaps up to {max(gaps):.2%}" if gaps else ""
    print(f"  HiGHS, {form.__name__}, {len(chosen)} limits: {peer}{left}. Against the whole front: {ratio(peer, ours)}")
    differences = [plan["cost"] / cost - 1 for plan, (cost, _, _) in zip(chosen, solved, strict=True)]
    print(f"  our cost against its: {min(differences):+.4%} to {max(differences):+.4%}", flush=True)
    if any(cost < plan["lower_bound"] * (1 - 1e-6) for plan, (cost, _, _) in zip(chosen, solved, strict=True)):
        raise SystemExit("HiGHS found a plan under a lower bound")


def generate(folder: Path, types_of: str, assets: int) -> None:
    """Feeders of 2,000 assets in random trees of 500 sections. No two assets are alike."""
    folder.mkdir()
    for kind in ("types", "actions"):
        shutil.copy(CASES / types_of / f"{kind}.csv", folder)
    types = [row["type"] for row in table(folder, "types")]
    random = np.random.default_rng(1)
    with (folder / "sections.csv").open("w") as sections, (folder / "equipment.csv").open("w") as equipment:
        sections.write("feeder,section,parent,customers\n")
        equipment.write("feeder,equipment,section,type,failure_rate\n")
        for feeder in range(assets // 2000):
            parents = (random.random(500) * np.arange(500)).astype(int)
            customers = random.integers(1, 40, 500)
            interrupted = customers.astype(float)
            for section in range(499, 0, -1):
                interrupted[parents[section]] += interrupted[section]
            for section, parent in enumerate(parents):
                sections.write(f"G{feeder},S{section},{f'S{parent}' if section else ''},{customers[section]}\n")
            places, kinds = random.integers(0, 500, 2000), random.choice(types, 2000)
            rates = random.lognormal(0, 0.6, 2000)
            rates *= 0.35 * customers.sum() / (rates @ interrupted[places])
            for asset, (place, kind, rate) in enumerate(zip(places, kinds, rates, strict=True)):
                equipment.write(f"G{feeder},E{asset},S{place},{kind},{rate:.6g}\n")


def scale() -> None:
    timings = []
    for assets in (100_000, 1_000_000):
        with scratch() as work:
            generate(work / "in", "feeders", assets)
            gridkeep(work / "bench.db", "import", "folder", work / "in")
            run, timing = gridkeep(work / "bench.db", "plan", "portfolio", "--years", 5, "--saifi-limit", 0.5)
            plan = run["plans"][0]
            print(f"{assets:,} assets, 5 years: {plan['jobs']:,} jobs within {plan['gap']:.6%} in {timing}")
            print(f"  runs show: {gridkeep(work / 'bench.db', 'runs', 'show', run['run'])[1]}")
            print(
                f"  show: {time_command([EXECUTABLE, '--db', work / 'bench.db', 'show', plan['plan']])[1]}", flush=True
            )
            timings.append(timing)
    print(f"  ten times the assets: {ratio(timings[1], timings[0])}")


def horizon() -> None:
    with scratch() as work:
        generate(work / "in", "three-levels", 2000)
        gridkeep(work / "bench.db", "import", "folder", work / "in")
        for question in (("--saifi-limit", 0.5), ("--saifi-limit", 2), ("--points", 30)):
            flags = ("--feeder", "G0", "--years", 10, "--gap", 0.001, *question)
            run, timing = gridkeep(work / "bench.db", "plan", "distribution", *flags)
            widest = max(plan["gap"] for plan in run["plans"])
            print(f"2,000 assets, 3 actions, 10 years, {question[0]} {question[1]}: within {widest:.4%} in {timing}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="fronts, scale, horizon or big-m")
    parser.add_argument("--feeder", action="append", help="only this feeder")
    parser.add_argument("--limit-seconds", type=float, default=20.0, help="the most that HiGHS spends on one limit")
    arguments = parser.parse_args()
    parts = arguments.parts or ["fronts", "scale", "horizon"]
    feeders = {"N1855": CASES / "feeders", "N3488": CASES / "feeders"}
    if "GRIDKEEP_PUBLIC_DATA" in os.environ:
        feeders["ULAU01"] = public("ulau01")
    for name in arguments.feeder or feeders:
        if "fronts" in parts:
            front(feeders[name], name, sequence_form, 1, arguments.limit_seconds)
        if "big-m" in parts:
            front(feeders[name], name, big_m_form, 10, arguments.limit_seconds)
    if "scale" in parts:
        scale()
    if "horizon" in parts:
        horizon()


if __name__ == "__main__":
    main()
