"""Nothing that is a record can be deleted. A new table must be guarded, or be listed here."""

import pytest
from django.apps import apps
from django.db import DatabaseError, connection, transaction

OF_LIBRARIES = {"auth", "axes", "contenttypes", "otp_static", "otp_totp", "sessions"}
NOT_RECORDS = {
    "present state, whose history is in the events": [
        *("ledger.Reservation", "ledger.TopUp", "instructions.Template", "funds.Fund_auditors"),
        "notifications.Preference",
    ],
    "worked out again from statements and the ledger": [
        *("banking.Coverage", "banking.Day", "banking.Item", "banking.Match"),
    ],
    "copies of what the events say": [
        *("notifications.Notification", "notifications.Delivery", "notifications.Reminded"),
    ],
    "an index of the instructions": ["instructions.SearchTerms"],
    "counts of the present moment": ["common.Usage", "monitoring.Heartbeat"],
    "requests for a worker": ["funds.ReviewRequest", "evidence.CheckRequest"],
    "ways in, whose making and use are events": [
        "funds.ApiToken",
        "funds.Invitation",
        "funds.Authenticator",
        "funds.RecoveryCodes",
    ],
    "held in place by its people, who cannot be deleted": ["funds.Firm"],
}


def can_be_emptied(table):
    for statement in (f'DELETE FROM "{table}" WHERE false', f'TRUNCATE "{table}" CASCADE'):
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute(statement)
                transaction.set_rollback(True)
        except DatabaseError as error:
            if str(error).startswith((f"{table} is append-only", f"{table} keeps all its rows")):
                continue
        return True
    return False


@pytest.mark.usefixtures("db")
def test_every_table_refuses_deletion_or_is_known_to_hold_no_records():
    unguarded = {
        model._meta.label
        for model in apps.get_models(include_auto_created=True)
        if model._meta.app_label not in OF_LIBRARIES and can_be_emptied(model._meta.db_table)
    }

    assert unguarded == {label for labels in NOT_RECORDS.values() for label in labels}
