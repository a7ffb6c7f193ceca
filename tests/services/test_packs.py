"""Packs made from a live database. tests/unit/test_verifying_packs.py tampers with stored ones."""

import hashlib
import json
from datetime import date

import pypdfium2
import pytest
from django.core.files.storage import default_storage
from django.utils import translation

from accounting.services import valuations
from audit.evidence import Unsound, archive
from audit.evidence.keys import fingerprint
from audit.evidence.verifying import verify
from audit.models import SYSTEM_CHAIN, Checkpoint, Event
from funds.rules.vocabulary import Role
from funds.services import people
from instructions.queries import lookup
from instructions.services import querying
from instructions.services.drafting import as_attachment
from portal.alerts import integrity
from portal.evidence import packs, timeline
from portal.evidence.exporting import export
from portal.evidence.models import Pack
from tests.support import second_verifier
from tests.support.database import triggers_off
from tests.support.evidence import do_long_jobs, events_of, rewrite_history, sign, unpack
from tests.support.receivers import told
from tests.support.refusals import refused
from tests.support.valuations import figures
from tests.support.world import TODAY, png, seen

pytestmark = pytest.mark.usefixtures("fund_first", "ring")


@pytest.fixture
def exported(world, tmp_path):
    def exported(name="pack", number="", from_date=None, to_date=None):
        out = tmp_path / f"{name}.zip"
        export(out, fund_code=world.fund.code, number=number, from_date=from_date, to_date=to_date)
        return out

    return exported


@pytest.fixture
def without_timeline(monkeypatch):
    """Loading the font is most of what a small pack costs."""
    monkeypatch.setattr("common.pdf.render", lambda document: b"%PDF")


def ask(world, actor=None, **scope):
    return packs.request_pack(actor=actor or world.auditor, fund_code=world.fund.code, **scope)


def made(pack):
    do_long_jobs()
    return Pack.objects.get(pk=pack.pk)


def text_of(content):
    pages = pypdfium2.PdfDocument(content)
    return "".join(page.get_textpage().get_text_range() for page in pages)


def test_a_funds_pack_holds_its_events_terms_notices_attachments_and_timeline(
    world, exported, ring, monkeypatch
):
    contract, answer = world.file(content=png("red")), world.file(content=png("blue"))
    purpose = '认购 "甲\\乙" 𠮷'
    paid = world.executed("51356.21", purpose=purpose, attachments=(as_attachment(contract),))
    querying.reply(actor=world.maker, seen=seen(paid), text="见\n附件", file=answer)
    events = Event.objects.filter(chain=world.fund.audit_key).order_by("sequence")
    monkeypatch.setattr(timeline, "MOST_EVENTS", len(events) - 1)

    path = exported()

    files = unpack(path)
    assert set(files) == {
        *("manifest.json", "head.json", "checkpoints.jsonl", "events.jsonl", "public-key.pem"),
        *("terms/v1.json", "notices/MGR-SQ0001.json", "timeline.pdf"),
        *(f"attachments/{each.sha256}.png" for each in (contract, answer)),
    }
    assert [each["hash"] for each in events_of(files)] == [each.hash for each in events]
    assert b'"amount":"51356.21"' in files["events.jsonl"]
    assert json.loads(files["terms/v1.json"])["terms"] == world.fund.terms.to_json()
    assert json.loads(files["notices/MGR-SQ0001.json"])["digest"] == paid.notice.digest
    assert verify(path, keys=ring.public_keys()).events == len(events)
    assert second_verifier.verify(path) == (fingerprint(*ring.public_keys()), len(events))
    printed = text_of(files["timeline.pdf"])
    for words in ("51,356.21", paid.bank_reference, f"first {len(events) - 1} of {len(events)}"):
        assert words in printed


def test_an_instructions_pack_holds_only_its_own_events_and_the_notice_that_judged_it(
    world, exported
):
    paid = world.executed(attachments=(as_attachment(world.file(content=png("red"))),))
    world.give_notice()
    other = world.executed(attachments=(as_attachment(world.file(content=png("blue"))),))

    with translation.override("zh-hans"):
        path = exported(number=paid.number.lower())

    files = unpack(path)
    assert len(events_of(files)) == lookup.trail(paid).count()
    assert [name for name in files if "/" in name] == [
        "terms/v1.json",
        "notices/MGR-SQ0001.json",
        f"attachments/{paid.attachments[0]['sha256']}.png",
    ]
    assert second_verifier.verify(path)[1] == verify(path).events
    printed = text_of(files["timeline.pdf"])
    assert "证据包" in printed
    assert paid.payee_account in printed
    assert other.number not in printed


@pytest.mark.usefixtures("without_timeline")
def test_a_periods_pack_runs_from_the_event_before_it_to_the_event_after(world, exported):
    for moment in ("2026-11-16 23:59:59.999999", "2026-11-17 00:00", "2026-11-17 23:59:59"):
        world.move_to(moment)
        world.draft()
    world.move_to("2026-11-19 00:00")
    world.submitted()
    whole = exported("whole")

    def actions_in(first, last):
        path = exported(from_date=first and date(2026, 11, first), to_date=date(2026, 11, last))
        verify(path, within=whole)
        return [each["subject_name"][-1] for each in events_of(unpack(path))]

    assert actions_in(17, 17) == ["1", "2", "3", "4"]
    assert actions_in(18, 18) == ["3", "4"]
    assert actions_in(20, 30) == ["4"]
    assert len(actions_in(None, 1)) == 1


