"""Times `import bdgd` on a generated geodatabase, against `ogr2ogr` writing the same layers as CSV."""

import argparse
import random
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from harness import Timing, gridkeep, ratio, scratch, time_command

LINES, CUSTOMERS = 2000, 5000  # of one feeder
FEEDERS_AT_ONCE = 100
MONTHLY = ",".join(f"{name}_{month:02}" for name in ("ENE", "DIC", "FIC") for month in range(1, 13))
UNIT = "COD_ID,CTMT,PAC_1,PAC_2,SIT_ATIV,TIP_UNID,DAT_CON"
LAYERS = {
    "CTMT": ("NONE", "COD_ID,NOME,PAC_INI"),
    "SSDMT": ("MULTILINESTRING", "COD_ID,CTMT,PAC_1,PAC_2,COMP,WKT"),
    "UNSEMT": ("POINT", f"{UNIT},P_N_OPE,WKT"),
    "UNTRMT": ("POINT", f"{UNIT},WKT"),
    "UCBT_tab": ("NONE", f"UNI_TR_MT,CTMT,CONJ,CLAS_SUB,SIT_ATIV,{MONTHLY}"),
}


def feeder(number: int) -> Iterator[tuple[str, str]]:
    """Each layer's rows of a random tree with five loops, and a tie where the next feeder starts."""
    chance, code = random.Random(number), f"F{number:04}"
    points = [(-50 + number / 200, -20.0)]
    transformers = []
    yield "CTMT", f"{code},ALIMENTADOR {number},{code}_0"
    for line in range(LINES):
        near, name = max(0, len(points) - 1 - int(chance.random() ** 6 * 200)), f"{number}_{line}"
        x, y = points[near]
        place = f"POINT ({x:.6f} {y:.6f})"
        if line % 16 == 15:
            kind = chance.choice((22, 22, 22, 19, 19, 32))
            yield "UNSEMT", f"S{name},{code},{code}_{near},{code}_{len(points)},AT,{kind},01/02/2010,F,{place}"
            near = len(points)
            points.append((x, y))
        if line % 8 == 7:
            transformers.append(f"T{name}")
            yield "UNTRMT", f"T{name},{code},{code}_{near},B{name},AT,38,03/04/2005,{place}"
        far = len(points)
        points.append((x + chance.uniform(-4e-4, 4e-4), y + chance.uniform(-4e-4, 4e-4)))
        if line % 400 == 300:
            points.pop()
            far = near // 2
        if line == LINES - 1:
            points[far] = (points[0][0] + 1 / 200, -20.0)
            place = f"POINT ({points[far][0]:.6f} -20)"
            yield "UNSEMT", f"NA{number},{code},{code}_{far},NA{number},AT,19,01/02/2010,A,{place}"
        shape = f'"LINESTRING ({x:.6f} {y:.6f}, {points[far][0]:.6f} {points[far][1]:.6f})"'
        yield "SSDMT", f"{name},{code},{code}_{near},{code}_{far},{chance.uniform(10, 70):.2f},{shape}"
    years = []
    for _ in range(50):
        counts = [int(chance.random() < 0.2) for _ in range(12)]
        energy = [round(chance.uniform(30, 400), 3) for _ in counts]
        years.append(",".join(map(str, [*energy, *(round(count * chance.random(), 2) for count in counts), *counts])))
    for _ in range(CUSTOMERS):
        yield "UCBT_tab", f"{chance.choice(transformers)},{code},{number // 10},RE1,AT,{chance.choice(years)}"


def column_type(name: str) -> str:
    return {"COMP": "Real", "ENE_": "Real", "DIC_": "Real", "FIC_": "Integer", "WKT": "WKT"}.get(name[:4], "String")


def generate(geodatabase: Path, feeders: int) -> None:
    """GDAL writes it, from CSV files of a hundred feeders at a time."""
    for first in range(0, feeders, FEEDERS_AT_ONCE):
        with scratch() as work:
            with ExitStack() as stack:
                files = {layer: stack.enter_context((work / f"{layer}.csv").open("w")) for layer in LAYERS}
                for layer, (_, header) in LAYERS.items():
                    files[layer].write(f"{header}\n")
                    (work / f"{layer}.csvt").write_text(",".join(map(column_type, header.split(","))))
                for number in range(first, min(feeders, first + FEEDERS_AT_ONCE)):
                    for layer, row in feeder(number):
                        files[layer].write(f"{row}\n")
            for layer, (shape, _) in LAYERS.items():
                flags = ["-append", "-nlt", shape, "-a_srs", "EPSG:4674", "-oo", "KEEP_GEOM_COLUMNS=NO"]
                time_command(["ogr2ogr", "-f", "OpenFileGDB", *flags, geodatabase, work / f"{layer}.csv"])


def measure(folder: Path, feeders: int) -> Timing:
    geodatabase = folder / f"{feeders}.gdb"
    if not geodatabase.exists():
        generate(geodatabase, feeders)
    size = sum(file.stat().st_size for file in geodatabase.iterdir()) >> 20
    print(f"{feeders * CUSTOMERS:,} customers, {feeders * LINES:,} lines, {size:,} MB")
    with scratch() as work:
        first, ours = gridkeep(work / "bench.db", "import", "bdgd", geodatabase)
        second, again = gridkeep(work / "bench.db", "import", "bdgd", geodatabase)
        found = (first["customers"], first["loops"], first["ties"], second["import"])
        assert found == (feeders * CUSTOMERS, feeders * 5, feeders - 1, None), found
        print(f"  gridkeep        {ours}, {first['equipment']:,} assets")
        print(f"  the same again  {again}", flush=True)
        convert = ["ogr2ogr", "-f", "CSV", "-lco", "GEOMETRY=AS_WKT"]
        layers = [time_command([*convert, work / f"{layer}.csv", geodatabase, layer])[1] for layer in LAYERS]
    peer = Timing(sum(layer.wall for layer in layers), sum(layer.cpu for layer in layers))
    print(f"  ogr2ogr         {peer}: {ratio(peer, ours)}", flush=True)
    return ours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feeders", type=int, nargs="?", default=100, help="1000 make 5 million customers")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the geodatabases here, and use them again")
    arguments = parser.parse_args()
    with scratch() as folder:
        small, large = (measure(arguments.keep or folder, arguments.feeders // share) for share in (10, 1))
    print(f"ten times the size: {ratio(large, small)}")


if __name__ == "__main__":
    main()
