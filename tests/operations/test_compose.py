"""The container deployment's own commands, on Debian's PostgreSQL and Redis."""

import json
import re
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import psutil
import psycopg
import pytest
from psycopg.errors import InsufficientPrivilege

from tests.operations import image
from tests.operations.compose import SECRETS, SERVICES, Deployment
from tests.support.demo import ROOT, wait_until
from tests.support.world import PAYEE, TODAY

ADMINISTRATORS = ["--admin", "admin", "安示例", "--admin", "admin2", "卫示例"]
_amounts = count(1000)


def succeeds(result):
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Made as docs/operations.md says, and given two funds and their people."""
    with Deployment(tmp_path_factory.mktemp("compose")) as site:
        site.prepare()
        succeeds(site.run("migrate", "init", "--code=BANK", "--name=示例银行", *ADMINISTRATORS))
        succeeds(site.run("migrate"))
        for service in ("web", "worker", "beat"):
            site.start(service)
        vars(site).update(site.run_module("tests.crashes.founding"))
        wait_until(site.is_healthy)
        yield site


def call(site, who, path, body=None):
    method = "GET" if body is None else "POST"
    status, text = site.request(method, f"/api/v1/{path}", body, token=site.tokens[who])
    assert status in (200, 201), text
    return json.loads(text)


def step(site, who, instruction, name, **body):
    path = f"instructions/{instruction['id']}/{name}/"
    return call(site, who, path, {"digest": instruction["digest"], **body})


def wait_for(site, instruction, state):
    def has_reached():
        time.sleep(0.2)
        return call(site, "maker", f"instructions/{instruction['id']}/")["state"] == state

    wait_until(has_reached)


def draft(site, rail="book"):
    content = {"kind": "investment", "payment_date": str(TODAY), "purpose": "认购", **vars(PAYEE)}
    body = {"fund": site.funds[rail], "amount": f"{next(_amounts)}.00", **content}
    return call(site, "maker", "instructions/", body)


def confirmed(site, rail="book"):
    instruction = step(site, "checker", step(site, "maker", draft(site, rail), "submit"), "sign")
    wait_for(site, instruction, "verified")
    return step(site, "operator", instruction, "confirm")


def pay(site, instruction):
    step(site, "reviewer", instruction, "execute")
    step(site, "reviewer", instruction, "record-payment", bank_reference="HVPS1")
    wait_for(site, instruction, "executed")


def connected(site, service):
    return psycopg.connect(site.environment(service)["DATABASE_URL"], autocommit=True)


def test_the_image_runs_as_no_root_and_is_built_from_every_package_and_nothing_private():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    packages = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]

    assert re.fullmatch(r"[1-9]\d*:[1-9]\d*", dict(image.stages()[-1])["USER"])
    assert set(packages) <= set(image.build_context())
    assert not [name for name in image.build_context() if name.startswith((".", "tests"))]


def test_no_secret_has_a_default_and_only_the_migration_step_is_the_owner():
    text = (ROOT / "compose.yaml").read_text()

    for name in SECRETS:
        assert set(re.findall(rf"\$\{{{name}([^}}]*)\}}", text)) == {":?"}
    owners = [name for name, service in SERVICES.items() if "OWNER_PASSWORD" in str(service)]
    assert owners == ["migrate", "postgres"]


def test_two_web_processes_and_two_workers_pay_on_both_rails(site):
    by_hand, by_file = confirmed(site), confirmed(site, "iso20022")

    step(site, "reviewer", by_file, "execute")
    pay(site, by_hand)

    balance = call(site, "maker", f"funds/{site.funds['book']}/balance/")
    assert balance["book"] == f"{50_000_000 - int(by_hand['amount'][:-3])}.00"
    outgoing = Path(site.image.env["TUOGUAN_DATA"], "bank", "outgoing")
    (file,) = wait_until(lambda: list(outgoing.glob("*.xml")))
    assert by_file["number"] in file.read_text()
    assert len(psutil.Process(site.processes["web"][0].pid).children()) == 2
    assert [each.poll() for each in site.processes["worker"]] == [None, None]
    status, page = site.request("GET", "/login/")
    assert (status, "登录" in page) == (200, True)


@pytest.mark.parametrize(
    "statement",
    [
        "ALTER TABLE audit_event DISABLE TRIGGER USER",
        "SET session_replication_role = replica",
        "DROP TABLE audit_event CASCADE",
        "TRUNCATE audit_event",
        "UPDATE audit_event SET actor = 'nobody'",
        "DELETE FROM audit_event",
        "UPDATE ledger_posting SET amount = 0",
        "DELETE FROM instructions_instruction",
        "DELETE FROM django_migrations",
        "CREATE OR REPLACE FUNCTION _pgtrigger_should_ignore(trigger_name name) "
        "RETURNS boolean LANGUAGE sql AS 'SELECT true'",
        "CREATE TEMPORARY TABLE funds_fund (id int)",
        "SELECT setval('instruction_sequence', 1)",
        "SET ROLE tuoguan_owner",
    ],
)
def test_the_role_that_runs_the_portal_can_lift_no_guard(site, statement):
    with connected(site, "web") as database, pytest.raises(InsufficientPrivilege):
        database.execute(statement)


def test_a_role_that_could_lift_a_guard_is_granted_nothing_and_no_other_migrates(site):
    with ThreadPoolExecutor() as pool:
        owner = pool.submit(site.run, "migrate", "migrate", "--grant=tuoguan_owner")
        stranger = pool.submit(site.run, "web", "migrate")

    assert "could disable a trigger" in owner.result().stderr
    assert "does not own the tables" in stranger.result().stderr


def test_the_sweep_shows_its_heartbeat_to_whoever_has_the_token(site):
    def age():
        time.sleep(0.2)
        _status, text = site.request("GET", "/metrics", token=site.given["TUOGUAN_METRICS_TOKEN"])
        return float(re.search(r'heartbeat_age_seconds{task="instructions.sweep"} (\S+)', text)[1])

    wait_until(lambda: age() < 60)
    assert site.request("GET", "/metrics")[0] == 401


@pytest.mark.long
def test_a_backup_taken_during_work_is_restored_into_an_empty_database_paused(site):
    later_paid, archive = confirmed(site), site.root / "backup.zip"
    with ThreadPoolExecutor() as pool:
        backup, drafts = pool.submit(site.run, "worker", "backup", f"--out={archive}"), []
        while not backup.done():
            drafts.append(draft(site)["number"])
            time.sleep(0.05)
    succeeds(backup.result())
    pay(site, later_paid)
    with psycopg.connect(site.superuser_url, autocommit=True) as server:
        server.execute("CREATE DATABASE tuoguan2 OWNER tuoguan_owner")
    url, folder = site.environment("migrate")["DATABASE_URL"], site.root / "restored"

    refused = site.run("migrate", "restore", archive, f"--data={folder}")
    assert ("already holds" in refused.stderr, list(folder.iterdir())) == (True, [])
    said = succeeds(
        site.run("migrate", "restore", archive, f"--data={folder}", DATABASE_URL=f"{url}2")
    )

    assert "Every chain, balance and stored file has been verified." in said
    with psycopg.connect(f"{url}2") as restored:
        rows = restored.execute("SELECT number, state, confirmed_at FROM instructions_instruction")
        states = {number: rest for number, *rest in rows}
        paused = restored.execute("SELECT payments_paused FROM funds_fund").fetchall()
    assert (states[later_paid["number"]], paused) == (["verified", None], [(True,), (True,)])
    kept = [number for number in drafts if number in states]
    assert kept == drafts[: len(kept)] != []


def test_every_line_of_the_logs_is_json_and_none_has_an_account_number(site):
    """Also when the database refuses a row, and the error is neither foreseen nor caught."""
    with connected(site, "migrate") as owner:
        table = "ALTER TABLE instructions_instruction"
        owner.execute(f"{table} ADD CONSTRAINT unforeseen CHECK (state <> 'draft') NOT VALID")
        with pytest.raises(AssertionError, match="server_error"):
            draft(site)
        owner.execute(f"{table} DROP CONSTRAINT unforeseen")

    logs = {name: site.log(name).read_text() for name in ("web", "worker", "beat", "postgres")}
    assert [name for name, text in logs.items() if PAYEE.payee_account in text] == []
    assert "unforeseen" in logs.pop("postgres")
    lines = [json.loads(line) for text in logs.values() for line in text.splitlines()]
    (failure,) = (line for line in lines if "traceback" in line)
    assert "unforeseen" in failure["traceback"]
    assert {"route": "api/v1/instructions/", "status": 500}.items() <= next(
        line
        for line in lines
        if line.get("request_id") == failure["request_id"] and "route" in line
    ).items()