@pytest.mark.usefixtures("without_timeline")
def test_a_custodian_who_rewrites_history_and_signs_it_is_caught_by_an_old_checkpoint(
    world, exported, ring, settings, tmp_path
):
    key = world.fund.audit_key
    world.executed()
    sign()
    held = [Checkpoint.objects.get(chain=key).statement]
    world.executed()
    assert verify(exported(), checkpoints=held).compared == held

    rewrite_history(key, 12, actor="somebody")
    with triggers_off(Checkpoint._meta.db_table):
        Checkpoint.objects.all().delete()
    for file in (settings.DATA_DIR / "last-signed").iterdir():
        file.unlink()
    forged = exported()

    verify(forged, keys=ring.public_keys())
    with pytest.raises(Unsound, match=f"events 1 to {held[0].length}"):
        verify(forged, keys=ring.public_keys(), checkpoints=held)


@pytest.mark.usefixtures("without_timeline")
def test_a_lost_attachment_is_declared_and_does_not_hold_up_the_pack(world, exported):
    file = world.file(content=png("olive"))
    world.draft(attachments=(as_attachment(file),))
    with default_storage.open(file.path, "wb") as damaged:
        damaged.write(b"something else")

    assert verify(exported()).manifest.missing == [file.sha256]


def test_no_pack_is_signed_over_a_broken_chain(world, exported, tmp_path):
    sign()
    rewrite_history(world.fund.audit_key, 2, actor="somebody")

    pack = made(ask(world))

    assert (pack.state, pack.reason["code"]) == ("failed", "chain_broken")
    assert "auditor" in told(integrity.CHAIN_BROKEN)
    with pytest.raises(Unsound, match="rewritten"):
        exported()
    assert [path.name for path in tmp_path.iterdir()] == ["data"]


@pytest.mark.usefixtures("without_timeline")
def test_a_pack_is_kept_for_a_week_and_every_step_is_in_the_system_chain(world):
    pack = ask(world)
    assert ask(world) == pack
    with refused("wrong_state"):
        packs.download(actor=world.auditor, pack_id=pack.pk)
    pack = made(pack)

    content = b"".join(packs.download(actor=world.auditor, pack_id=pack.pk))

    assert (hashlib.sha256(content).hexdigest(), len(content)) == (pack.sha256, pack.size)
    steps = Event.objects.filter(chain=SYSTEM_CHAIN, subject=pack.audit_key).order_by("id")
    assert [each.action for each in steps] == ["pack.requested", "pack.made", "pack.downloaded"]
    world.move_to("2026-11-23 09:31")
    assert made(pack).state == "expired"
    assert not default_storage.exists(pack.path)


def test_who_may_ask_for_which_pack(world):
    received, unsent = world.received().number, world.draft().number
    clerk = world.add_person("clerk", world.manager)
    their_admin = world.add_person("their_admin", world.manager, Role.ADMIN)

    for actor in (world.auditor, world.maker):
        ask(world, actor)
        ask(world, actor, number=unsent)
    ask(world, world.operator, number=received)
    for actor, scope, code in [
        (world.operator, {}, "wrong_role"),
        (world.operator, {"number": unsent}, "unknown_instruction"),
        (clerk, {"number": received}, "wrong_role"),
        (their_admin, {}, "wrong_role"),
        (world.admin, {"number": received}, "wrong_role"),
        (world.other_maker, {}, "not_found"),
        (world.auditor, {"number": received, "to_date": TODAY}, "invalid_scope"),
        (world.auditor, {"from_date": TODAY, "to_date": date(2026, 1, 1)}, "invalid_date"),
    ]:
        with refused(code):
            ask(world, actor, **scope)


@pytest.mark.usefixtures("without_timeline")
def test_a_pack_is_for_whoever_asked_and_only_while_the_fund_is_theirs(world):
    pack = made(ask(world))
    people.remove_auditor(actor=world.admin, fund_code=world.fund.code, person_id=world.auditor.pk)

    for actor in (world.maker, world.auditor):
        with refused("not_found"):
            packs.download(actor=actor, pack_id=pack.pk)


def test_a_manager_cannot_read_the_custodians_net_asset_value_in_a_pack(world):
    asked_before = ask(world, world.maker)
    valuations.enter(actor=world.operator, figures={world.fund.code: [figures("2026-11-13", "9")]})

    with refused("valuation_owed"):
        ask(world, world.checker)
    assert made(asked_before).reason["code"] == "valuation_owed"


def test_one_person_can_have_only_a_few_packs_waiting(world):
    for day in range(1, 6):
        ask(world, to_date=date(2026, 12, day))

    with refused("too_many_packs"):
        ask(world)


def test_a_pack_that_cannot_be_made_says_why(world, ring, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(archive, "MOST_BYTES", 1000)
        assert made(ask(world)).reason["code"] == "pack_too_large"

    with monkeypatch.context() as patch:
        patch.setattr(packs, "write_pack", lambda *arguments: 1 / 0)
        crashing = ask(world)
        for _try in range(3):
            with pytest.raises(ZeroDivisionError):
                packs.make_next()
        assert made(crashing).reason["code"] == "pack_failed"

    ring.signing_file.unlink()
    assert made(ask(world)).reason["code"] == "no_signing_key"
