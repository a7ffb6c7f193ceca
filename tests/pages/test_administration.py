import re
from dataclasses import fields, replace
from datetime import time
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from funds.models import AccessRequest, Firm, Fund, TermsProposal, TermsVersion, User
from funds.rules.presets import PRESETS, Preset
from funds.rules.terms import Cutoff, Terms
from funds.rules.vocabulary import Kind, Role
from portal.administration.terms_forms import TermsForm
from tests.support.access import approve, both_parts, manager_admin, propose
from tests.support.routes import every_route


def url(name, *args):
    return reverse(f"administration:{name}", args=args)


def as_shown(form):
    """What a browser would send if nothing were touched."""
    values = {field.name: field.value() for field in form}
    return {
        name: value.strftime("%H:%M") if isinstance(value, time) else value
        for name, value in values.items()
        if value is not None and value is not False
    }


def approve_on_page(world, user, address):
    code = world.next_code(user)
    return world.client(user).post(address, {"step": "approve", "code": code}, follow=True)


@pytest.mark.parametrize("who", ["maker", "operator", "auditor"])
def test_these_pages_are_for_administrators_only(world, who):
    client = world.client(getattr(world, who))
    addresses = [address for name, address in every_route() if name.startswith("administration:")]
    assert {client.get(each).status_code for each in addresses} == {403}
    assert {client.post(each).status_code for each in addresses} == {403}


def test_a_managers_administrator_sees_nothing_of_other_firms(world):
    stranger = world.add_person("stranger", world.other_maker.firm, Role.ADMIN)
    client, request = world.client(stranger), propose(world)
    for address in (
        url("person", world.maker.pk),
        url("access_request", request.pk),
        url("fund", world.fund.code),
        url("propose_terms", world.fund.code),
    ):
        assert client.get(address).status_code == 404
    assert client.get(url("add_fund")).status_code == 403
    for name in ("home", "people", "invite", "firms", "funds"):
        assert not re.search("MGR|Newcomer|Reviewer|号基金", client.get(url(name)).text)
    client.post(url("firms"), {"kind": "manager", "code": "NEW", "name": "New"})
    assert not Firm.objects.filter(code="NEW").exists()


def test_an_invitation_is_proposed_approved_with_a_code_and_shown_in_two_parts(world):
    first, second = world.client(world.admin), world.client(world.admin2)
    typed = {"firm": "MGR", "role": "staff", "name": "林示例", "username": "Lin"}
    address = first.post(url("invite"), typed).url
    assert "For another administrator" in first.get(url("home")).text
    assert "Review and decide" in second.get(url("home")).text
    assert "different person" in approve_on_page(world, world.admin, address).text
    assert "Enter a one-time code" in second.post(address, {"step": "approve"}).text
    assert not User.objects.filter(username="lin").exists()

    approve_on_page(world, world.admin2, address)
    parts = both_parts(AccessRequest.objects.get())
    third = world.client(manager_admin(world))
    pages = [client.get(address).text for client in (first, second, third)]
    assert [parts["code"] in page for page in pages] == [True, False, False]
    assert [parts["key"] in page for page in pages] == [False, True, False]


def test_a_proposal_is_declined_with_a_reason_or_withdrawn(world):
    declined, withdrawn = (url("access_request", propose(world, n).pk) for n in ("one", "two"))
    second = world.client(world.admin2)
    assert second.post(declined, {"step": "decline"}).context["decision"].decline_form.errors
    page = second.post(declined, {"step": "decline", "reason": "Unknown to us"}, follow=True)
    assert "Unknown to us" in page.text
    world.client(world.admin).post(withdrawn, {"step": "withdraw"})
    late = second.post(withdrawn, {"step": "decline", "reason": "Typed too late"}).text
    assert "already been dealt with" in late
    assert "Typed too late" in late


def test_a_persons_page_proposes_what_gives_access_and_does_the_rest_at_once(world):
    client, pk, code = world.client(world.admin), world.auditor.pk, world.fund.code
    client.post(url("remove_fund", pk, code))
    client.post(url("assign_fund", pk), {"assign-fund": code})
    client.post(url("change_role", pk), {"role-role": "operator", "role-reason": "Moved"})
    client.post(url("reset", pk), {"reset-reason": "Lost phone"})
    client.post(url("change_contact", pk), {"contact-phone": "010-55550199"})
    client.post(url("deactivate", pk), {"deactivate-reason": "Left"})
    client.post(url("reactivate", pk), {"reactivate-reason": "Came back"})

    person = User.objects.get(pk=pk)
    assert (person.role, person.is_active, person.phone) == ("auditor", False, "010-55550199")
    assert not person.audited_funds.exists()
    assert len(client.get(url("person", pk)).context["pending"]) == 4


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("username", "maker"),
        ("username", "林"),
        ("name", "a\0b"),
        ("name", "名" * 61),
        ("email", "not an address"),
        ("role", "operator"),
        ("firm", "M\0"),
    ],
)
def test_a_refused_invitation_names_the_field_and_keeps_the_rest(world, field, value):
    typed = {"firm": "MGR", "role": "staff", "name": "Lin", "username": "lin", "phone": "5550123"}
    page = world.client(world.admin).post(url("invite"), typed | {field: value})
    assert list(page.context["form"].errors) == [field]
    assert "5550123" in page.text


