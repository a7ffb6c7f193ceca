from datetime import time, timedelta
from math import inf

import pytest
from celery import current_app
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.test import Client
from prometheus_client.parser import text_string_to_metric_families

from audit.models import Event
from audit.services import verify_chain
from banking.services import filing
from common import clock
from instructions import tasks
from tests.support.api import token_for
from tests.support.database import triggers_off
from tests.support.rail import Bank
from tests.support.recovery import restored
from tests.support.world import PAYEE

TOKEN = "m" * 32


def scrape(token=TOKEN):
    return Client().get("/metrics", headers={"Authorization": f"Bearer {token}"})


@pytest.fixture
def metric(settings):
    settings.METRICS_TOKEN = TOKEN

    def metric(name, **labels):
        families = text_string_to_metric_families(scrape().text)
        (family,) = (each for each in families if each.name == f"tuoguan_{name}")
        (sample,) = (each for each in family.samples if each.labels == labels)
        return sample.value

    return metric


def test_probes_answer_over_plain_http_to_any_host_name(db, settings):
    settings.SECURE_SSL_REDIRECT = True
    client = Client(headers={"Host": "10.0.0.7:8000"})

    assert client.get("/healthz").json() == {"alive": True}
    assert client.get("/readyz").json() == {
        "ready": True,
        "checks": {"database": True, "migrations": True, "files": True, "broker": True},
    }


def test_without_its_database_a_process_is_alive_and_not_ready(committing_db, monkeypatch):
    connection.close()
    with monkeypatch.context() as patch:
        patch.setitem(connection.settings_dict, "NAME", "no_such_database")
        health, answer = Client().get("/healthz"), Client().get("/readyz")

    assert health.status_code == 200
    assert (answer.status_code, answer.json()["checks"]["database"]) == (503, False)


def test_a_process_newer_than_the_tables_is_not_ready(db):
    MigrationRecorder.Migration.objects.filter(app="recovery").delete()

    answer = Client().get("/readyz")

    assert (answer.status_code, answer.json()["checks"]["migrations"]) == (503, False)


def test_without_its_broker_a_process_stays_ready(db, metric, monkeypatch, tmp_path):
    assert metric("broker_up") == 1
    monkeypatch.setenv("CELERY_BROKER_WRITE_URL", f"redis+socket://{tmp_path}/absent.sock")

    answer = Client().get("/readyz")

    assert (answer.status_code, answer.json()["checks"]["broker"]) == (200, False)
    assert metric("broker_up") == 0


def test_metrics_are_off_without_a_token_and_open_to_that_token_alone(world, settings):
    settings.METRICS_TOKEN = ""
    assert scrape("").status_code == 404

    settings.METRICS_TOKEN = TOKEN
    for wrong in ("", TOKEN[:-1], "é", token_for(world.operator)):
        assert scrape(wrong).status_code == 401
    world.judged()
    assert scrape().status_code == 200
    assert PAYEE.payee_account not in scrape().text


def test_the_queue_ages_until_a_worker_comes(world, metric):
    world.received()
    world.move_to("09:31:30")
    assert metric("queue_age_seconds") == 90
    assert metric("open_instructions", state="received") == 1

    world.work()

    assert metric("queue_age_seconds") == 0


def test_tasks_that_no_worker_takes_are_counted(db, metric):
    before = metric("broker_queue_length")
    current_app.send_task("instructions.sweep", expires=1)

    assert metric("broker_queue_length") == before + 1


def test_the_sweep_has_a_heartbeat_only_once_it_has_run(world, metric):
    assert metric("heartbeat_age_seconds", task="instructions.sweep") == inf

    tasks.sweep.apply()
    world.move_to(clock.now() + timedelta(seconds=40))

    assert metric("heartbeat_age_seconds", task="instructions.sweep") == 40


def test_time_runs_down_to_the_nearest_deadline_of_each_side(world, metric):
    assert (metric("time_to_cutoff_seconds"), metric("time_to_pay_seconds")) == (inf, inf)
    unsigned = world.submitted()
    world.judged()
    world.judged(arrive_by=time(14), fund=world.add_fund())
    world.judged(arrive_by=time(13))

    world.move_to("12:50")
    assert metric("time_to_pay_seconds") == 600
    world.move_to(unsigned.cutoff_at + timedelta(seconds=5))
    assert metric("time_to_cutoff_seconds") == -5


def test_trouble_with_the_bank_and_a_restore_are_shown(world, metric, settings, tmp_path):
    Bank(world, settings, tmp_path).released()
    filing.file_payments(fund_id=world.fund.pk)
    world.move_to("09:40")
    assert (metric("undelivered_file_age_seconds"), metric("bank_silence_seconds")) == (600, 600)

    restored(world)

    assert (metric("paused_funds"), metric("bank_exceptions")) == (1, 1)


def test_a_broken_chain_is_shown(world, metric):
    key = world.fund.audit_key
    assert metric("broken_chains") == 0
    with triggers_off("audit_event"):
        Event.objects.filter(chain=key, sequence=2).update(actor="nobody")

    verify_chain(actor=None, chain_key=key)

    assert metric("broken_chains") == 1
