from decimal import Decimal
from functools import partial

from banking.services import breaks
from ledger.models import CashRequest
from tests.support.races import race, refusal_codes
from tests.support.statements import bank_lines, camt053, import_file, line, mt940, table


def test_parallel_imports_and_clicks_count_and_enter_a_line_once(committed_world):
    world = committed_world
    files = [write(world.fund, line("900.00")) for write in (camt053, camt053, mt940)]

    assert refusal_codes(race(*(partial(import_file, world, each) for each in files))) == []
    (only,) = bank_lines()
    enter = partial(breaks.enter_proposal, item_id=only.pk)
    results = race(*(partial(enter, actor=each) for each in (world.operator, world.reviewer)))

    assert refusal_codes(results) == ["wrong_state"]
    assert CashRequest.objects.get(from_statement=True).amount == Decimal("900.00")


def test_a_table_sent_to_two_funds_at_once_goes_into_one(committed_world):
    world = committed_world
    numbers = [fund.accounts.get().number for fund in (world.fund, world.add_fund())]
    content = table(world.fund, line("900.00"))

    results = race(*(partial(import_file, world, content, account=each) for each in numbers))

    assert (refusal_codes(results), len(bank_lines())) == (["statement_account"], 1)
