from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from common import wording
from common.bank_details import BankDetails
from funds.rules.presets import Preset
from funds.rules.vocabulary import Kind
from instructions.rules.findings import Check
from instructions.rules.states import BankOutcome
from instructions.services import declaring, holds
from instructions.services.drafting import as_attachment
from instructions.services.steps import only
from supervision.models import Consent, Deposit, Listing
from supervision.queries.entries import in_force_at
from supervision.rules.caps import DepositType
from supervision.rules.lists import ListKind, Party
from supervision.services import deciding, proposing
from tests.support.refusals import refused
from tests.support.supervision import (
    PARENT,
    enter_deposit,
    list_parties,
    place_deposit,
    valued_at,
)
from tests.support.valuations import agree_values
from tests.support.world import PAYEE, TODAY, at, codes, seen

TOMORROW = date(2026, 11, 17)
SMALL_BANK, BIG_BANK = "样本农商银行", "样本国有银行"


def accept(world, instruction):
    return only(holds.accept(actor=world.operator, seen=[seen(instruction)], reason="已核实"))


def says(instruction, check):
    result = instruction.results[check]
    return wording.sentence(result.key, result.figures)


def trade(world, **changes):
    ticket = (as_attachment(world.specimen),)
    return world.judged(kind=Kind.INTERBANK, attachments=ticket, **changes)


@pytest.fixture
def capped(world):
    """Of 100 million: 30 in fixed terms, 20 at a bank with a licence and 5 at one without."""
    world.fund = world.add_fund(Preset.CMB)
    list_parties(world)
    banks = ListKind.DEPOSIT_BANK
    list_parties(world, Party(banks, SMALL_BANK), Party(banks, BIG_BANK, licensed=True))
    with valued_at():
        yield world


def test_a_check_that_lacks_its_data_says_so_and_an_operator_may_accept_it(world):
    world.fund = world.add_fund(Preset.CMB)
    lacking = {
        Kind.INTERBANK: [Check.COUNTERPARTY, Check.RELATED_PARTY],
        Kind.DEPOSIT: [Check.DEPOSIT_BANK, Check.DEPOSIT_CAP, Check.RELATED_PARTY],
        Kind.IPO: [Check.IPO_ASSETS, Check.RELATED_PARTY],
    }
    for kind, checks in lacking.items():
        held = world.judged(kind=kind)
        missing = [r.finding.check for r in held.reasons if r.finding.code == "missing_data"]
        assert missing == checks
        assert ("no_deal_ticket" in codes(held)) == (kind is Kind.INTERBANK)
        assert accept(world, held).state == "verified"

    ordinary = world.judged()
    assert ordinary.state == "verified"
    assert "no list has ever been confirmed" in says(ordinary, Check.RELATED_PARTY)


def test_a_name_off_its_list_blocks_until_the_custodian_confirms_it(world):
    list_parties(world)
    held = trade(world, counterparty="样本（上海）银行")
    deposit = world.judged(kind=Kind.DEPOSIT, counterparty=SMALL_BANK)
    assert (codes(held), codes(deposit)) == (["counterparty_off_list"], ["deposit_bank_off_list"])
    with refused("cannot_accept"):
        accept(world, held)

    party = Party(ListKind.COUNTERPARTY, "样本(上海) 银行")
    proposal = {"actor": world.maker, "fund_codes": [world.fund.code], "parties": [party]}
    (proposed,) = proposing.propose_names(**proposal)
    with refused("already_exists"):
        proposing.propose_names(**proposal)
    with refused("wrong_role"):
        deciding.confirm(Listing, actor=world.checker, ids=[proposed.pk])
    assert world.after_work(held).state == "held"

    deciding.confirm(Listing, actor=world.operator, ids=[proposed.pk])
    assert (world.after_work(held).state, world.after_work(deposit).state) == ("verified", "held")


def test_where_the_terms_make_it_a_reminder_an_operator_may_accept_it(capped):
    reminded = trade(capped, counterparty="名单外证券")
    blocked = capped.judged(kind=Kind.DEPOSIT, counterparty="名单外银行")

    assert codes(reminded) == ["counterparty_off_list"]
    assert accept(capped, reminded).state == "verified"
    with refused("cannot_accept"):
        accept(capped, blocked)


def test_a_trade_struck_before_its_counterparty_was_removed_still_settles(world):
    listing = list_parties(world)[0]
    world.move_to("2026-11-17 09:30")
    already_in, undated = trade(world, trade_date=TOMORROW), trade(world)
    world.move_to("2026-11-17 10:00")
    deciding.remove(Listing, actor=world.operator, entry_id=listing.pk, reason="评级下调")

    assert world.after_work(already_in).state == "verified"
    assert codes(world.after_work(undated)) == ["missing_data"]
    world.move_to("2026-11-18 09:30")
    assert [codes(trade(world, trade_date=date(2026, 11, day))) for day in (13, 16, 17, 18)] == [
        ["counterparty_off_list"],
        [],
        ["missing_data"],
        ["counterparty_off_list"],
    ]
    rows = Listing.objects.filter(pk=listing.pk)
    instants = ("09:29:59", "09:30", "2026-11-17 09:59:59", "2026-11-17 10:00")
    assert [in_force_at(rows, at(each)).count() for each in instants] == [0, 1, 1, 0]


