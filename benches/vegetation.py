"""Times `plan vegetation` against pymoo's NSGA-II, and compares the hypervolumes of their fronts.

Usage: python benches/vegetation.py [--seeds N] [--paper]
"""

import argparse
import csv
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2  # type: ignore[import-untyped]
from pymoo.core.duplicate import DuplicateElimination  # type: ignore[import-untyped]
from pymoo.core.problem import Problem  # type: ignore[import-untyped]
from pymoo.core.repair import Repair  # type: ignore[import-untyped]
from pymoo.indicators.hv import HV  # type: ignore[import-untyped]
from pymoo.operators.crossover.pntx import TwoPointCrossover  # type: ignore[import-untyped]
from pymoo.operators.mutation.bitflip import BitflipMutation  # type: ignore[import-untyped]
from pymoo.optimize import minimize  # type: ignore[import-untyped]
from scipy.optimize import Bounds, LinearConstraint, milp  # type: ignore[import-untyped]

from harness import CASES, Timing, gridkeep, ratio, scratch, time_call

Floats = NDArray[np.float64]
Bits = NDArray[np.bool_]

QUARTERS = 4
POPULATION, GENERATIONS = 200, 300
PRICES = {"residential": 2.31, "commercial": 2.00, "industrial": 9.16}
OBJECTIVES = ("trimming_cost", "energy_cost", "unreliability")
PAPER_SIZED = CASES / "vegetation" / "feeders.csv"


class Trimming(Problem):  # type: ignore[misc]
    """A bit for each quarter and feeder. A whole generation is scored in one product of matrices."""

    def __init__(self, path: Path, km_limit: float) -> None:
        table = np.genfromtxt(path, delimiter=",", names=True)
        customers = sum(table[name] for name in PRICES)
        price = sum(table[name] * value for name, value in PRICES.items()) / customers
        risk = 1 - np.exp(-table["vegetation_rate"] / 4)
        energy = risk * table["demand_kw"] * table["restore_hours"] * price
        exposed = np.column_stack([0 * risk, energy, risk * customers / np.sum(customers)])
        self.km, self.km_limit = table["length_km"], km_limit
        self.untrimmed = QUARTERS * exposed.sum(axis=0)
        self.effects = np.vstack([-(QUARTERS - quarter - 0.5) * exposed for quarter in range(QUARTERS)])
        self.effects[:, 0] = np.tile(self.km * table["trim_cost_per_km"], QUARTERS)
        super().__init__(n_var=QUARTERS * len(table), n_obj=3, xl=0, xu=1, vtype=bool)

    def _evaluate(self, x: Bits, out: dict[str, Floats], *_: Any, **__: Any) -> None:
        out["F"] = self.untrimmed + x.astype(float) @ self.effects


class DropTrims(Repair):  # type: ignore[misc]
    """As in gridkeep: only a feeder's first trim stays, and a full quarter drops trims at random."""

    def __init__(self, random: np.random.Generator) -> None:
        super().__init__()
        self.random = random

    def _do(self, problem: Trimming, x: Bits, **_: Any) -> Bits:
        bits = x.astype(bool).reshape(len(x), QUARTERS, -1)
        trimmed = np.zeros_like(bits[:, 0])
        for quarter in range(QUARTERS):
            order = self.random.permutation(len(problem.km))
            first = bits[:, quarter] & ~trimmed
            trimmed |= first
            shuffled = first[:, order]
            bits[:, quarter, order] = shuffled & (np.cumsum(shuffled * problem.km[order], axis=1) <= problem.km_limit)
        return bits.reshape(len(x), -1)


class ByContent(DuplicateElimination):  # type: ignore[misc]
    """pymoo's default compares every pair of chromosomes, which would take most of its time."""

    def _do(self, pop: Any, other: Any, is_duplicate: Bits) -> Bits:
        known = set() if other is None else {individual.X.tobytes() for individual in other}
        for index, individual in enumerate(pop):
            genes = individual.X.tobytes()
            is_duplicate[index] = genes in known
            known.add(genes)
        return is_duplicate


def peer(path: Path, km_limit: float, seed: int) -> tuple[Floats, Timing]:
    problem, random = Trimming(path, km_limit), np.random.default_rng(seed)
    founders = random.random((POPULATION, problem.n_var)) < random.random((POPULATION, 1)) / QUARTERS
    algorithm = NSGA2(
        pop_size=POPULATION,
        sampling=founders,
        crossover=TwoPointCrossover(prob=0.9),
        mutation=BitflipMutation(prob=1.0, prob_var=0.04),
        repair=DropTrims(random),
        eliminate_duplicates=ByContent(),
    )
    result, timing = time_call(lambda: minimize(problem, algorithm, ("n_gen", GENERATIONS), seed=seed))
    return np.asarray(result.F), timing


def ours(database: Path, km_limit: float, *flags: object) -> tuple[Floats, Timing]:
    result, timing = gridkeep(database, "plan", "vegetation", "--km-limit", km_limit, "--threads", 1, *flags)
    if not flags:
        print(f"  the default says: {result['message']}")
    return np.array([[plan[key] for key in OBJECTIVES] for plan in result["plans"]]), timing


