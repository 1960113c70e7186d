"""Times the Weibull fit against lifelines', and backtests real histories against the time of their import.

Usage: GRIDKEEP_PUBLIC_DATA=DIR python benches/calibration.py [weibull|backtest]
"""

import json
import sys
from pathlib import Path

import numpy as np
from lifelines import WeibullFitter  # type: ignore[import-untyped]

from harness import REPOSITORY, Timing, gridkeep, public, ratio, scratch, time_call, time_command

PEER_REPEATS = 5
BACKTEST_REPEATS = 3
HISTORIES = [("bchydro", []), ("bchydro", ["--cause", "vegetation"]), ("ssen", []), ("nafirs", []), ("seattle", [])]


def generate(path: Path, count: int) -> None:
    """Lifetimes like the breakers', but with no two ages alike, so that merging ties gains nothing."""
    random = np.random.default_rng(1)
    entry = random.uniform(1, 60, count)
    life = 81 * ((entry / 81) ** 3.7 + random.exponential(size=count)) ** (1 / 3.7)
    rows = np.column_stack([np.minimum(life, entry + 15), life <= entry + 15, entry])
    np.savetxt(path, rows, delimiter=",", header="time,event,entry", comments="")


def compare(name: str, path: Path) -> None:
    manifest = REPOSITORY / "Cargo.toml"
    output, _ = time_command(["cargo", "bench", "--manifest-path", manifest, "--bench", "calibration", "--", path])
    ours = json.loads(output)
    ages, failed, entry = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    fits = [time_call(lambda: WeibullFitter().fit(ages, failed, entry=entry)) for _ in range(PEER_REPEATS)]
    peer, peer_timing = min(fits, key=lambda fit: fit[1].cpu)
    shape, scale = ours["shape"]["value"], ours["scale"]["value"]
    if not np.allclose([shape, scale], [peer.rho_, peer.lambda_], rtol=1e-3):
        raise SystemExit(f"{name}: shape {shape} and scale {scale}, but lifelines has {peer.rho_} and {peer.lambda_}")
    timing = Timing(ours["wall"], ours["cpu"])
    print(f"{name}: shape {shape:.5f}, scale {scale:.4f}")
    print(f"  lifelines {peer_timing}, gridkeep {timing}: {ratio(peer_timing, timing)}")


def backtest(history: str, flags: list[str]) -> None:
    """The least time of each, since every repeat starts from an empty database."""
    imports, backtests = [], []
    for _ in range(BACKTEST_REPEATS):
        with scratch() as folder:
            database = folder / "history.db"
            imports.append(gridkeep(database, "import", "outages", public(f"histories/{history}.csv.gz"))[1])
            result, timing = gridkeep(database, "calibrate", "backtest", *flags)
            backtests.append(timing)
    imported, tested = (min(timings, key=lambda timing: timing.cpu) for timings in (imports, backtests))
    print(f"{' '.join([history, *flags])}, {result['years'][0]['year']} to {result['years'][-1]['year']}")
    print(f"  import {imported}, backtest {tested}: {ratio(imported, tested)}")
    for row in result["rows"]:
        deviance = "unbounded" if row["deviance"] is None else f"{row['deviance']:.4g}"
        ranges = (
            f", {row['coverage']:.1%} in range, {row['poisson_coverage']:.1%} in Poisson's" if row["coverage"] else ""
        )
        print(f"  {row['forecast']}: deviance {deviance}, absolute error {row['mean_absolute_error']:.4g}{ranges}")
    winners = [f"{year['year']} ({year['best']})" for year in result["years"] if year["best"] != "credibility"]
    print(f"  the default is not the best in: {', '.join(winners) or 'no year'}")
    for row in result.get("risk", []):
        print(f"  {row['index']} of {row['of']}, {row['trials']} years: ", end="")
        print(f"{row['within_90']:.0%} in range (Poisson {row['poisson_within_90']:.0%}), ", end="")
        print(f"{row['over_p90']:.0%} over one in ten (Poisson {row['poisson_over_p90']:.0%})")


def main() -> None:
    parts = sys.argv[1:] or ["weibull", "backtest"]
    if "weibull" in parts:
        compare("4,204 breakers", public("lifetimes/circuit_breaker.csv").resolve())
        with scratch() as folder:
            generate(folder / "untied.csv", 100_000)
            compare("100,000 generated, no ties", folder / "untied.csv")
    if "backtest" in parts:
        for history, flags in HISTORIES:
            backtest(history, flags)


if __name__ == "__main__":
    main()
