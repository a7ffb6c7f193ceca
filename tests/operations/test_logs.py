import io
import json
import logging

import pytest
from django.db import DatabaseError, connection, transaction

from instructions.models import Instruction
from portal.monitoring.logs import JsonFormatter
from tests.support.world import PAYEE

ACCOUNT = PAYEE.payee_account
logger = logging.getLogger("test")


@pytest.fixture
def written(caplog):
    """Returns the lines so far, each of which must be JSON."""
    caplog.set_level(logging.INFO)
    handler = logging.StreamHandler(stream := io.StringIO())
    handler.setFormatter(JsonFormatter())
    logging.root.addHandler(handler)
    yield lambda: [json.loads(line) for line in stream.getvalue().splitlines()]
    logging.root.removeHandler(handler)


@pytest.mark.parametrize(
    "account",
    [ACCOUNT, "1234567", "NRA1100A2233B44", "6222 0212 3456 7890 123", "６２２２０２１２３４"],
)
def test_an_account_number_is_masked_however_it_is_written(written, account):
    logger.error("账号%s有误", account, extra={"facts": {"to": account}})

    (line,) = written()
    assert (line["message"], line["to"]) == ("账号[masked]有误", "[masked]")


def test_what_an_operator_needs_is_kept(written):
    message = "F00001-000123 of 2026-11-16 09:30:00 waits:\nfund_busy (1,250,000.00)"
    logger.warning(message)

    (line,) = written()
    assert (line["level"], line["logger"], line["message"]) == ("WARNING", "test", message)


def test_a_traceback_keeps_its_frames_and_causes_and_loses_the_account(written):
    try:
        try:
            {}[ACCOUNT]
        except KeyError as error:
            raise ValueError(f"No payee {ACCOUNT}") from error
    except ValueError:
        logger.exception("Failed")

    (line,) = written()
    assert "KeyError: '[masked]'" in line["traceback"]
    assert "ValueError: No payee [masked]" in line["traceback"]
    assert "test_logs.py" in line["traceback"]


def test_a_database_error_keeps_its_cause_and_loses_the_row_and_the_statement(world, written):
    draft = Instruction.objects.filter(pk=world.draft().pk)
    secret = "AB12\nCD34"  # too short to be known by its shape
    for attempt in (
        lambda: draft.update(payee_account=secret, amount=-1),
        lambda: connection.cursor().execute("SELECT no_such_column, %s", [secret]),
    ):
        with pytest.raises(DatabaseError, match="AB12") as raised, transaction.atomic():
            attempt()
        logger.error("Failed: %r", raised.value, exc_info=raised.value)

    text = json.dumps(written(), ensure_ascii=False)
    assert "pays_something" in text
    assert "no_such_column" in text
    assert [each for each in ("AB12", "CD34", PAYEE.payee_name) if each in text] == []


def test_a_message_whose_arguments_do_not_fit_is_masked_too():
    record = logging.makeLogRecord({"msg": "Paid %d", "args": (ACCOUNT,)})

    assert json.loads(JsonFormatter().format(record))["message"] == "Paid %d ('[masked]',)"


def test_a_request_is_logged_by_its_route_under_the_id_that_the_caller_gets(world, written):
    client = world.client(world.operator)

    response = client.get(f"/funds/{world.fund.code}/payees/?q={ACCOUNT}")
    client.get(f"/no/such/{ACCOUNT}/")

    line = next(each for each in written() if each["logger"] == "tuoguan.requests")
    assert (line["route"], line["status"]) == ("funds/<slug:code>/payees/", 200)
    assert line["request_id"] == response["X-Request-Id"]
    assert "Not Found: /no/such/[masked]/" in [each["message"] for each in written()]
