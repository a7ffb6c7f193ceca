from dataclasses import replace
from datetime import date, time
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from common import clock, paging
from funds.rules.terms import Cutoff
from ledger.models import CashRequest
from ledger.rules import RequestKind
from ledger.services import requests
from portal.templatetags.fund_tabs import TABS
from supervision import services as register
from supervision.queries import register_of
from tests.support.world import PAYEE, STRANGER

OWN_TABS = ["fund", "fund_ledger", "fund_cash", "fund_payees", "fund_terms"]


def url(route, world, *args):
    return reverse(route, args=[world.fund.code, *args])


def movement(world, **changes):
    account = world.fund.accounts.get().number
    usual = {"kind": "receipt", "account": account, "amount": "1,200.50", "reference": "R1"}
    return usual | {"request_key": "k1"} | changes


def entered(world, kind="receipt", amount="5.00", reference="R1"):
    return requests.enter(
        actor=world.operator,
        fund_code=world.fund.code,
        kind=RequestKind(kind),
        amount=Decimal(amount),
        reference=reference,
    )


def pending():
    return CashRequest.objects.filter(state="pending")


def test_every_role_reads_every_tab_of_its_own_funds(world):
    for user in (world.maker, world.operator, world.auditor, world.admin):
        client = world.client(user)
        for route in OWN_TABS:
            address = url(route, world)
            assertContains(client.get(address), f'<a href="{address}" aria-current="page">')


def test_another_firm_finds_no_trace_of_the_fund(world):
    cash, payee = entered(world), register_of(world.fund).get()
    client = world.client(world.other_maker)
    steps = [("enter_cash",), ("approve_cash", cash.pk), ("decline_cash", cash.pk)]
    steps += [("propose_payee",), ("confirm_payee", payee.pk), ("remove_payee", payee.pk)]

    assertNotContains(client.get(reverse("fund_list")), world.fund.code)
    assert {client.get(url(route, world)).status_code for route, _ in TABS} == {404}
    assert {client.post(url(route, world, *args)).status_code for route, *args in steps} == {404}


def test_the_list_and_the_overview_warn_of_a_coming_shortfall(world):
    world.judged("50000000.01", payment_date=date(2026, 11, 18))
    client = world.client(world.maker)

    assertContains(client.get(reverse("fund_list")), "Short by 0.01 on 11-18")
    overview = client.get(url("fund", world))
    assertContains(overview, "short by 0.01 on 2026-11-18")
    assertContains(overview, '<rect class="bad"', count=8)


def test_the_list_is_searched_by_code_or_name(world):
    wanted, other = world.add_fund(), world.add_fund()

    page = world.client(world.operator).get(reverse("fund_list"), {"q": wanted.code.lower()})

    assertContains(page, wanted.name)
    assertNotContains(page, other.name)


def test_the_ledger_links_a_payment_to_its_instruction_and_can_be_narrowed(world):
    link = reverse("instructions:detail", args=[world.executed("80").pk])
    client, address = world.client(world.maker), url("fund_ledger", world)

    assertContains(client.get(address, {"since": "2026-11-16", "until": "2026-11-16"}), link)
    assertNotContains(client.get(address, {"kind": "opening"}), link)
    assertContains(client.get(address, {"until": "2026-11-15"}), "No entry matches")
    assertContains(client.get(address, {"until": "9999-12-31"}), "between 2000 and 2099")


@pytest.mark.parametrize("route", ["fund_ledger", "fund_cash", "fund_payees"])
def test_paging_shows_each_row_once(world, monkeypatch, route):
    monkeypatch.setattr(paging, "PAGE_SIZE", 2)
    for n in range(2):
        world.move_cash("1")
        world.register_payee(replace(PAYEE, payee_account=str(n)))
    client = world.client(world.operator)

    first = client.get(url(route, world)).context["page"]
    second = client.get(url(route, world), {"before": first.next_cursor}).context["page"]

    assert (len(first.rows), len(second.rows), second.next_cursor) == (2, 1, None)
    assert second.rows[0] not in first.rows


