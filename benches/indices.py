"""The screens and indices on a long history, beside the sqlite3 shell on the same file.

Usage: python benches/indices.py [--rows 9000000]
"""

import argparse
import math
import subprocess
from pathlib import Path

from harness import gridkeep, ratio, scratch, time_command

# One year, as in ANEEL's files: 3,000 areas of 10 feeders, long causes, and 50 utilities one after another.
GENERATE = """
WITH RECURSIVE n(i, r) AS (SELECT 0, 1 UNION ALL SELECT i + 1, r * 48271 % 2147483647 FROM n WHERE i + 1 < {rows}),
    placed AS (SELECT i, r, i * 50 / {rows} * 600 + r / 7 % 600 AS place FROM n)
SELECT '2024-' || i AS id, datetime(1704067200 + i * 50 % {rows} * 31622400 / {rows}, 'unixepoch') AS start,
    1 + r % 600 AS minutes, 1 + r / 600 % 200 AS customers, 'F' || place AS feeder, 10000 + place / 10 AS area,
    30000 AS served, 'INTERNA - NAO PROGRAMADA - ' || CASE r / 11 % 5
        WHEN 0 THEN 'MEIO AMBIENTE - ARVORE OU VEGETACAO' WHEN 1 THEN 'MEIO AMBIENTE - DESCARGA ATMOSFERICA'
        ELSE 'PROPRIAS DO SISTEMA - FALHA DE MATERIAL OU EQUIPAMENTO' END AS cause
FROM placed
"""

SUMS = "count(*), sum(customers), sum(customers * minutes) FROM outages"
PAGE = "--limit 24"

# What is asked, gridkeep's command, and the plain SQL for it.
QUESTIONS = [
    ("overview", "overview", f"SELECT feeder, {SUMS} WHERE minutes > 5 GROUP BY 1 ORDER BY 4 DESC LIMIT 20"),
    ("first page and count", f"outages {PAGE}", "SELECT count(*) FROM outages"),
    ("last page", f"outages --reverse {PAGE}", "SELECT * FROM outages ORDER BY start DESC LIMIT 24 OFFSET {last}"),
    (
        "sort every row by customers",
        f"outages --sort customers {PAGE}",
        "SELECT sum(row_id) FROM (SELECT row_id FROM outages ORDER BY customers LIMIT {rows})",
    ),
    (
        "sort every row by feeder",
        f"outages --sort feeder {PAGE}",
        "SELECT sum(row_id) FROM (SELECT row_id FROM outages ORDER BY feeder LIMIT {rows})",
    ),
    (
        "filter by a word",
        f"outages --search arvore {PAGE}",
        "SELECT count(*) FROM outages WHERE id || ' ' || feeder || ' ' || area || ' ' || cause LIKE '%arvore%'",
    ),
    (
        "indices by month",
        "indices --by month",
        f"SELECT strftime('%Y-%m', start, 'unixepoch'), {SUMS} WHERE minutes > 5 GROUP BY 1",
    ),
    ("PRODIST by area", "indices --by area --rules prodist", f"SELECT area, {SUMS} WHERE minutes >= 3 GROUP BY 1"),
]


def build(database: Path, rows: int) -> None:
    table = database.with_name("outages.csv")
    with table.open("w") as out:
        subprocess.run(["sqlite3", "-csv", "-header", ":memory:", GENERATE.format(rows=rows)], stdout=out, check=True)
    gridkeep(database, "import", "outages", table)
    table.unlink()


def measure(database: Path, rows: int) -> None:
    for name, command, sql in QUESTIONS:
        report, ours = gridkeep(database, *command.split())
        answer, peer = time_command(["sqlite3", "-readonly", database, sql.format(rows=rows, last=rows - 24)])
        if command.startswith("indices"):
            expected = sum(float(line.split("|")[-1]) for line in answer.splitlines())
            assert math.isclose(sum(row["customer_minutes"] for row in report["rows"]), expected), name
        elif sql.startswith("SELECT count(*)"):
            assert report["count"] == int(answer), name
        print(f"{name}: {ours}; sqlite3 {peer}; {ratio(peer, ours)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    rows = parser.parse_args().rows
    with scratch() as folder:
        build(folder / "history.db", rows)
        measure(folder / "history.db", rows)


if __name__ == "__main__":
    main()