def test_a_huge_id_is_not_found(world):
    assert world.client(world.admin).get(url("person", 10**30)).status_code == 404


def test_a_fund_takes_its_presets_rates_unless_it_has_its_own(world):
    client = world.client(world.admin)
    typed = {"manager": "MGR", "code": "f1", "name": "示例基金", "preset": "citic"}
    assert list(client.post(url("add_fund"), typed).context["form"].errors) == ["management_rate"]
    assert "from 0 to 10" in client.post(url("add_fund"), typed | {"management_rate": "120"}).text

    rates = {"management_rate": "０.８０%", "sales_service_rates": "a 0，C：0.4"}
    address = client.post(url("add_fund"), typed | rates).url
    assert Fund.objects.get(code="F1").terms == replace(
        PRESETS[Preset.CITIC],
        management_rate=Decimal("0.8"),
        sales_service_rates={"A": 0, "C": Decimal("0.4")},
    )
    account = {"number": "0011 2233", "name": "示例基金", "bank": "示例托管银行"}
    assert "00112233" in client.post(address, account, follow=True).text
    assert "already in use" in client.post(address, account).text


def test_the_home_page_names_the_next_step_until_there_is_none(world):
    def next_step():
        step = world.client(world.admin).get(url("home")).context["next_step"]
        return step and step.title

    assert next_step() == "The second administrator logs in"
    for person in (world.admin2, world.operator, world.reviewer, world.maker):
        world.authenticator(person)
    assert next_step() == "Invite two of the manager's staff"
    world.authenticator(world.checker)
    assert next_step() == "Add a fund"
    fund = world.add_fund(notice=False)
    assert next_step() == "The manager sends an authorization notice"
    world.give_notice(fund)
    assert next_step() is None


@pytest.mark.parametrize("preset", Preset)
def test_an_untouched_terms_form_changes_nothing(preset):
    version = TermsVersion(number=1, values=PRESETS[preset].to_json())
    form = TermsForm(version, as_shown(TermsForm(version)) | {"reason": "None"})
    assert form.errors == {}
    assert form.terms() == PRESETS[preset]


def test_every_term_is_on_the_form(world):
    page = world.client(world.admin).get(url("propose_terms", world.fund.code))
    inputs = set(re.findall(r'name="(\w+)"', page.text))
    assert set(page.context["form"].fields) <= inputs
    in_parts = {"working_hours", "kind_cutoffs", "portal_defaults"}
    assert {term.name for term in fields(Terms)} - inputs == in_parts


def test_the_other_side_reads_what_changes_in_sentences_and_approves(world):
    client, address = world.client(world.admin), url("propose_terms", world.fund.code)
    typed = as_shown(client.get(address).context["form"]) | {
        "same_day_cutoff": "14:30",
        "cutoff_fee": "16:00",
        "cutoff_fee_hours_before": "2",
        "reason": "Addendum 2",
    }
    for bad, field in [
        ({"same_day_cutoff": "23:00"}, "same_day_cutoff"),
        ({"break_from": ""}, "break_from"),
        ({"cutoff_fee": ""}, "cutoff_fee"),
        ({"lead_hours": "9" * 30}, "lead_hours"),
        ({"custody_rate": "1e9"}, "custody_rate"),
        ({"sales_service_rates": "A 1, A 2"}, "sales_service_rates"),
    ]:
        page = client.post(address, typed | bad)
        assert list(page.context["form"].errors) == [field]
        assert "Addendum 2" in page.text

    client.post(address, typed)
    theirs, proposal = manager_admin(world), url("terms_proposal", TermsProposal.objects.get().pk)
    assert proposal in world.client(theirs).get(url("home")).text
    page = approve_on_page(world, theirs, proposal)
    assert len(page.context["changes"]) == 2
    assert "must be received by 15:00" in page.text
    assert "must be received by 14:30" in page.text
    assert Fund.objects.get().terms.kind_cutoffs[Kind.FEE] == Cutoff(time(16), 2)


@pytest.mark.parametrize("name", ["home", "people", "firms", "funds"])
def test_a_list_costs_the_same_however_long_it_is(world, name):
    client = world.client(world.admin)

    def cost_after_adding(number):
        world.add_fund(cash="0", notice=False)
        propose(world, f"waiting{number}", firm=world.add_firm(f"M{number}"))
        approve(world, propose(world, f"invited{number}"))
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url(name)).status_code == 200
        return len(queries)

    assert cost_after_adding(1) == cost_after_adding(2)
