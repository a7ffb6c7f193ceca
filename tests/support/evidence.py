"""Signing keys, packs, and the ways in which somebody might tamper with them."""

import json
import zipfile
from pathlib import Path

from audit import rules
from audit.models import Chain, Event
from portal.evidence import checks, packs, tasks
from tests.support.database import triggers_off

STORED = Path(__file__).resolve().parents[1] / "stored" / "evidence-v1"


def sign():
    tasks.sign()


def do_long_jobs():
    """Do what the workers would do now."""
    packs.discard_old()
    while packs.make_next() or checks.check_next():
        pass


def rewrite_history(chain_key, sequence, **changes):
    """Change an event and every hash from there on, as the database's owner could."""
    with triggers_off(Event._meta.db_table, Chain._meta.db_table):
        events = Event.objects.filter(chain=chain_key, sequence__gte=sequence).order_by("sequence")
        events.filter(sequence=sequence).update(**changes)
        previous = events[0].previous_hash
        for event in events:
            event.previous_hash = previous
            event.hash = previous = rules.hash_of(event)
            event.save()
        Chain.objects.filter(key=chain_key).update(head=previous)


def unpack(path):
    with zipfile.ZipFile(path) as pack:
        return {name: pack.read(name) for name in pack.namelist()}


def repack(files, path):
    with zipfile.ZipFile(path, "w") as pack:
        for name, content in files.items():
            pack.writestr(name, content)
    return path


def events_of(files):
    return [json.loads(line) for line in files["events.jsonl"].splitlines()]


def with_events(files, events):
    return files | {"events.jsonl": "".join(f"{json.dumps(each)}\n" for each in events).encode()}
