"""Times `plan portfolio` on the same generated assets, without and with switches and ties."""

import argparse
import random
import shutil
from pathlib import Path
from statistics import fmean

from distribution import generate
from harness import Timing, gridkeep, scratch

# Switches protect nothing, so they raise SAIFI. The limit is as tight on each network as 0.5 on the plain one.
LIMIT_OVER_TODAY = 0.5 / 0.35


def add_switching(folder: Path, every_time_differs: bool) -> None:
    """Half of the sections start at a switch, and one in fifty has a tie of limited capacity."""
    chance = random.Random(1)

    def hours() -> float:
        return round(chance.uniform(0.01, 3), 6) if every_time_differs else chance.choice((0.05, 0.25, 1, 1))

    header, *rows = (folder / "sections.csv").read_text().splitlines()
    sections, ties = [f"{header},device_type,switch_hours,demand_kw"], ["feeder,section,switch_hours,capacity_kw"]
    for row in rows:
        feeder, section, parent, customers = row.split(",")
        device = chance.choice(("fuse", "switch")) if parent else "breaker"
        sections.append(f"{row},{device},{hours()},{customers}")
        if chance.random() < 0.02:
            ties.append(f"{feeder},{section},{hours()},3000")
    header, *rows = (folder / "types.csv").read_text().splitlines()
    types = [f"{header},repair_hours", *(f"{row},{chance.randint(2, 10)}" for row in rows)]
    for kind, lines in (("sections", sections), ("ties", ties), ("types", types)):
        (folder / f"{kind}.csv").write_text("\n".join(lines) + "\n")


def measure(tables: Path, title: str, repeats: int) -> Timing:
    """The quickest of some runs, each on a fresh copy of the database."""
    with scratch() as work:
        gridkeep(work / "bench.db", "import", "folder", tables)
        feeders = gridkeep(work / "bench.db", "feeders")[0]["rows"]
        today = fmean((row["saifi"] for row in feeders), [row["customers"] for row in feeders])
        question = ("plan", "portfolio", "--years", 5, "--saifi-limit", LIMIT_OVER_TODAY * today)
        runs = [gridkeep(Path(shutil.copy(work / "bench.db", work / f"{n}.db")), *question) for n in range(repeats)]
    run, timing = min(runs, key=lambda timed: timed[1].cpu)
    plan = run["plans"][0]
    print(f"{title}: {plan['jobs']:,} jobs within {plan['gap']:.6%} in {timing}", flush=True)
    return timing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("assets", type=int, nargs="?", default=1_000_000, help="default: 1000000")
    parser.add_argument("--repeats", type=int, default=2, help="default: 2")
    arguments = parser.parse_args()
    with scratch() as work:
        generate(work / "plain", "feeders", arguments.assets)
        plain = measure(work / "plain", "no switching", arguments.repeats)
        for title, every_time_differs in (("three switching times", False), ("every time differs", True)):
            add_switching(Path(shutil.copytree(work / "plain", work / title)), every_time_differs)
            timing = measure(work / title, title, arguments.repeats)
            print(f"  {timing.cpu / plain.cpu - 1:+.0%} CPU time")


if __name__ == "__main__":
    main()
