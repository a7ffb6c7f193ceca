"""The demo's sample data in this process, on the test database."""

import json

from django.core.management import call_command


def make_demo_folder(settings, path):
    settings.DEMO, settings.DATA_DIR = True, path
    settings.DEMO_CLOCK_FILE = path / "demo-clock"
    settings.DEMO_CLOCK_FILE.write_text("0")


def seed(settings, at=None):
    call_command("seed_demo", at=at)
    return json.loads((settings.DATA_DIR / "demo-accounts.json").read_bytes())
