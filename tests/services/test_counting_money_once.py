"""Money that a statement shows is booked once, paid once, and told to its own fund alone."""

from datetime import date
from decimal import Decimal

import pytest

from accounting.services import valuations
from audit.models import Event
from banking.queries import reconciliation as queries
from banking.reconciliation_actions import STATEMENT_IMPORTED
from banking.services import breaks, days, statements
from common.refusals import REQUIRED
from funds.rules.presets import Preset
from funds.services import setup
from funds.services.work import Attempt
from instructions.rules.states import BankOutcome
from instructions.services import declaring
from ledger.services import accounts, requests
from tests.support.refusals import refused
from tests.support.statements import (
    bank_lines,
    camt053,
    day_of,
    debit_for,
    import_file,
    import_lines,
    line,
    mt940,
    open_breaks,
    table,
)
from tests.support.valuations import agree_values, figures
from tests.support.world import PAYEE, TODAY, seen

FRIDAY, TUESDAY, WEDNESDAY = date(2026, 11, 13), date(2026, 11, 17), date(2026, 11, 18)


def declare(world, instruction, outcome):
    declaring.declare(
        actor=world.operator,
        seen=seen(instruction),
        outcome=BankOutcome(outcome),
        evidence="银行回单",
        bank_reference="B1",
    )


def approve_declaration(world, instruction):
    waiting = instruction.declarations.get(approved=None)
    return declaring.approve(
        actor=world.reviewer, seen=seen(instruction), declaration_id=waiting.pk
    )


def proposals():
    return [each.proposal for each in bank_lines()]


def refusals_in(fund):
    return Event.objects.filter(chain__key=fund.audit_key, data__has_key="attempt")


@pytest.fixture
def foreign_fund(world):
    assert world.fund
    fund = setup.add_fund(
        actor=world.admin,
        manager=world.other_maker.firm,
        code="OTHER1",
        name="另一家的基金",
        preset=Preset.STANDARD,
    )
    accounts.open_account(
        actor=world.admin, fund_code=fund.code, number="2200", name=fund.name, bank="示例银行"
    )
    return fund


@pytest.mark.parametrize("opening", [0, 49_000_000])
@pytest.mark.parametrize("when", [FRIDAY, TODAY])
def test_what_the_opening_balance_holds_is_not_proposed_again(world, opening, when):
    assert world.fund
    world.move_to("2026-11-17 18:00")
    held = [
        line(50_000_000 - opening - 150_000, when),
        line("150025.00", when),
        line("-25.00", when, description="手续费"),
    ]
    import_lines(world, *held, line("7.00", TODAY), line("9.00", TUESDAY), opening=opening)
    assert proposals() == ["", "", "", "", "receipt"]

    difference = queries.breaks(world.operator).exclude(origin="bank").get()
    others = [each.pk for each in bank_lines()[:3]]
    breaks.match(actor=world.operator, item_id=difference.pk, others=others, reason="期初已含")
    assert proposals() == ["", "", "", "receipt", "receipt"]


def test_a_payment_that_the_statement_shows_cannot_be_declared_failed(world):
    early, bare, first, second = (world.paying() for _ in range(4))
    declare(world, early, "failed")
    import_lines(
        world,
        debit_for(early),
        line(-bare.amount, counterparty_account=PAYEE.payee_account),
        line(-first.amount - second.amount),
    )
    # The simulated bank writes no batches.
    batch = bank_lines()[-1]
    batch.parts = [(each.number, str(-each.amount)) for each in (first, second)]
    batch.save()

    with refused("already_debited"):
        approve_declaration(world, early)
    for instruction in (bare, first, second):
        with refused("already_debited"):
            declare(world, instruction, "failed")
    declare(world, bare, "paid")
    assert approve_declaration(world, bare).state == "executed"


def test_a_charge_for_a_payment_is_no_proof_that_it_was_paid(world):
    instruction = world.paying()
    import_lines(world, debit_for(instruction, amount="-25.00", description="手续费"))

    declare(world, instruction, "failed")
    assert approve_declaration(world, instruction).state == "rejected"


def test_an_explanation_lapses_when_its_break_becomes_another(world):
    instruction = world.paying("800.00")
    back = debit_for(instruction, amount="800.00", reversal=True)
    import_lines(world, debit_for(instruction), back)
    for each in bank_lines():
        breaks.explain(actor=world.operator, item_id=each.pk, reason="明日登记")
    for person in (world.operator, world.checker):
        days.sign_off(actor=person, day_id=day_of().pk, digest=day_of().digest)
    alarms = Event.objects.filter(action="reconciliation.breaks_found")
    raised = alarms.count()

    declare(world, instruction, "failed")  # which the reversal allows
    approve_declaration(world, instruction)

    assert open_breaks(world) == [("not_in_books", "-800.00", "")]
    assert [each.explanation for each in bank_lines()] == ["", "明日登记"]
    assert (day_of().standing, alarms.count()) == ("reopened", raised + 1)


@pytest.mark.parametrize("mark", [b"M", b"F"])
def test_a_files_pages_follow_each_other_even_where_a_balance_repeats(world, mark):
    first = mt940(world.fund, line(500), line(-200), line(200), opening=1000)
    second = mt940(world.fund, line(-200), opening=1500)
    pages = [first.replace(b":62F", b":62" + mark), second.replace(b":60F", b":60" + mark)]

    import_file(world, b"\r\n".join(pages))

    assert [each.amount for each in bank_lines()] == [500, -200, 200, -200]


