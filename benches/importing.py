"""Times `gridkeep import outages` on generated ANEEL-shaped rows, against the sqlite3 shell's `.import`."""

import argparse
import random
from datetime import date, timedelta
from pathlib import Path

from harness import Timing, gridkeep, scratch, time_command

HEADER = (
    "DatGeracaoConjuntoDados IdeConjuntoUnidadeConsumidora DscConjuntoUnidadeConsumidora DscAlimentadorSubestacao "
    "DscSubestacaoDistribuicao NumOrdemInterrupcao DscTipoInterrupcao IdeMotivoInterrupcao DatInicioInterrupcao "
    "DatFimInterrupcao DscFatoGeradorInterrupcao NumNivelTensao NumUnidadeConsumidora NumConsumidorConjunto NumAno "
    "NomAgenteRegulado SigAgente NumCPFCNPJ"
)
CAUSES = (
    "INTERNA - NAO PROGRAMADA - MEIO AMBIENTE - ARVORE OU VEGETACAO",
    "INTERNA - NAO PROGRAMADA - MEIO AMBIENTE - DESCARGA ATMOSFERICA",
    "INTERNA - NAO PROGRAMADA - PROPRIAS DO SISTEMA - FALHA DE MATERIAL OU EQUIPAMENTO",
    "INTERNA - NAO PROGRAMADA - PROPRIAS DO SISTEMA - NAO IDENTIFICADA",
    "Interna;Não Programada;Terceiros;Abalroamento",
    "INTERNA - PROGRAMADA - MANUTENCAO - PREVENTIVA",
)
AREAS = 3000
FEEDERS_IN_AN_AREA = 8
DAYS = [str(date(2024, 1, 1) + timedelta(days=day)) for day in range(368)]
TIMES = [f"{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}" for second in range(86_400)]


def moment(second: int) -> str:
    return f"{DAYS[second // 86_400]} {TIMES[second % 86_400]}"


def generate(path: Path, rows: int) -> int:
    """A year of a whole country's outages in no order, in Latin-1. Returns the customers interrupted."""
    draw, interrupted = random.Random(1).random, 0
    with path.open("w", encoding="latin-1") as file:
        file.write(";".join(f'"{name}"' for name in HEADER.split()) + "\n")
        for row in range(rows):
            area, feeder = divmod(int(draw() * AREAS * FEEDERS_IN_AN_AREA), FEEDERS_IN_AN_AREA)
            start, customers = int(draw() * 366 * 86_400), 1 + int(draw() ** 8 * 500)
            cause = CAUSES[int(draw() * len(CAUSES))]
            kind = "Programada" if cause == CAUSES[-1] else "Não Programada"
            interrupted += customers
            file.write(
                f'"2025-03-14";"{10_000 + area}";"CONJUNTO {area}";"0{feeder}C1";"S{area}";"2024-{row // 2}";"{kind}";'
                f'"{int(draw() < 0.1)}";"{moment(start)}";"{moment(start + int(draw() ** 3 * 86_400))}";"{cause}";'
                f'"13800";"{customers}";"{20_000 + 7 * area}";"2024";'
                f'"DISTRIBUIDORA DE ENERGIA GERADA {area // 50} S.A";"GERADA {area // 50:<13}";"{area // 50:014}"\n'
            )
    return interrupted


def measure(folder: Path, database: Path, rows: int) -> Timing:
    file, peer_database = folder / "outages.csv", folder / "peer.db"
    interrupted = generate(file, rows)
    _, peer = time_command(["sqlite3", peer_database, ".mode csv", ".separator ;", f".import '{file}' outages"])
    peer_database.unlink()
    first, ours = gridkeep(database, "import", "outages", file)
    second, again = gridkeep(database, "import", "outages", file)
    totals = gridkeep(database, "indices", "--rules", "all")[0]["rows"][0]
    assert (first["added"], second["unchanged"], totals["outages"], totals["customers"]) == (*[rows] * 3, interrupted)
    print(f"{rows:,} rows, {file.stat().st_size / 2**20:.0f} MB")
    print(f"  sqlite3 .import  {peer}")
    print(f"  gridkeep import  {ours}: {ours.wall / peer.wall:.2f} of its time, {ours.cpu / peer.cpu:.2f} of its CPU")
    print(f"  the same again   {again}", flush=True)
    return ours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int, nargs="?", default=900_000, help="default: 900000")
    parser.add_argument("--keep", type=Path, metavar="FILE", help="keep the database, under this new name")
    arguments = parser.parse_args()
    if arguments.keep and arguments.keep.exists():
        parser.error(f"{arguments.keep} exists")
    with scratch() as folder:
        small = measure(folder, folder / "small.db", arguments.rows // 10)
        large = measure(folder, arguments.keep or folder / "large.db", arguments.rows)
    print(
        f"ten times the rows: {large.wall / small.wall:.1f} times the time, {large.cpu / small.cpu:.1f} times the CPU"
    )


if __name__ == "__main__":
    main()