def test_cash_moves_once_however_often_the_buttons_are_clicked(world):
    operator, reviewer = world.client(world.operator), world.client(world.reviewer)
    for _ in range(2):
        assert operator.post(url("enter_cash", world), movement(world)).status_code == 302
    approval = url("approve_cash", world, pending().get().pk)

    assertContains(operator.post(approval), "A different person must take this one")
    assert reviewer.post(approval).status_code == 302
    assertContains(reviewer.post(approval), "already been dealt with")
    assert world.balance().book == Decimal("50001200.50")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"amount": "1.005"}, "at most two decimals"),
        ({"reference": "R\0"}, "U+0000"),
        ({"reference": "R" * 36}, "At most 35 characters"),
        ({"account": "999"}, "Select a valid choice"),
        ({"request_key": ""}, "out of date"),
    ],
)
def test_a_bad_movement_is_explained_and_keeps_what_was_typed(world, changes, message):
    data = movement(world, note="<b>利息</b>", **changes)

    page = world.client(world.operator).post(url("enter_cash", world), data)

    assertContains(page, message)
    assertContains(page, "&lt;b&gt;利息")
    assert not pending()


def test_a_form_reused_for_another_movement_is_refused_once_and_then_works(world):
    client, address = world.client(world.operator), url("enter_cash", world)
    client.post(address, movement(world))

    page = client.post(address, movement(world, amount="7"))
    assertContains(page, "Nothing new was created")
    key = page.context["form"]["request_key"].value()
    client.post(address, movement(world, amount="7", request_key=key))

    assert pending().count() == 2


def test_a_repeat_is_approved_only_with_a_tick(world):
    requests.approve(actor=world.reviewer, request_id=entered(world).pk)
    repeat, client = entered(world), world.client(world.reviewer)
    address = url("approve_cash", world, repeat.pk)

    assertContains(client.get(url("fund_cash", world)), "This may be a repeat")
    assertContains(client.post(address), "then tick the box")
    assert pending().count() == 1
    client.post(address, {f"{repeat.pk}-not_a_repeat": "on"})
    assert not pending()


def test_a_freeze_beyond_the_balance_says_by_how_much(world):
    freeze = entered(world, "freeze", "50000000.01")

    page = world.client(world.reviewer).post(url("approve_cash", world, freeze.pk))

    assertContains(page, "short by 0.01")


def test_a_reason_survives_when_another_operator_decided_first(world):
    cash = entered(world)
    requests.approve(actor=world.reviewer, request_id=cash.pk)

    address, data = url("decline_cash", world, cash.pk), {f"{cash.pk}-reason": "Wrong fund"}
    page = world.client(world.operator).post(address, data)

    assertContains(page, "already been dealt with")
    assertContains(page, "Wrong fund")


def test_a_manager_sees_charges_but_not_the_custodians_work_in_hand(world):
    requests.approve(actor=world.reviewer, request_id=entered(world, "charge", reference="FEE").pk)
    entered(world, reference="WAITING")
    slip = entered(world, reference="SLIP")
    declining = url("decline_cash", world, slip.pk)
    world.client(world.operator).post(declining, {f"{slip.pk}-reason": "Typo"})
    client = world.client(world.maker)

    page = client.get(url("fund_cash", world))

    assert [each in page.text for each in ("FEE", "WAITING", "SLIP")] == [True, False, False]
    assert client.post(declining).status_code == 404
    assertContains(world.client(world.auditor).get(url("fund_cash", world)), "Typo")


def test_only_operators_move_cash_and_confirm_payees(world):
    cash = entered(world)
    payee = register.propose_payee(actor=world.maker, fund_code=world.fund.code, details=STRANGER)

    for user in (world.maker, world.auditor, world.admin):
        client = world.client(user)
        assertContains(client.post(url("enter_cash", world), movement(world)), "another role")
        client.post(url("approve_cash", world, cash.pk))
        confirming = client.post(url("confirm_payee", world, payee.pk), follow=True)
        assertContains(confirming, "another role")

    assert (list(pending()), register_of(world.fund).count()) == ([cash], 1)


