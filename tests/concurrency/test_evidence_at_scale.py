"""The commands and a worker's jobs, each in a process of its own, on a fund in full flow."""

import json
import os
import subprocess
import sys
import threading
from urllib.parse import urlsplit

from django.conf import settings
from django.db import connection, transaction

from audit.models import Chain, Checkpoint
from audit.services import Entry, append
from common import clock
from instructions import actions
from instructions.services import drafting, paying, signing
from portal.evidence import agreement, checks
from portal.evidence.models import Comparison
from portal.stack.folder import DataFolder
from tests.support.demo import ROOT
from tests.support.races import PATIENCE_SECONDS
from tests.support.world import seen

MOST_MEGABYTES = 400
# The high-water mark is the process's own. `getrusage` would count its parent's too.
MEASURED = """
import json, re, sys, time
from pathlib import Path
{}
peak = re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1]
print(json.dumps({{"cpu_seconds": round(time.process_time()), "mb": int(peak) // 1024}}))
"""
COMMAND = "from portal.cli import main; assert main() == 0"
WORKER = """
import django; django.setup()
from audit.signing import chains_to_sign
from portal.evidence import checks, tasks
"""


def pay(world, count):
    contents = [world.content() for _ in range(count)]
    drafts = drafting.create_drafts(actor=world.maker, fund_code=world.fund.code, contents=contents)
    batch = [seen(each) for each in drafts]
    signing.submit(actor=world.maker, seen=batch)
    signing.sign(actor=world.checker, seen=batch)
    world.work()
    paying.confirm(actor=world.operator, seen=batch)
    paying.execute(actor=world.reviewer, seen=batch)
    references = {each.pk: each.number for each in drafts}
    paying.record_payment(actor=world.reviewer, seen=batch, bank_references=references)
    world.work()


def lengthen_chain(fund, length):
    """With events that change nothing. As in a payment's life, one in ten holds all the checks."""
    paid = fund.instructions.first()
    small = Entry(None, actions.RESERVED, paid, {"amount": paid.amount})
    large = Entry(None, actions.RECHECKED, paid, {"reasons": [], "checks": paid.checks})
    entries = [*[small] * 9, large] * 500
    while missing := length - Chain.objects.get(key=fund.audit_key).length:
        with transaction.atomic():
            append(fund.audit_key, entries[:missing], at=clock.now())
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE audit_event")


def test_signing_checking_exporting_and_verifying_all_stay_small(
    committed_world, long_run, tmp_path
):
    world, folder = committed_world, DataFolder(tmp_path / "data")
    payments, events = (3000, 1_000_000) if long_run else (3, 60)
    pay(world, payments)
    lengthen_chain(world.fund, events)
    folder.path.mkdir()
    folder.create_identity()
    folder.installation.write_text("BANK")
    (folder.path / "files").symlink_to(settings.MEDIA_ROOT)
    server = urlsplit(os.environ.get("DATABASE_URL") or DataFolder(settings.DATA_DIR).database_url)
    environment = os.environ | {
        "DJANGO_SETTINGS_MODULE": "portal.settings",
        "TUOGUAN_DATA": str(folder.path),
        "DATABASE_URL": server._replace(path=f"/{connection.settings_dict['NAME']}").geturl(),
        "REDIS_URL": settings.CELERY_BROKER_URL,
    }
    pack, key = tmp_path / "pack.zip", world.fund.audit_key
    jobs = {
        "sign": [f"{WORKER}while chains_to_sign(): tasks.sign()"],
        "check": [f"{WORKER}checks.check({key!r})"],
        "export": [COMMAND, "audit", "export", f"--fund={world.fund.code}", f"--out={pack}"],
        "verify": [COMMAND, "audit", "verify", pack, f"--key={folder.path}/keys/audit-public.pem"],
    }

    for name, (program, *arguments) in jobs.items():
        command = [sys.executable, "-c", MEASURED.format(program), *arguments]
        done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        cost = json.loads(done.stdout.splitlines()[-1])
        print(name, events, "events", cost)
        assert cost["mb"] < MOST_MEGABYTES

    print("pack", pack.stat().st_size // 2**20, "MB")
    assert f"Intact: {events:,} events" in done.stdout
    assert Checkpoint.objects.filter(chain=key).latest("length").length == events
    assert Comparison.objects.get().disagreements == []


def test_a_payment_made_during_the_check_is_not_held_up_and_is_no_disagreement(
    committed_world, monkeypatch
):
    world, vanished = committed_world, agreement._vanished
    world.executed()

    def pay_elsewhere():
        world.executed()
        connection.close()

    def between_the_instructions_and_the_balances(fund):
        payer = threading.Thread(target=pay_elsewhere)
        payer.start()
        payer.join(PATIENCE_SECONDS)
        return vanished(fund)

    monkeypatch.setattr(agreement, "_vanished", between_the_instructions_and_the_balances)

    assert checks.check(world.fund.audit_key).sentences == []
    assert world.fund.instructions.filter(state="executed").count() == 2