def test_exactly_at_a_cap_passes_and_two_deposits_cannot_take_the_same_room(capped):
    world = capped
    place_deposit(world, "12000000.00")
    first = world.received("8000000.00", kind=Kind.DEPOSIT)
    second = world.received("0.01", kind=Kind.DEPOSIT)

    assert world.after_work(first).state == "verified"
    second = world.after_work(second)
    assert codes(second) == ["deposit_over_cap"]
    assert says(second, Check.DEPOSIT_CAP) == (
        "0.01 too much for net assets of 100,000,000.00 at 2026-11-15: deposits at "
        "示例证券有限公司 would be 20,000,000.01 (8,000,000.00 of it in other unpaid "
        "instructions) against 20,000,000.00, or 20%."
    )
    with refused("cannot_accept"):
        accept(world, second)
    holds.reject(actor=world.operator, seen=[seen(first)], reason="不再存放")
    assert world.after_work(second).state == "verified"


def test_each_type_of_deposit_counts_toward_its_own_caps(capped):
    world = capped
    place_deposit(world, "20000000.00", name=BIG_BANK)
    place_deposit(world, "10000000.00", maturity_date=TOMORROW)
    place_deposit(world, "4000000.00", name=SMALL_BANK, deposit_type=DepositType.CERTIFICATE)

    def over(amount, **changes):
        judged = world.judged(amount, kind=Kind.DEPOSIT, **changes)
        caps = [each for reason in judged.reasons for each in reason.figures["caps"]]
        return [each["key"] for each in caps]

    early = {"deposit_type": "withdrawable"}
    assert over("1.00") == ["cap/fixed_term"]
    assert over("2.00", counterparty=BIG_BANK) == ["cap/bank", "cap/fixed_term"]
    assert over("3.00", **early) == []
    assert over("4.00", deposit_type="certificate") == []
    assert over("1000000.01", counterparty=SMALL_BANK, **early) == ["cap/bank"]
    assert over("1000000.00", counterparty=SMALL_BANK, **early) == []
    assert over("10000000.00", payment_date=TOMORROW) == []  # the day on which as much matures


def test_a_deposit_counts_once_from_paying_until_the_bank_sends_it_back(capped):
    world, small = capped, {"kind": Kind.DEPOSIT, "counterparty": SMALL_BANK}
    executed = world.executed("2000000.00", maturity_date=date(2027, 2, 16), **small)
    paying = world.paying("3000000.00", **small)
    held = world.judged("5.00", **small)
    placed = world.fund.deposits.get()
    assert (placed.name, placed.amount, placed.reference) == (SMALL_BANK, 2000000, executed.number)
    assert (placed.standing, placed.maturity_date) == ("in_force", date(2027, 2, 16))

    def declare(instruction, outcome):
        stated = {"outcome": outcome, "evidence": "回单", "bank_reference": "R1"}
        declaring.declare(actor=world.operator, seen=seen(instruction), **stated)
        pk = instruction.declarations.get().pk
        declaring.approve(actor=world.reviewer, seen=seen(instruction), declaration_id=pk)

    for _moment in ("while paying", "once paid"):
        assert world.after_work(held).reasons[0].figures["excess_amount"] == "5.00"
        if world.fund.deposits.count() == 1:
            declare(paying, BankOutcome.PAID)
    assert not world.fund.review_requests.exists()
    declare(executed, BankOutcome.RETURNED)
    assert world.after_work(held).state == "verified"
    assert Deposit.objects.get(pk=placed.pk).standing == "removed"


def test_entering_or_ending_a_deposit_takes_two_people(capped):
    world = capped
    deposit = enter_deposit(world, "20000000.00")
    with refused("already_exists"):
        enter_deposit(world, "20000000.00")
    with refused("invalid_date"):
        enter_deposit(world, "1.00", placed_date=TOMORROW)
    with refused("same_person"):
        deciding.confirm(Deposit, actor=world.operator, ids=[deposit.pk])
    waiting = world.judged(kind=Kind.DEPOSIT)
    deciding.confirm(Deposit, actor=world.reviewer, ids=[deposit.pk])
    assert codes(world.after_work(waiting)) == ["deposit_over_cap"]

    deciding.remove(Deposit, actor=world.operator, entry_id=deposit.pk, reason="提前支取")
    with refused("same_person"):
        deciding.confirm_removal(Deposit, actor=world.operator, entry_id=deposit.pk)
    assert world.after_work(waiting).state == "held"
    deciding.confirm_removal(Deposit, actor=world.reviewer, entry_id=deposit.pk)
    assert world.after_work(waiting).state == "verified"


