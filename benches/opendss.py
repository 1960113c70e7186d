"""`import opendss` beside OpenDSS's own RelCalc: on generated feeders, and on the IEEE 8500-node feeder.

Usage: GRIDKEEP_PUBLIC_DATA=DIR python benches/opendss.py
"""

import random
import sqlite3
from contextlib import closing
from pathlib import Path

from dss import DSS  # type: ignore[import-untyped]

from harness import gridkeep, public, ratio, scratch, time_call

GENERATED = 40


def generate(seed: int) -> str:
    """A radial feeder in the mixed styles of real files, with open ties and service transformers."""
    chance = random.Random(seed)
    script = [
        "Clear",
        "New Circuit.generated basekv=12.47",
        "New Line.L0 sourcebus b0 length=1",
        "New Energymeter.m1 Line.L0 1",
        "New Relay.breaker Line.L0 1",
    ]
    for bus in range(1, chance.randint(20, 200)):
        ends = f"bus1=b{chance.randrange(bus)} bus2=B{bus}"
        length, rate = round(chance.uniform(0.05, 3), 3), round(chance.uniform(0, 0.4), 3)
        styles = [
            f"New Line.L{bus} {ends} length={length} units={chance.choice(['km', 'mi', 'kft'])}",
            f"new line.l{bus} {ends}\n~ len={length} fault={rate} pctperm={chance.randint(5, 100)}",
            f"New Line.L{bus} {ends} length={length} switch=yes",
            f"New Line.L{bus} {ends} switch=y length=({length} 2 *)\nLine.L{bus}.faultrate={rate}",
            f"New Line.L{bus} like=L0 {ends}",
        ]
        script.append(chance.choice(styles))
        if chance.random() < 0.2:
            script.append(f"New {chance.choice(['Fuse', 'Recloser', 'Relay'])}.D{bus} Line.L{bus} 1")
        if chance.random() < 0.1:
            script.append(f"New Line.Tie{bus} b{bus} b{chance.randrange(bus)} enabled=false")
        if chance.random() < 0.4:
            fails = chance.choice(["", "faultrate=0.02 pctperm=50"])
            script.append(f"New Transformer.T{bus} buses=[b{bus} s{bus}] kvs=[12.47 0.4] {fails}")
            script.append(f"New Load.S{bus} bus1=s{bus} kv=0.4 kw=5 NumCust={chance.randint(1, 60)}")
        else:
            script.append(f"New Load.P{bus} bus1=b{bus} kw=5")
    return "\n".join(script)


def relcalc(model: Path) -> tuple[int, int, float]:
    """Customers, sections and SAIFI."""
    for command in [f'redirect "{model}"', "makebuslist", "relcalc"]:
        DSS.Text.Command = command
    meter = DSS.ActiveCircuit.Meters
    meter.Name = "m1"
    return meter.TotalCustomers, meter.NumSections, meter.SAIFI


def imported(database: Path, name: str) -> tuple[int, int, float]:
    """The same, as the database has them. OpenDSS counts only the sections of protective devices."""
    feeder = next(row for row in gridkeep(database, "feeders")[0]["rows"] if row["feeder"] == name)
    with closing(sqlite3.connect(database)) as connection:
        sql = "SELECT count(*) FROM sections WHERE feeder = ? AND device_type <> 'switch'"
        return feeder["customers"], connection.execute(sql, [name]).fetchone()[0], feeder["saifi"]


def main() -> None:
    with scratch() as folder:
        database, model, worst = folder / "feeders.db", folder / "generated.dss", 0.0
        for seed in range(GENERATED):
            model.write_text(generate(seed))
            gridkeep(database, "import", "opendss", model, "--feeder", f"G{seed}", "--unfused-transformers")
            ours, peer = imported(database, f"G{seed}"), relcalc(model)
            assert ours[:2] == peer[:2], (seed, ours, peer)
            worst = max(worst, abs(ours[2] / peer[2] - 1))
        print(f"{GENERATED} generated feeders: the same customers and sections, and SAIFI within {worst:.1e}")

        database, model = folder / "ieee.db", public("ieee8500/Reliability.dss").resolve()
        _, our_time = gridkeep(database, "import", "opendss", model, "--feeder", "IEEE")
        peer, peer_time = time_call(lambda: relcalc(model))
        for name, (customers, sections, saifi), timing in [
            ("gridkeep", imported(database, "IEEE"), our_time),
            ("OpenDSS", peer, peer_time),
        ]:
            print(f"{name}: {customers} customers, {sections} sections, SAIFI {saifi:.6f}, {timing}")
        print(ratio(peer_time, our_time))


if __name__ == "__main__":
    main()