def test_a_payee_is_proposed_confirmed_and_removed(world):
    maker, operator = world.client(world.maker), world.client(world.operator)
    maker.post(url("propose_payee", world), vars(STRANGER))
    assertContains(maker.post(url("propose_payee", world), vars(STRANGER)), "already on the")
    payee = world.fund.payees.get(confirmed_at=None)

    assertContains(operator.get(reverse("fund_list")), "Payees to confirm: 1")
    operator.post(url("confirm_payee", world, payee.pk))
    found = maker.get(url("fund_payees", world), {"q": "9988 7766"}).context["page"]
    assert found.rows == [payee]

    maker.post(url("remove_payee", world, payee.pk))
    assertContains(maker.post(url("remove_payee", world, payee.pk), follow=True), "dealt with")
    assert payee not in register_of(world.fund)


def test_the_custodian_is_warned_of_a_doubtful_code_and_a_changed_account(world):
    data = vars(replace(PAYEE, payee_account="1", payee_bank_code="102100099990"))
    maker, address = world.client(world.maker), url("propose_payee", world)

    assertContains(maker.post(address, data), "I have checked this CNAPS code")
    maker.post(address, data | {"bank_code_checked": "on"})

    page = world.client(world.operator).get(url("fund_payees", world))
    assertContains(page, "fails its check digit")
    assertContains(page, "registered with other bank details")


def test_earlier_terms_stay_readable_and_a_version_shows_what_it_changed(world):
    values = replace(world.fund.terms, same_day_cutoff=Cutoff(time(14, 30))).to_json()
    world.fund.terms_versions.create(
        number=2, preset="standard", values=values, effective_at=clock.now()
    )
    client = world.client(world.maker)

    current, first = (client.get(url("fund_terms", world, *n)) for n in ([], [1]))

    assertContains(current, "<del>An instruction must be received by 15:00")
    assertContains(current, "Working days are exchange trading days.<abbr")
    assertContains(first, "This version was replaced")
    assertNotContains(first, "14:30 on its")
    assert client.get(url("fund_terms", world, 10**30)).status_code == 404


def test_more_rows_take_no_more_queries(world):
    client = world.client(world.operator)
    addresses = [reverse("fund_list"), *(url(route, world) for route in OWN_TABS)]

    def grow(n):
        world.add_fund(notice=False)
        world.executed()
        world.move_cash("1")
        entered(world)
        world.register_payee(replace(PAYEE, payee_account=f"1{n}"))
        details = replace(PAYEE, payee_account=f"2{n}")
        register.propose_payee(actor=world.maker, fund_code=world.fund.code, details=details)

    def queries_for(address):
        with CaptureQueriesContext(connection) as queries:
            client.get(address)
        return len(queries)

    grow(1)
    before = [queries_for(address) for address in addresses]
    grow(2)

    assert [queries_for(address) for address in addresses] == before


def test_switching_fund_keeps_the_tab_also_through_a_search(world):
    other, operator = world.add_fund(notice=False), world.client(world.operator)

    inner_page = operator.get(url("accounting:registrar_figures", world))
    assertContains(inner_page, 'href="/funds/?tab=accounting:settlement"')
    found = operator.get("/funds/", {"tab": "accounting:settlement", "q": other.code})
    assertContains(found, f'href="/funds/{other.code}/settlement/" data-row-link')
    assertContains(found, 'name="tab" value="accounting:settlement"')
    no_tab = operator.get("/funds/", {"tab": "enter_cash"})
    assertContains(no_tab, f'href="/funds/{other.code}/" data-row-link')


def test_the_overview_leads_each_role_on_to_the_funds_instructions(world):
    new = f"/instructions/new/?fund={world.fund.code}"
    listed = f"/instructions/?fund={world.fund.code}"
    offered = {world.maker: [new, listed], world.operator: [listed], world.admin: []}

    for user, links in offered.items():
        client = world.client(user)
        page = client.get(url("fund", world)).text
        assert [link for link in (new, listed) if link in page] == links
        for link in links:
            assertContains(client.get(link), f'value="{world.fund.code}" selected')