def test_an_ipo_payment_may_not_exceed_total_assets(world):
    list_parties(world)
    with valued_at(net="900.00", total="1000.00"):
        level, above = (world.judged(each, kind=Kind.IPO) for each in ("1000.00", "1000.01"))

    assert (level.state, codes(above)) == ("verified", ["ipo_above_total_assets"])
    assert "1,000.01 is 0.01 above total assets of 1,000.00" in says(above, Check.IPO_ASSETS)


def test_a_consent_covers_a_related_party_up_to_its_amount_and_its_day(world):
    list_parties(world)
    parent = BankDetails(**vars(PAYEE) | {"payee_name": PARENT})
    world.register_payee(parent)
    first = world.judged("600.00", payee=parent)
    assert codes(first) == codes(world.judged("5000.00", counterparty=PARENT)) == ["no_consent"]
    assert world.judged(payee=parent, kind=Kind.REDEMPTION).state == "verified"

    asked = {"fund_code": world.fund.code, "amount": Decimal(1000), "last_date": TODAY}
    with refused("not_a_related_party"):
        proposing.ask_consent(actor=world.maker, name="无关公司", purpose="认购", **asked)
    consent = proposing.ask_consent(actor=world.maker, name=PARENT, purpose="认购", **asked)
    assert world.after_work(first).state == "held"
    deciding.confirm(Consent, actor=world.operator, ids=[consent.pk])

    assert world.after_work(first).state == "verified"
    assert world.judged("400.01", payee=parent).reasons[0].figures["left_amount"] == "400.00"
    assert codes(world.judged("1.00", payee=parent, payment_date=TOMORROW)) == ["no_consent"]
    assert world.executed("400.00", payee=parent).state == "executed"
    assert codes(world.judged("0.01", payee=parent)) == ["no_consent"]
    deciding.remove(Consent, actor=world.operator, entry_id=consent.pk, reason="价格不公允")
    assert codes(world.after_work(first)) == ["no_consent"]


def test_a_related_party_holds_once_declared_and_only_both_sides_can_remove_it(world):
    payment, party = world.judged(), Party(ListKind.RELATED_PARTY, PAYEE.payee_name)
    codes_ = [world.fund.code]
    (listing,) = proposing.propose_names(actor=world.maker, fund_codes=codes_, parties=[party])
    assert codes(world.after_work(payment)) == ["no_consent"]
    deciding.confirm(Listing, actor=world.operator, ids=[listing.pk])

    removal = {"entry_id": listing.pk, "reason": "股权已转让"}
    with refused("wrong_role"):
        deciding.remove(Listing, actor=world.operator, **removal)
    deciding.remove(Listing, actor=world.maker, **removal)
    deciding.keep(Listing, actor=world.operator, **removal)
    with refused("wrong_state"):
        deciding.confirm_removal(Listing, actor=world.operator, entry_id=listing.pk)
    deciding.remove(Listing, actor=world.maker, **removal)
    assert codes(world.after_work(payment)) == ["no_consent"]

    deciding.confirm_removal(Listing, actor=world.operator, entry_id=listing.pk)
    assert world.after_work(payment).state == "verified"


def test_a_longer_list_costs_no_more_queries(world):
    def cost(names):
        with CaptureQueriesContext(connection) as queries:
            list_parties(world, *(Party(ListKind.COUNTERPARTY, f"机构{n}") for n in names))
        return len(queries)

    list_parties(world)
    assert cost(range(2)) == cost(range(2, 60))


def test_the_particulars_are_signed_and_leave_other_digests_alone(world):
    plain = world.content("1.00", kind=Kind.DEPOSIT)
    assert not {"counterparty", "trade_date", "deposit_type", "maturity_date"} & set(plain.record)
    assert replace(plain, maturity_date=TOMORROW).record["maturity_date"] == TOMORROW
    for changes, code in [
        ({"maturity_date": TODAY}, "invalid_date"),
        ({"trade_date": TODAY}, "not_for_this_kind"),
        ({"kind": Kind.INTERBANK, "trade_date": TOMORROW}, "invalid_date"),
    ]:
        with refused(code):
            replace(plain, **changes).check()


@pytest.mark.parametrize(("day", "found"), [("2026-11-02", []), ("2026-10-30", ["missing_data"])])
def test_nothing_is_measured_against_a_valuation_that_is_out_of_date(world, day, found):
    list_parties(world)
    agree_values(world, {day: "100000000.00"})
    assert codes(world.judged(kind=Kind.IPO)) == found
