"""What must hold wherever the portal is not a demo."""

import json
import os
import subprocess
import sys

import pytest
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from django.urls import resolve

from common import clock
from portal.stack.folder import DataFolder
from portal.views.api_reference import schema_document
from tests.support.api import token_for
from tests.support.routes import every_route


def test_djangos_deployment_checks_find_nothing_behind_https(tmp_path):
    DataFolder(tmp_path).create_identity()
    environment = os.environ | {
        "DJANGO_SETTINGS_MODULE": "portal.settings",
        "TUOGUAN_DATA": str(tmp_path),
        "TUOGUAN_URL": "https://portal.example.com",
    }
    command = [sys.executable, "-m", "django", "check", "--deploy", "--fail-level=DEBUG"]

    result = subprocess.run(command, env=environment, capture_output=True, text=True)

    assert result.returncode == 0, result.stderr
    assert settings.SILENCED_SYSTEM_CHECKS == ["axes.W006"]  # the lock is on the account alone


def test_no_two_installations_share_a_key(tmp_path):
    keys = set()
    for name in ("one", "other"):
        folder = DataFolder(tmp_path / name)
        folder.path.mkdir()
        folder.create_identity()
        keys |= {folder.read_secret_key(), folder.encryption_keys.read_text().strip()}
    assert [len(key) for key in keys] == [64] * 4


def test_every_route_of_the_demo_is_a_404_for_everyone(world):
    addresses = [
        address
        for _name, address in every_route()
        if "demo" in address or resolve(address).func.__module__.startswith("portal.demo")
    ]
    callers = [
        Client(enforce_csrf_checks=True),
        Client(headers={"Authorization": f"Bearer {token_for(world.admin)}"}),
        world.client(world.admin),
    ]
    sent = {"part": "maker", "jump": "morning", "now": "2026-11-17T09:30:00+08:00"}

    statuses = {
        call(address, sent).status_code
        for client in callers
        for call in (client.get, client.post)
        for address in addresses
    }

    assert len(addresses) >= 5
    assert statuses == {404}


def test_neither_the_schema_nor_the_schedule_nor_the_clock_knows_of_a_demo():
    assert not [path for path in json.loads(schema_document())["paths"] if "demo" in path]
    assert not [job for job in settings.CELERY_BEAT_SCHEDULE.values() if "demo" in job["task"]]
    with pytest.raises(ImproperlyConfigured):
        clock.set_demo_clock(clock.now())
