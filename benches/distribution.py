"""Times `plan distribution` against HiGHS, and `plan portfolio` against itself at two sizes.

Usage: python benches/distribution.py [fronts] [scale] [horizon] [big-m] [--feeder NAME] [--limit-seconds S]

Without a part it runs the first three. ULAU01 needs GRIDKEEP_PUBLIC_DATA.
"""

import argparse
import math
import multiprocessing
import shutil
import time
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from harness import CASES, EXECUTABLE, Timing, gridkeep, public, ratio, scratch, time_call, time_command

GAP = 1e-4


def run_highs(model: Path, seconds: float, answers: Connection) -> None:
    """Sends the value and the gap of each better plan, and at the end those with the time."""
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": GAP, "time_limit": seconds}.items():
        highs.setOptionValue(option, value)
    highs.readModel(str(model))
    highs.cbMipImprovingSolution.subscribe(
        lambda event: answers.send((event.data_out.objective_function_value, event.data_out.mip_gap, None))
    )
    answers.send((math.inf, math.inf, None))
    _, timing = time_call(highs.run)
    info = highs.getInfo()
    answers.send((info.objective_function_value, info.mip_gap, timing))


def solve(model: Path, seconds: float) -> tuple[float, float, Timing]:
    """The value, the gap that is left, and the time of the solver alone, without reading the model.

    HiGHS can overrun its time limit by many minutes, so it is killed at twice the limit and its last plan counts.
    """
    answers, sender = multiprocessing.Pipe(duplex=False)
    solver = multiprocessing.Process(target=run_highs, args=(model, seconds, sender))
    solver.start()
    # With our end closed, a crash of HiGHS raises EOFError, and cannot pass for an overrun.
    sender.close()
    value, gap, timing = answers.recv()
    deadline = time.monotonic() + 2 * seconds
    while timing is None and answers.poll(max(0.0, deadline - time.monotonic())):
        value, gap, timing = answers.recv()
    solver.kill()
    solver.join()
    return value, gap, timing or Timing(2 * seconds, 2 * seconds)


def front(folder: Path, name: str, form: str, step: int, seconds: float) -> None:
    """The median of five whole commands, against HiGHS on every `step`-th of their limits."""
    with scratch() as work:
        database, model = work / "bench.db", work / "model.mps"
        gridkeep(database, "import", "folder", folder)
        runs = [gridkeep(database, "plan", "distribution", "--feeder", name) for _ in range(5)]
        run, ours = sorted(runs, key=lambda timed: timed[1].wall)[2]
        print(f"{name}: {len(run['plans'])} plans within {max(plan['gap'] for plan in run['plans']):.4%} in {ours}")
        timings, differences, open_gaps = [], [], []
        for plan in run["plans"][step // 2 :: step]:
            flags = ("--feeder", name, "--saifi-limit", plan["saifi_limit"], "--form", form)
            gridkeep(database, "linear-model", *flags, "--to", model)
            cost, gap, timing = solve(model, seconds)
            if cost < plan["lower_bound"] * (1 - 1e-6):
                print(f"  HiGHS claims {cost} at {plan['saifi_limit']}, under our bound {plan['lower_bound']}")
            timings.append(timing)
            differences.append(plan["cost"] / cost - 1)
            open_gaps += [gap] if gap > GAP * 1.001 else []
    peer = Timing(sum(timing.wall for timing in timings), sum(timing.cpu for timing in timings))
    print(f"  HiGHS, {form}, {len(timings)} limits: {peer}. Against our whole front: {ratio(peer, ours)}")
    if open_gaps:
        print(f"  it stopped at {seconds:g} s on {len(open_gaps)} of them, with gaps up to {max(open_gaps):.2%}")
    print(f"  our cost against its: {min(differences):+.4%} to {max(differences):+.4%}", flush=True)


def generate(folder: Path, types_of: str, assets: int, size: int = 2000, seed: int = 1) -> None:
    """Feeders of `size` assets in random trees, with four assets to a section. No two assets are alike."""
    folder.mkdir()
    for kind in ("types", "actions"):
        shutil.copy(CASES / types_of / f"{kind}.csv", folder)
    types = [line.split(",")[0] for line in (folder / "types.csv").read_text().splitlines()[1:]]
    random, count = np.random.default_rng(seed), size // 4
    with (folder / "sections.csv").open("w") as sections, (folder / "equipment.csv").open("w") as equipment:
        sections.write("feeder,section,parent,customers\n")
        equipment.write("feeder,equipment,section,type,failure_rate\n")
        for feeder in range(assets // size):
            parents = (random.random(count) * np.arange(count)).astype(int)
            customers = random.integers(1, 40, count)
            interrupted = customers.astype(float)
            for section in range(count - 1, 0, -1):
                interrupted[parents[section]] += interrupted[section]
            for section, parent in enumerate(parents):
                sections.write(f"G{feeder},S{section},{f'S{parent}' if section else ''},{customers[section]}\n")
            places, kinds = random.integers(0, count, size), random.choice(types, size)
            rates = random.lognormal(0, 0.6, size)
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
    parser.add_argument("--feeder", action="append", help="N1855 (the default), N3488 or ULAU01; repeatable")
    parser.add_argument("--limit-seconds", type=float, default=20.0, help="the most that HiGHS spends on one limit")
    arguments = parser.parse_args()
    parts = arguments.parts or ["fronts", "scale", "horizon"]
    for name in arguments.feeder or ["N1855"]:
        folder = public("ulau01") if name == "ULAU01" else CASES / "feeders"
        if "fronts" in parts:
            front(folder, name, "sequences", 1, arguments.limit_seconds)
        if "big-m" in parts:
            front(folder, name, "big-m", 10, arguments.limit_seconds)
    if "scale" in parts:
        scale()
    if "horizon" in parts:
        horizon()


if __name__ == "__main__":
    main()