def generate(path: Path, count: int, seed: int = 1) -> None:
    """Feeders like the 25, with each length, demand and rate scaled at random."""
    random = np.random.default_rng(seed)
    with PAPER_SIZED.open() as source, path.open("w", newline="") as target:
        models = list(csv.DictReader(source))
        writer = csv.DictWriter(target, list(models[0]))
        writer.writeheader()
        for index in range(count):
            row = models[index % len(models)] | {"feeder": f"G{index:04}"}
            for column in ("length_km", "demand_kw", "vegetation_rate", "restore_hours"):
                row[column] = f"{float(row[column]) * random.uniform(0.6, 1.4):.2f}"
            writer.writerow(row)


def compare(path: Path, database: Path, km_limit: float, seeds: int, with_paper: bool) -> None:
    gridkeep(database, "import", "feeders", path)
    equal = ("--method", "nsga2", "--population", POPULATION, "--generations", GENERATIONS)
    runs = {
        "pymoo": [peer(path, km_limit, seed) for seed in range(1, seeds + 1)],
        "nsga2": [ours(database, km_limit, *equal, "--seed", seed) for seed in range(1, seeds + 1)],
        "default": [ours(database, km_limit)],
    }
    if with_paper:
        runs["nsga2, 2,000 by 2,000"] = [ours(database, km_limit, "--method", "nsga2")]
    everything = np.vstack([front for results in runs.values() for front, _ in results])
    least, span = everything.min(axis=0), np.ptp(everything, axis=0)
    indicator = HV(ref_point=np.full(3, 1.1))
    each = {name: [indicator((front - least) / span) for front, _ in results] for name, results in runs.items()}
    volumes = {name: mean(values) for name, values in each.items()}
    times = {
        name: Timing(mean(timing.wall for _, timing in results), mean(timing.cpu for _, timing in results))
        for name, results in runs.items()
    }
    for name, volume in volumes.items():
        against = (
            "" if name == "pymoo" else f" ({volume / volumes['pymoo'] - 1:+.2%}), {ratio(times['pymoo'], times[name])}"
        )
        print(f"  {name}: {times[name]}, hypervolume {volume:.4f}{against}")
        if len(each[name]) > 1:
            print(f"    by seed, from {min(each[name]):.4f} to {max(each[name]):.4f}")


def check_proofs(path: Path, database: Path, km_limit: float) -> None:
    """HiGHS seeks a lower energy cost than every tenth plan's, at no more spending and no more fault risk."""
    problem = Trimming(path, km_limit)
    once = LinearConstraint(np.tile(np.eye(len(problem.km)), QUARTERS), ub=1)
    fits = LinearConstraint(np.kron(np.eye(QUARTERS), problem.km), ub=km_limit)
    # Fault risk is scaled up, or the solver's tolerance would be a large part of it.
    scale = np.array([1, 1e6])
    plans = gridkeep(database, "plan", "vegetation", "--km-limit", km_limit)[0]["plans"][::10]
    widest = 0.0
    for plan in plans:
        room = np.array([plan["trimming_cost"], plan["unreliability"]]) - problem.untrimmed[::2]
        held = LinearConstraint((problem.effects[:, ::2] * scale).T, ub=room * scale + 1e-6)
        best = milp(
            problem.effects[:, 1],
            constraints=[once, fits, held],
            integrality=1,
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 0},
        )
        true_gap = plan["energy_cost"] / (problem.untrimmed[1] + best.fun) - 1
        assert true_gap <= plan["gap"] + 1e-7, (plan, true_gap)
        widest = max(widest, true_gap)
    print(f"  HiGHS confirms the gaps of {len(plans)} plans, and betters none by more than {widest:.4%}")


def other_feeders(folder: Path, count: int, seeds: int) -> None:
    for seed in range(1, seeds + 1):
        database = folder / f"{count}-{seed}.db"
        generate(folder / "feeders.csv", count, seed)
        gridkeep(database, "import", "feeders", folder / "feeders.csv")
        print(f"{count} other feeders, seed {seed}: {ours(database, 120 * count / 25)[1]}")


def regrowth(database: Path, km_limit: float) -> None:
    flags = ("--km-limit", km_limit, "--periods", 12, "--regrowth", 8, "--threads", 1)
    result, timing = gridkeep(database, "plan", "vegetation", *flags)
    print(f"  default, 12 quarters with regrowth in 8: {timing}: {result['message']}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="runs of each genetic algorithm to average")
    parser.add_argument("--paper", action="store_true", help="also run nsga2 at the paper's size, on 25 feeders")
    arguments = parser.parse_args()
    with scratch() as folder:
        print("25 feeders, 120 km a quarter")
        compare(PAPER_SIZED, folder / "small.db", 120, arguments.seeds, arguments.paper)
        check_proofs(PAPER_SIZED, folder / "small.db", 120)
        regrowth(folder / "small.db", 120)
        other_feeders(folder, 25, arguments.seeds)
        other_feeders(folder, 60, arguments.seeds)
        print("1,000 feeders, 4,800 km a quarter")
        generate(folder / "feeders.csv", 1000)
        compare(folder / "feeders.csv", folder / "large.db", 4800, arguments.seeds, False)
        regrowth(folder / "large.db", 4800)


if __name__ == "__main__":
    main()
