"""Times the best inspection interval of each of 1,000 samples, against NumPy and SciPy.

The peer solves the line's sixteen states with LAPACK inside SciPy's bounded minimiser. Only that
loop of the peer is timed. gridkeep's time is its whole command, which also chooses the interval
that is best on average, compares four policies, tries five methods and stores the plan. Starting
and storing weigh on so short a command, so it is also timed with many more samples.
"""

import argparse
import math

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, stats  # type: ignore[import-untyped]

from harness import CASES, Timing, gridkeep, ratio, scratch, time_call

Array = NDArray[np.float64]

# The line of tests/cases/line. Mean hours of a repair, an inspection, a live job and an outage job.
MEAN_HOURS = np.array([7.57 / 14, 303.8 / 7, 2635.12 / 101, 12.28 / 4])
FAILURES, OUTAGE_SHARE, WAIT_HOURS, BASE_PAYMENT = 14, 4 / 105, 720, 2_150_000
INSPECTION_COST = 20_000
# Wide enough that the samples' optima lie inside.
MIN_DAYS, MAX_DAYS = 1, 365
# The long run has this many times the samples.
LONG_RUN = 20

STAGE, FAILED = np.arange(3), 3
INSPECTION, LIVE, WAITING, OUTAGE = STAGE + 4, STAGE + 7, STAGE + 10, STAGE + 13
SUMS_TO_ONE = np.eye(16)[0]


def balance(rates: Array) -> Array:
    """The balance equations, without the first, which the others imply."""
    equations: Array = (rates - np.diag(rates.sum(axis=1))).T.copy()
    equations[0] = 0
    return equations


def uninspected(wear: float, hours: Array) -> Array:
    """The equations without the rate of inspection, and with the probabilities summing to one."""
    repair, inspection, live, outage = hours
    rates = np.zeros((16, 16))
    rates[STAGE, STAGE + 1] = wear
    rates[FAILED, 0] = 1 / repair
    rates[INSPECTION, STAGE] = OUTAGE_SHARE / inspection
    rates[INSPECTION, LIVE] = (1 - OUTAGE_SHARE) ** 2 / inspection
    rates[INSPECTION, WAITING] = OUTAGE_SHARE * (1 - OUTAGE_SHARE) / inspection
    rates[LIVE, 0] = 1 / live
    rates[WAITING, OUTAGE] = 1 / WAIT_HOURS
    rates[OUTAGE, 0] = 1 / outage
    equations = balance(rates)
    equations[0] = 1
    return equations


def daily_inspection() -> Array:
    rates = np.zeros((16, 16))
    rates[STAGE, INSPECTION] = 1 / 24
    return balance(rates)


DAILY_INSPECTION = daily_inspection()


def best_interval(wear: float, hours: Array) -> float:
    equations = uninspected(wear, hours)
    prices = np.zeros(16)
    prices[FAILED] = BASE_PAYMENT * (150 - 140 * math.exp(-5 / hours[0]))
    prices[OUTAGE] = BASE_PAYMENT * 10
    prices[INSPECTION] = INSPECTION_COST * 730 / hours[1]

    def cost(days: float) -> float:
        return float(prices @ np.linalg.solve(equations + DAILY_INSPECTION / days, SUMS_TO_ONE))

    return float(optimize.minimize_scalar(cost, bounds=(MIN_DAYS, MAX_DAYS), method="bounded").x)


def sample_hours(count: int) -> Array:
    chances = stats.qmc.LatinHypercube(4, seed=1).random(count)
    repair = stats.t(FAILURES - 1, MEAN_HOURS[0], MEAN_HOURS[0] / math.sqrt(FAILURES))
    hours: Array = stats.norm.ppf(chances, MEAN_HOURS, 0.1 * MEAN_HOURS)
    hours[:, 0] = repair.isf(chances[:, 0] * repair.sf(0))
    return hours


def quickest(timings: list[Timing]) -> Timing:
    return Timing(min(timing.wall for timing in timings), min(timing.cpu for timing in timings))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--repeats", type=int, default=5, help="the quickest of these counts")
    arguments = parser.parse_args()
    with scratch() as folder:
        database = folder / "line.db"
        gridkeep(database, "import", "folder", CASES / "line")
        command = ("plan", "inspection", "--inspection-cost", INSPECTION_COST, "--min-days", MIN_DAYS, "--threads", 1)
        sampling = ("--uncertainty", "latin-hypercube", "--samples")
        ours = [gridkeep(database, *command, *sampling, arguments.samples) for _ in range(arguments.repeats)]
        _, long_run = gridkeep(database, *command, *sampling, LONG_RUN * arguments.samples)
    plan = ours[0][0]["plans"][0]
    wear, samples = plan["degradation_rate"], sample_hours(arguments.samples)
    peers = [time_call(lambda: [best_interval(wear, hours) for hours in samples]) for _ in range(arguments.repeats)]

    found, days = plan["best_interval_of_each_sample"], peers[0][0]
    low, high = np.quantile(days, [0.025, 0.975])
    our_time, peer_time = quickest([timing for _, timing in ours]), quickest([timing for _, timing in peers])
    print(f"NumPy and SciPy: {peer_time}; mean {np.mean(days):.2f} days, 95% from {low:.2f} to {high:.2f}")
    print(f"gridkeep: {our_time}; mean {found['mean']:.2f} days, 95% from {found['low']:.2f} to {found['high']:.2f}")
    share = Timing(long_run.wall / LONG_RUN, long_run.cpu / LONG_RUN)
    print(f"  the whole command: {ratio(peer_time, our_time)}")
    print(f"  as many samples within a run {LONG_RUN} times as long: {share}, {ratio(peer_time, share)}")
    if not math.isclose(found["mean"], np.mean(days), rel_tol=0.02):
        raise SystemExit("the two disagree")


if __name__ == "__main__":
    main()
