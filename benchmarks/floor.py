"""The baseline: an instruction's life as six commits of bare SQL, with no checks, HTTP or queue.

pgbench drives it, since a client in Python would be slower and so flatter every ratio.
"""

# ruff: noqa: S608 - no input reaches these statements

import re
import subprocess

import psycopg
from psycopg.conninfo import make_conninfo

from benchmarks import BenchmarkError
from benchmarks.installation import Installation
from portal.stack.builds import postgres_client

CLIENTS = 4
_FUNDS = 100
_STATES = ("signing", "received", "verified", "confirmed", "released", "executed")
_TABLES = f"""
    CREATE TABLE funds (id int PRIMARY KEY, cash numeric(18, 2) NOT NULL, head bytea NOT NULL);
    CREATE TABLE payments (
        id bigserial PRIMARY KEY, fund_id int NOT NULL REFERENCES funds,
        state text NOT NULL, amount numeric(18, 2) NOT NULL);
    CREATE TABLE events (
        id bigserial PRIMARY KEY, payment_id bigint NOT NULL REFERENCES payments,
        data jsonb NOT NULL, hash bytea NOT NULL);
    CREATE TABLE postings (
        id bigserial PRIMARY KEY, payment_id bigint NOT NULL REFERENCES payments,
        amount numeric(18, 2) NOT NULL);
    CREATE INDEX ON payments (fund_id, state);
    CREATE INDEX ON events (payment_id);
    INSERT INTO funds SELECT generate_series(1, {_FUNDS}), 1e12, '';
"""


def measure(installation: Installation, seconds: int) -> float:
    """Instructions a second, in a scratch database on the installation's own server."""
    scratch = make_conninfo(installation.folder.database_url, dbname="floor")
    pgbench = postgres_client("pgbench")
    options = ["--no-vacuum", f"--client={CLIENTS}", f"--time={seconds}", "--file=-"]
    with installation.connect() as server:
        _require_durability(server)
        server.execute("CREATE DATABASE floor")
        with psycopg.connect(scratch) as connection:
            connection.execute(_TABLES)
        run = subprocess.run(
            [pgbench, *options, scratch], input=_script(), capture_output=True, text=True
        )
        server.execute("DROP DATABASE floor WITH (FORCE)")
    if run.returncode or not (rate := re.search(r"^tps = ([\d.]+)", run.stdout, re.MULTILINE)):
        raise BenchmarkError(f"pgbench failed:\n{run.stderr}")
    return float(rate[1])


def _require_durability(server: psycopg.Connection[tuple[str]]) -> None:
    for name in ("fsync", "synchronous_commit", "full_page_writes"):
        if server.execute("SELECT current_setting(%s)", [name]).fetchone() != ("on",):
            raise BenchmarkError(f"PostgreSQL runs without {name}.")


def _script() -> str:
    return "\n".join([f"\\set fund random(1, {_FUNDS})", *map(_transaction, _STATES)])


def _transaction(state: str) -> str:
    """Each moves the fund's chain on, changes the payment and adds an event."""
    reserving = ", cash = cash - 1" if state == "verified" else ""
    change = f"UPDATE payments SET state = '{state}' WHERE id = :id;"
    if state == _STATES[0]:
        change = f"INSERT INTO payments VALUES (DEFAULT, :fund, '{state}', 1) RETURNING id \\gset"
    elif state == _STATES[-1]:
        change += "\nINSERT INTO postings VALUES (DEFAULT, :id, 1), (DEFAULT, :id, -1);"
    return f"""
        BEGIN;
        UPDATE funds SET head = sha256(head || '{state}'){reserving} WHERE id = :fund;
        {change}
        INSERT INTO events (payment_id, data, hash)
            SELECT :id, '{{"to": "{state}"}}', head FROM funds WHERE id = :fund;
        COMMIT;
    """
