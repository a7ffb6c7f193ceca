"""One installation, with fsync on, is harmed in every way in turn while programs pay through it."""

import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from decimal import Decimal
from functools import partial
from random import Random
from statistics import median

import psycopg
import pytest

from tests.crashes.load import Load
from tests.crashes.stack import Stack, frozen
from tests.packaging.helpers import BROKER, kill, processes, survivors
from tests.support import books
from tests.support.demo import wait_until

OPENING_CASH = Decimal("50000000.00")
LIFE = ["drafted", "submitted", "signed", "received", "verified", "reserved", "confirmed"]
TRAILS = {
    "book": [*LIFE, "released", "payment_recorded", "executed"],
    "iso20022": [*LIFE, "released", "filed", "bank_answered", "executed"],
}
LONG_ROUNDS = 3


def kill_child(word, stack, load):
    victim = stack.child(word)
    family = [victim, *victim.children(recursive=True)]
    victim.kill()
    wait_until(lambda: not survivors(family))


def kill_helpers_of(word, stack, load):
    kill(wait_until(stack.child(word).children))


def empty_the_broker(stack, load):
    """With a task surely in it, which only the sweep can then make up for."""
    with frozen(stack.child("worker")), stack.broker() as broker:
        journey = load.new_journey()
        load.client.send(journey)
        wait_until(lambda: any(broker.scan_iter(_type="list")))
        broker.flushall()
    load.client.pay(journey)


def kill_the_broker(stack, load):
    with stack.unattended():
        kill_child(BROKER, stack, load)
        journey = send_without_a_broker(load)
    load.client.pay(journey)


def freeze_the_broker(stack, load):
    with frozen(stack.child(BROKER)):
        journey = send_without_a_broker(load)
    load.client.pay(journey)


def fill_the_broker(stack, load):
    with stack.broker() as broker:
        broker.config_set("maxmemory", 1)
        try:
            journey = send_without_a_broker(load)
        finally:
            broker.config_set("maxmemory", 0)
    load.client.pay(journey)


def send_without_a_broker(load):
    """It is received and stamped all the same."""
    journey = load.new_journey()
    load.client.send(journey)
    signed = journey.acknowledged["sign"]
    assert signed["state"] == "received"
    assert signed["received_at"] == signed["deemed_received_at"] is not None
    return journey


def kill_the_database(stack, load):
    """Clients are told at once to try again while it is down."""
    with stack.unattended():
        kill_child("postgres", stack, load)
        for request in [("GET", "instructions/"), ("POST", "instructions/", {"fund": "F"})] * 4:
            began = time.monotonic()
            status, answer = load.client.request("maker", *request)
            assert (status, answer["code"]) == (503, "database_unavailable")
            assert time.monotonic() - began < 10


def kill_the_database_in_a_long_query(stack, load):
    """A busy server process outlives its parent, and keeps a new server from starting."""
    endless = "DO 'BEGIN LOOP END LOOP; END'"
    with stack.database() as busy, stack.database() as other, ThreadPoolExecutor(1) as pool:
        victim = stack.child("postgres")
        (backend,) = (each for each in victim.children() if each.pid == busy.info.backend_pid)
        query = pool.submit(busy.execute, endless)
        try:
            running = "SELECT FROM pg_stat_activity WHERE query = %s AND state = 'active'"
            wait_until(lambda: other.execute(running, [endless]).rowcount)
            victim.kill()
            wait_until(lambda: query.done() or stack.process.poll() is not None)
            stack.assert_is_running()
        finally:
            kill([backend])
        assert isinstance(query.exception(), psycopg.OperationalError)


def kill_serve(stack, load):
    everything = processes(stack)
    stack.process.kill()
    stack.process.wait()
    stack.serve()
    assert survivors(everything) == []


def kill_everything(stack, load):
    kill(processes(stack))
    stack.process.wait()
    stack.serve()


HARMS = {
    "web": partial(kill_child, "web"),
    "worker": partial(kill_child, "worker"),
    "broker": kill_the_broker,
    "PostgreSQL": kill_the_database,
    "broker emptied": empty_the_broker,
    "PostgreSQL in a long query": kill_the_database_in_a_long_query,
    "serve": kill_serve,
}
MORE_HARMS = {
    "broker frozen": freeze_the_broker,
    "broker full": fill_the_broker,
    "beat": partial(kill_child, "beat"),
    "web's processes": partial(kill_helpers_of, "web"),
    "worker's processes": partial(kill_helpers_of, "worker"),
    "PostgreSQL's processes": partial(kill_helpers_of, "postgres"),
    "everything at once": kill_everything,
}


