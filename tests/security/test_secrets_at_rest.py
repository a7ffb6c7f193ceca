"""A copy of the database lets nobody in, and the keys can be changed."""

from base64 import b32encode

import pytest
from django.apps import apps
from django.db import connection

from audit.models import Event
from common import sealing
from funds import actions
from funds.rules.vocabulary import Scope
from funds.services import credentials, tokens
from portal.alerts import webhooks
from portal.stack import StackError, preflight
from portal.stack.folder import DataFolder
from portal.stack.rotating import rotate_encryption_key
from tests.support.access import PASSWORD, approve, both_parts, propose


@pytest.fixture
def folder(settings, tmp_path):
    folder = DataFolder(tmp_path)
    folder.create_identity()
    settings.ENCRYPTION_KEY_FILE = folder.encryption_keys
    return folder


def whole_database():
    tables = {model._meta.db_table for model in apps.get_models()}
    with connection.cursor() as cursor:
        cursor.execute(" UNION ALL ".join(f"SELECT t::text FROM {table} t" for table in tables))
        return "\n".join(row for (row,) in cursor.fetchall())


def webhook_secret(world):
    webhook = webhooks.allow(
        actor=world.admin, firm=world.manager, name="OMS", address="https://oms.example.com/"
    )
    return webhooks.issue_secret(actor=world.admin, webhook_id=webhook.pk, secrets_seen=0)


def give_code(world, code=None):
    code = code or world.next_code(world.maker)
    return credentials.verify_code(actor=world.maker, code=code, purpose=actions.LOGGED_IN)


def test_no_table_holds_a_secret_in_clear(world, client):
    maker = world.maker
    credentials.set_password(user=maker, password=PASSWORD)
    client.post("/login/", {"username": "checker", "password": PASSWORD})
    key = world.authenticator(maker).bin_key
    codes = credentials.renew_recovery_codes(actor=maker, code=world.next_code(maker))
    secrets = [
        PASSWORD,
        key.hex(),
        b32encode(key).decode(),
        *(code.replace("-", "") for code in codes),
        tokens.create_token(actor=maker, name="OMS", scopes=[Scope.READ], days=1, code=codes[0]),
        webhook_secret(world).removeprefix("whsec_"),
        both_parts(approve(world, propose(world)))["key"],
        *sealing.read_keys(),
    ]

    stored = whole_database()

    assert "https://oms.example.com/" in stored
    assert [secret for secret in secrets if secret in stored] == []


def test_after_rotating_every_secret_opens_with_the_new_key_alone(folder, world):
    codes = credentials.renew_recovery_codes(actor=world.maker, code=world.next_code(world.maker))
    webhook_secret(world)
    (old,) = sealing.read_keys()

    assert rotate_encryption_key(folder) == 3

    new, kept = sealing.read_keys()
    assert kept == old != new
    assert folder.encryption_keys.stat().st_mode & 0o777 == 0o600
    assert Event.objects.latest("id").action == "keys.rotated"
    folder.encryption_keys.write_text(new)
    preflight.require_readable_secrets()
    assert [give_code(world).name, give_code(world, codes[0]).name] == [
        "authenticator",
        "recovery codes",
    ]


def test_a_rotation_that_was_cut_short_loses_nothing_when_it_is_run_again(folder, world):
    world.authenticator(world.maker)
    (first,) = sealing.read_keys()
    folder.renew_encryption_key()

    rotate_encryption_key(folder)

    assert first not in sealing.read_keys()
    assert give_code(world).name == "authenticator"


def test_keys_in_the_environment_are_rotated_by_putting_a_new_one_first(folder, world, settings):
    world.authenticator(world.maker)
    old, new = sealing.read_keys(), ["ab" * 32]
    settings.ENCRYPTION_KEYS = new + old

    rotate_encryption_key(folder)

    settings.ENCRYPTION_KEYS = new
    assert give_code(world).name == "authenticator"
    assert folder.encryption_keys.read_text().split() == old


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no encryption key"),
        ("secret", "64 hexadecimal"),
        ("ab" * 32, "no encryption key opens"),
    ],
)
def test_a_missing_or_wrong_key_is_named_and_nothing_is_rotated(folder, world, content, cause):
    world.authenticator(world.maker)
    folder.encryption_keys.write_text(content)

    with pytest.raises(StackError, match=cause):
        rotate_encryption_key(folder)

    assert folder.encryption_keys.read_text() == content


def test_a_short_secret_key_is_refused(settings):
    settings.SECRET_KEY = "change-me"
    with pytest.raises(StackError, match="at least 32"):
        preflight.require_secret_key()
