from datetime import date
from decimal import Decimal

from django.core.files.storage import default_storage

from banking.models import Coverage, Day, Item, Statement
from banking.services import breaks, statements
from tests.support.refusals import refused
from tests.support.statements import (
    bank_lines,
    camt053,
    day_of,
    import_file,
    import_lines,
    line,
    mt940,
    open_breaks,
    table,
)
from tests.support.world import TODAY

TUESDAY, WEDNESDAY = date(2026, 11, 17), date(2026, 11, 18)


def test_a_statement_must_be_the_accounts_own_and_add_up(world):
    fund, one = world.fund, line("100.00")
    for code, content, given in [
        ("statement_account", camt053(fund, one, account="999"), {}),
        ("statement_account", camt053(fund, one), {"account": "999"}),
        ("statement_account", table(fund, one), {}),
        ("statement_currency", camt053(fund, one, currency="USD"), {}),
        ("statement_date", camt053(fund, line("1.00", TUESDAY)), {}),
        ("statement_amount", camt053(fund, line("1.005")), {}),
        ("statement_too_long", camt053(fund, one, line("1.00", date(2020, 1, 1))), {}),
        ("statement_unbalanced", camt053(fund, one, closing=Decimal("50000099.00")), {}),
    ]:
        with refused(code) as caught:
            import_file(world, content, **given)

    assert caught.value.figures["amount"] == "1.00"
    with refused("wrong_role"):
        statements.import_file(actor=world.maker, name="s.xml", content=camt053(fund, one))
    assert not Statement.objects.exists()


def test_overlapping_statements_in_any_format_count_each_line_once(world):
    fund = world.fund
    world.move_to("2026-11-18 18:00")
    monday = [line("100.00", TODAY, reference="R", description="长" * 140)] * 2
    tuesday, wednesday = [line("-30.00", TUESDAY)], [line("7.00", WEDNESDAY)]
    first = camt053(fund, *tuesday, opening="50000200.00")

    imports = [
        import_file(world, first),
        import_file(world, camt053(fund, monday[1], opening="50000100.00")),
        import_file(world, mt940(fund, *monday, *tuesday)),
        import_file(
            world, table(fund, *monday, *tuesday, *wednesday), account=fund.accounts.get().number
        ),
        import_file(world, camt053(fund, *monday)),
    ]

    assert [each.statements[0].new_count for each in imports] == [1, 1, 1, 1, 0]
    assert [each.amount for each in bank_lines()] == [100, 100, -30, 7]
    assert day_of(WEDNESDAY).bank_closing == Decimal("50000177.00")
    assert "balances_differ" not in {problem for problem, *_ in open_breaks(world)}
    again = import_file(world, first)
    assert again.is_repeat
    assert again.statements == imports[0].statements
    assert default_storage.open(again.statements[0].file.path).read() == first


def test_a_contradiction_or_a_gap_imports_nothing(world):
    assert world.fund
    world.move_to("2026-11-18 18:00")
    import_lines(world, line("100.00", TODAY))

    with refused("statement_conflict"):
        import_lines(world, line("60.00", TODAY), line("40.00", TODAY))
    with refused("statement_gap") as caught:
        import_lines(world, line("1.00"), opening="50000130.00")
    assert caught.value.figures["amount"] == "30.00"
    with refused("statement_gap"):
        import_lines(world, line("1.00", date(2026, 11, 13)))

    assert len(bank_lines()) == Statement.objects.count() == 1


def test_reconciling_starts_from_the_first_statement_checked_against_the_books(world):
    world.executed("1000.00")
    world.move_to("2026-11-17 18:00")

    import_lines(world, opening="49999000.00")
    assert (open_breaks(world), day_of().difference) == ([], 0)

    statements.withdraw(actor=world.operator, statement_id=Statement.objects.get().pk, reason="错")
    assert Day.objects.count() == Coverage.objects.count() == 0
    import_lines(world, opening="49999250.00")
    assert open_breaks(world) == [("balances_differ", "250.00", "")]


def test_only_the_latest_import_can_be_withdrawn_and_not_once_money_was_entered(world):
    (first,) = import_lines(world, line("100.00")).statements
    (second,) = import_lines(world, line("100.00"), line("-5.00")).statements

    with refused("wrong_state"):
        statements.withdraw(actor=world.operator, statement_id=first.pk, reason="Wrong file")
    statements.withdraw(actor=world.operator, statement_id=second.pk, reason="Wrong file")
    assert day_of().bank_closing == Decimal("50000100.00")

    breaks.enter_proposal(actor=world.operator, item_id=Item.objects.get().pk)
    with refused("wrong_state"):
        statements.withdraw(actor=world.operator, statement_id=first.pk, reason="Wrong file")