@pytest.fixture
def stack(tmp_path):
    with Stack(tmp_path) as stack:
        stack.found()
        yield stack


def test_every_acknowledged_step_survives_once_and_work_resumes_by_itself(stack, long_run):
    with stack.database() as database:
        for setting in ("fsync", "synchronous_commit", "full_page_writes"):
            assert database.execute(f"SHOW {setting}").fetchone() == ("on",)
    harms, rounds = (HARMS | MORE_HARMS, LONG_ROUNDS) if long_run else (HARMS, 1)
    recoveries, random = {name: [] for name in harms}, Random(0)

    with Load(stack) as load:
        load.wait_for_a_whole_payment()
        for name, harm in [*harms.items()] * rounds:
            time.sleep(random.random() / 2)  # so that kills fall on different steps
            began = time.monotonic()
            harm(stack, load)
            load.wait_for_a_whole_payment()
            recoveries[name].append(time.monotonic() - began)

    with stack.database() as database:
        in_doubt = wait_for_the_last_files(database, load)
        assert_each_step_was_taken_once(database, load, in_doubt)
        assert_the_books_agree(database, load, in_doubt)
    statuses = Counter(load.client.statuses)
    assert statuses[None], "No kill broke a connection, so the load was too light to show anything."
    assert load.at_the_bank
    report(load, statuses, recoveries, in_doubt)


def wait_for_the_last_files(database, load):
    """Returns those whose worker died as it handed their file over. People must settle them."""
    unfinished = """
        SELECT number, file.state FROM instructions_instruction i
            LEFT JOIN banking_filedpayment ON instruction_id = i.id
            LEFT JOIN banking_paymentfile file ON file.id = file_id
        WHERE i.state <> 'executed'
    """

    def only_doubts_are_left():
        load.run_the_bank()
        rows = database.execute(unfinished).fetchall()
        return all(state == "in_doubt" and n not in load.at_the_bank for n, state in rows)

    wait_until(only_doubts_are_left)
    return {number for number, _state in database.execute(unfinished)}


def assert_each_step_was_taken_once(database, load, in_doubt):
    query = """
        SELECT number, amount, received_at, array(
            SELECT substr(action, length('instruction.') + 1) FROM audit_event
            WHERE subject = 'instruction:' || i.id AND action <> 'attempt.refused' ORDER BY id)
        FROM instructions_instruction i
    """
    stored = {number: rest for number, *rest in database.execute(query)}
    assert sorted(stored) == sorted(each.shown["number"] for each in load.journeys)
    for journey in load.journeys:
        number, expected = journey.shown["number"], TRAILS[journey.rail]
        amount, received_at, trail = stored[number]
        assert amount == Decimal(journey.amount)
        assert trail == (expected[:-2] if number in in_doubt else expected), number
        if signed := journey.acknowledged.get("sign"):
            assert datetime.fromisoformat(signed["received_at"]) == received_at


def assert_the_books_agree(database, load, in_doubt):
    paid = [each for each in load.journeys if each.shown["number"] not in in_doubt]
    assert load.at_the_bank == Counter(e.shown["number"] for e in paid if e.rail == "iso20022")
    (cash,) = database.execute("SELECT sum(book) FROM ledger_cashaccount").fetchone()
    assert cash == 2 * OPENING_CASH - sum(Decimal(each.amount) for each in paid)
    with database.cursor() as cursor:
        assert books.breaches(cursor) == []
        assert books.broken_chains(cursor) == {}


def report(load, statuses, recoveries, in_doubt):
    """Shown by `-s`."""
    steps = sum(len(each.acknowledged) for each in load.journeys)
    print(f"\nInstructions: {len(load.journeys)}, of which in doubt: {len(in_doubt)}")
    print(f"Acknowledged steps: {steps}. Answers by status: {dict(statuses)}")
    for name, seconds in recoveries.items():
        print(f"{name:28} median {median(seconds):.1f} s, longest {max(seconds):.1f} s")