@pytest.mark.parametrize(("mark", "count"), [(b"M", 4), (b"F", 2)])
def test_lines_that_net_to_nothing_count_twice_only_on_a_continuation_page(world, mark, count):
    page = mt940(world.fund, line(5), line(-5))

    import_file(world, page + b"\r\n" + page.replace(b":60F", b":60" + mark))

    assert len(bank_lines()) == count


def test_a_part_that_fits_the_day_in_two_ways_is_refused_until_the_whole_comes(world):
    morning = [line(500), line(-200), line(200)]
    import_lines(world, *morning, opening=1000)

    with refused("statement_ambiguous"):
        import_lines(world, line(-200), opening=1500)
    import_lines(world, *morning, line(-200), opening=1000)

    assert day_of().bank_closing == 1300


def test_yesterdays_close_tells_which_of_two_parts_came_first(world):
    import_lines(world, line(100, FRIDAY), opening=900)
    import_lines(world, line(-5), opening=1000)
    import_lines(world, line(5), opening=995)

    assert [each.amount for each in bank_lines()] == [100, -5, 5]


@pytest.mark.parametrize("value_date", [FRIDAY, date(2026, 11, 20)])
def test_a_line_valued_outside_its_statement_belongs_to_the_closing_day(world, value_date):
    assert world.fund
    world.move_to("2026-11-18 18:00")
    import_lines(world, line(1, FRIDAY), line(2, TODAY), line(3, TUESDAY), opening=0)
    period = {"opening_date": WEDNESDAY, "closing_date": WEDNESDAY}

    import_file(world, mt940(world.fund, line(4, value_date), opening=6, **period))

    assert (bank_lines()[-1].date, day_of().bank_closing) == (WEDNESDAY, 10)


def test_a_refused_file_leaves_its_figures_only_in_the_fund_concerned(world, foreign_fund):
    import_file(world, camt053(foreign_fund, line(777), opening=0))
    both = [mt940(world.fund, line(1)), mt940(foreign_fund, line(888), opening=0)]

    with refused("statement_conflict"):
        import_file(world, b"\r\n".join(both))

    assert (refusals_in(world.fund).count(), refusals_in(foreign_fund).count()) == (0, 1)


def test_a_table_that_names_no_account_goes_into_one_account_only(world, foreign_fund):
    content, own = table(world.fund, line(100)), world.fund.accounts.get().number
    (slip,) = import_file(world, content, account="2200").statements

    with refused("statement_account") as caught:
        import_file(world, content, account=own)
    assert caught.value.figures["account"] == "2200"
    assert not refusals_in(world.fund).exists()

    statements.withdraw(actor=world.operator, statement_id=slip.pk, reason="账户有误")
    assert import_file(world, content, account=own).statements[0].new_count == 1


def test_a_table_of_a_quiet_day_may_be_the_same_for_two_accounts(world, foreign_fund):
    content = "期初余额,0.00\n期末余额,0.00\n交易日期,借方发生额,贷方发生额,余额".encode()

    for number in ("2200", world.fund.accounts.get().number):
        assert not import_file(world, content, account=number, date=TODAY).is_repeat


def test_a_proposal_is_doubted_once_the_same_amount_has_been_posted_meanwhile(world):
    instruction = world.executed("800.00")
    import_lines(world, debit_for(instruction), line("800.00"))
    entered = breaks.enter_proposal(actor=world.operator, item_id=bank_lines()[1].pk)
    declare(world, instruction, "returned")
    approve_declaration(world, instruction)

    with refused("suspected_duplicate"):
        requests.approve(actor=world.reviewer, request_id=entered.request_id)
    client, address = world.client(world.reviewer), f"/funds/{world.fund.code}/cash/"
    assert "since this was entered" in client.get(address).text
    assert client.post(f"{address}{entered.request_id}/approve/").status_code == 200
    assert world.balance().book == 50_000_000

    requests.approve(actor=world.reviewer, request_id=entered.request_id, is_separate=True)
    assert world.balance().book == 50_000_800


def test_a_proposal_is_doubted_once_an_opening_balance_may_hold_it(world, foreign_fund):
    import_file(world, camt053(foreign_fund, line(300), opening=700))
    entered = breaks.enter_proposal(actor=world.operator, item_id=bank_lines()[0].pk)
    world.move_cash("1000.00", foreign_fund, "opening")

    with refused("suspected_duplicate"):
        requests.approve(actor=world.reviewer, request_id=entered.request_id)


def test_twin_lines_of_a_statement_raise_no_doubt_about_each_other(world):
    import_lines(world, line("900.00"), line("900.00"))
    entered = [breaks.enter_proposal(actor=world.operator, item_id=e.pk) for e in bank_lines()]

    for each in entered:
        requests.approve(actor=world.reviewer, request_id=each.request_id)

    assert world.balance().book == Decimal("50001800.00")


def test_a_refused_valuation_is_noted_only_in_its_own_fund(world):
    other = world.add_fund()
    agree_values(world, {FRIDAY: "1000.00"})
    given = {fund.code: [figures(FRIDAY, "2000.00")] for fund in (world.fund, other)}

    with refused("correction_needs_reason"):
        valuations.enter(actor=world.operator, figures=given)

    assert (refusals_in(world.fund).count(), refusals_in(other).count()) == (1, 0)


def test_a_refusal_that_spans_firms_is_noted_in_neither_firms_trail(world, foreign_fund):
    with refused("required"), Attempt(world.operator, STATEMENT_IMPORTED) as attempt:
        attempt.lock_all([world.fund.pk, foreign_fund.pk])
        raise REQUIRED()

    assert not refusals_in(world.fund).exists()
    assert not refusals_in(foreign_fund).exists()
    assert Event.objects.filter(data__attempt=STATEMENT_IMPORTED.code).count() == 1
