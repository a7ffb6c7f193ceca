"""With the real broker, which only wakes workers: the work itself is in the database."""

import os
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from urllib.parse import urlsplit

import pytest
from celery import current_app
from django.conf import settings
from django.db import connection, transaction
from kombu.exceptions import OperationalError

from audit.models import Checkpoint
from common import clock
from funds import actions
from funds.services.work import LARGEST_SMALL_CHANGE, lock_fund, wake_worker
from instructions import tasks
from instructions.models import Import
from instructions.queries import lookup
from portal.evidence.models import Pack
from portal.stack import roles
from portal.stack.folder import DataFolder
from portal.stack.supervisor import Supervisor
from tests.support.demo import wait_until
from tests.support.races import PATIENCE_SECONDS
from tests.support.steps import key_clearing, record_payment, sign, standing, trail

SERVERS_FOLDER = DataFolder(settings.DATA_DIR)  # a test may have a data folder of its own


def empty_the_broker():
    """Returns the number of tasks that were waiting."""
    return current_app.control.purge()


def funds_in_line(count):
    """Take so many reviews from the broker, as a worker would."""
    queue = current_app.conf.task_default_queue
    with current_app.connection_for_read() as broker:
        taken = [broker.default_channel.basic_get(queue, no_ack=True) for _task in range(count)]
    return [message.decode()[0][0] for message in taken]


@contextmanager
def worker_process(*options):
    folder = SERVERS_FOLDER
    server = urlsplit(os.environ.get("DATABASE_URL") or folder.database_url)
    program = roles.worker(folder, *options)
    environment = {
        **program.env,
        "DJANGO_SETTINGS_MODULE": "portal.settings",
        "DATABASE_URL": server._replace(path=f"/{connection.settings_dict['NAME']}").geturl(),
        "REDIS_URL": settings.CELERY_BROKER_URL,
        "TUOGUAN_DATA": str(settings.DATA_DIR),
        "TUOGUAN_QUEUE_PREFIX": settings.CELERY_BROKER_TRANSPORT_OPTIONS["global_keyprefix"],
        "TUOGUAN_SECRET_KEY": settings.SECRET_KEY,
    }
    with Supervisor(folder) as supervisor:
        supervisor.start(replace(program, env=environment))
        yield


def test_a_task_is_sent_only_when_its_transaction_commits(committed_world):
    world = committed_world
    instruction = world.submitted()
    empty_the_broker()

    with transaction.atomic():
        assert sign(world.checker, instruction).state == "received"
        transaction.set_rollback(True)
    assert empty_the_broker() == 0

    with transaction.atomic():
        sign(world.checker, instruction)
        assert empty_the_broker() == 0
    assert empty_the_broker() == 1


def test_a_single_payment_overtakes_another_funds_batch(committed_world):
    world = committed_world
    urgent, busy_fund = world.submitted(), world.add_fund()
    empty_the_broker()

    with lock_fund(busy_fund.pk) as work:
        for _event in range(LARGEST_SMALL_CHANGE + 1):
            work.log_automatic(actions.TERMS_WITHDRAWN, busy_fund)
        work.request_review()
    sign(world.checker, urgent)

    assert funds_in_line(2) == [world.fund.pk, busy_fund.pk]


def test_the_sweep_keeps_a_batch_behind_single_payments_but_not_for_long(
    committed_world, monkeypatch
):
    world = committed_world
    monkeypatch.setattr(tasks, "LARGEST_SMALL_CHANGE", 1)
    batch, single = world.fund, world.add_fund()
    for fund in (batch, batch, single):
        world.received(fund=fund)
    empty_the_broker()

    tasks.sweep()
    assert funds_in_line(2) == [single.pk, batch.pk]

    world.move_to(clock.now() + tasks.GIVING_WAY + timedelta(seconds=1))
    tasks.sweep()
    assert funds_in_line(2) == [batch.pk, single.pk]


@pytest.mark.parametrize("error", [OperationalError, AttributeError])
def test_a_broker_that_is_down_stops_no_signature_and_a_task_run_twice_acts_once(
    committed_world, monkeypatch, error
):
    def unreachable(*_arguments, **_options):
        raise error

    world = committed_world
    monkeypatch.setattr(current_app, "send_task", unreachable)
    instruction = world.received("100.00")
    assert lookup.funds_to_review(clock.now()) == {world.fund.pk}

    for _delivery in range(2):
        tasks.review_fund(world.fund.pk)

    assert trail(instruction)[-3:] == ["received", "verified", "reserved"]
    assert world.balance().reserved == 100


def test_the_sweep_gives_a_worker_what_the_broker_lost(committed_world):
    world = committed_world
    other_fund = world.add_fund()
    # The worker has the host's clock, and these two are work that no later date expires.
    payment = record_payment(world.reviewer, world.paying())
    settlement = key_clearing(world, fund=other_fund)
    assert empty_the_broker()

    with worker_process("--pool=threads"):
        assert len(lookup.funds_to_review(clock.now())) == 2
        current_app.send_task(settings.CELERY_BEAT_SCHEDULE["sweep"]["task"])
        wait_until(lambda: not lookup.funds_to_review(clock.now()), PATIENCE_SECONDS)

    assert standing(lookup.get(world.maker, payment.pk)) == ("executed",)
    assert standing(lookup.get(world.maker, settlement.pk)) == ("held", "entry_check")


def test_a_payment_is_booked_while_every_long_job_is_under_way(committed_world, ring):
    world = committed_world
    payment = record_payment(world.reviewer, world.paying())
    empty_the_broker()
    DataFolder(settings.DATA_DIR).create_identity()
    read_by = {
        "instructions.import_files": Import,
        "evidence.sign": Checkpoint,
        "evidence.work": Pack,
    }

    def jobs_under_way():
        cursor.execute(
            "SELECT count(*) FROM pg_locks "
            "WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))"
        )
        return cursor.fetchone()[0]

    with worker_process(), transaction.atomic(), connection.cursor() as cursor:
        for task, model in read_by.items():
            cursor.execute(f"LOCK {model._meta.db_table}")  # so that the job lasts
            current_app.send_task(task)
        wait_until(lambda: jobs_under_way() == len(read_by), PATIENCE_SECONDS)
        wake_worker(world.fund.pk)
        wait_until(lambda: not lookup.funds_to_review(clock.now()), PATIENCE_SECONDS)
        assert jobs_under_way() == len(read_by)

    assert standing(lookup.get(world.maker, payment.pk)) == ("executed",)
