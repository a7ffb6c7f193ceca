import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from audit.models import SYSTEM_CHAIN, Event
from common import paging
from funds.rules.vocabulary import FirmKind, Role
from funds.services import setup
from portal.auditing.reading import Reading
from portal.evidence.models import CheckRequest
from tests.support.evidence import do_long_jobs
from tests.support.world import STRANGER

PAGES = ["audit", "audit_chains", "audit_timeliness"]


def found(client, **criteria):
    return client.get(reverse("audit"), criteria).context["page"].rows


def address_of(event):
    return reverse("audit_event", args=[event.chain_id, event.sequence])


def tamper(event, **changes):
    """As only the database's owner could."""
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute("ALTER TABLE audit_event DISABLE TRIGGER USER")
    Event.objects.filter(pk=event.pk).update(**changes)


def test_the_pages_are_for_auditors_alone(world):
    chain = world.fund.audit_key
    addresses = [*map(reverse, PAGES), reverse("audit_event", args=[chain, 1])]

    for user in (world.maker, world.operator, world.admin):
        client = world.client(user)
        opened = [address for address in addresses if client.get(address).status_code != 403]
        # Whoever is told of damage may see how the chains stand.
        assert opened == ([reverse("audit_chains")] if user == world.admin else [])
        assert client.post(reverse("verify_chain", args=[chain])).status_code == 403

    assert not CheckRequest.objects.exists()


def test_an_outside_auditor_sees_only_assigned_funds(world):
    assigned, other = world.add_fund(), world.add_fund()
    hidden = world.judged(fund=other)
    outsider = world.add_person("outsider", world.add_firm("CPA", FirmKind.AUDITOR), Role.AUDITOR)
    client = world.client(outsider)
    assertContains(client.get(reverse("audit")), "No fund is assigned to you")

    setup.assign_auditor(actor=world.admin, fund_code=assigned.code, auditor=outsider)

    assert {event.chain_id for event in found(client)} == {assigned.audit_key}
    assert found(client, number=hidden.number) == found(client, subject=hidden.audit_key) == []
    for route in PAGES:
        assertNotContains(client.get(reverse(route)), other.name)
    for chain in (other.audit_key, SYSTEM_CHAIN):
        assert "page" not in client.get(reverse("audit"), {"chain": chain}).context
        assert client.get(reverse("audit_event", args=[chain, 1])).status_code == 404
        assert client.post(reverse("verify_chain", args=[chain])).status_code == 404


def test_events_are_found_by_person_action_time_and_number(world):
    first = world.judged()
    world.move_to("10:15:59")
    second = world.judged()
    client = world.client(world.auditor)

    def subjects(**criteria):
        return [event.subject_name for event in found(client, **criteria)]

    assert subjects(person="CHECK", action="instruction.signed") == [second.number, first.number]
    assert subjects(person="nobody") == []
    assert set(subjects(number=f" {first.number.lower()} ")) == {first.number}
    assert set(subjects(since="2026-11-16T10:15", until="2026-11-16T10:15")) == {second.number}


def test_paging_walks_a_chain_without_gaps(world, monkeypatch):
    monkeypatch.setattr(paging, "PAGE_SIZE", 4)
    client, chain = world.client(world.auditor), world.fund.audit_key
    sequences, cursor = [], ""
    while cursor is not None:
        page = client.get(reverse("audit"), {"chain": chain, "before": cursor}).context["page"]
        sequences += [event.sequence for event in page.rows]
        cursor = page.next_cursor

    assert sequences == list(range(Event.objects.filter(chain=chain).count(), 0, -1))


@pytest.mark.parametrize(
    ("route", "criteria", "message"),
    [
        ("audit", {"since": "9999-12-31T23:59"}, "field-error"),
        ("audit", {"since": "2026-11-17T00:00", "until": "2026-11-16T00:00"}, "before the start"),
        ("audit", {"person": "x" * 61}, "At most 60 characters"),
        ("audit", {"action": "none"}, "Select a valid choice"),
        ("audit_timeliness", {"year": "0"}, "greater than or equal to 2000"),
        ("audit_timeliness", {"month": "13"}, "Select a valid choice"),
    ],
)
def test_a_bad_search_is_explained(world, route, criteria, message):
    assertContains(world.client(world.auditor).get(reverse(route), criteria), message)


def test_an_event_is_shown_in_words_with_its_hashes(world):
    world.judged(payee=STRANGER, purpose="<i>认购</i>")
    client = world.client(world.auditor)
    drafted, held = (Event.objects.get(action=f"instruction.{a}") for a in ("drafted", "held"))

    page = client.get(address_of(held))

    for text in (held.hash, held.previous_hash, "Recomputed just now", "No line of the fund"):
        assertContains(page, text)
    assertNotContains(page, "unregistered_payee")
    assertContains(client.get(address_of(drafted)), "&lt;i&gt;认购")
    assert client.get(reverse("audit_event", args=[held.chain_id, 10**30])).status_code == 404


def test_no_event_of_a_real_day_needs_the_fallback_for_unreadable_ones(world):
    world.executed()
    world.judged(payee=STRANGER)

    for event in Event.objects.all():
        reading = Reading(event, "")
        assert (reading.title, reading.details) == (event.title, event.details)
        assert reading.particulars == reading._particulars()
        assert len(reading.checks) == len(event.data.get("checks", []))
        assert bool(reading.terms) == ("terms" in event.data)


def test_verifying_finds_a_tampered_event_which_can_still_be_opened(world):
    world.executed()
    client, event = world.client(world.auditor), Event.objects.get(action="instruction.executed")

    def verified():
        asked = client.post(reverse("verify_chain", args=[event.chain_id]), follow=True)
        assertContains(asked, "Being verified")
        do_long_jobs()
        return client.get(reverse("audit_chains"))

    assertNotContains(verified(), "Broken")

    tamper(event, action="forged", data={"amount": 1.5, "checks": 3, "terms": 1})

    assertContains(verified(), f"Event {event.sequence}: ")
    assertContains(client.get(reverse("audit")), "found damage in")
    assertContains(client.get(address_of(event)), "no longer matches its hash")


def test_timeliness_is_reported_for_the_chosen_period(world):
    world.executed()
    world.move_to("15:30")
    world.judged()
    client, address = world.client(world.auditor), reverse("audit_timeliness")

    page = client.get(address, {"fund": world.fund.code, "month": "11"})

    assertContains(page, "50.0%")
    assertContains(page, '<rect class="bad"', count=1)
    assertContains(client.get(address, {"month": "12"}), "No instruction was received")


def test_more_funds_and_events_take_no_more_queries(world):
    client = world.client(world.auditor)

    def after_another_fund():
        world.executed(fund=world.add_fund())
        counts = []
        for route in PAGES:
            with CaptureQueriesContext(connection) as queries:
                client.get(reverse(route))
            counts.append(len(queries))
        return counts

    assert after_another_fund() == after_another_fund()
