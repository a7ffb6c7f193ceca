from datetime import date

import pytest

from common import paging
from common.bank_details import BankDetails
from instructions.queries import lookup, search
from instructions.services import drafting
from tests.support.world import seen

ODD = BankDetails("O'Neil & Söhne \\ 100% (北京)", "AB12cd34", "示例银行", "102100099996")


def found(user, text):
    return set(search.matching(lookup.listed(user), text))


def test_any_part_of_the_number_payee_or_purpose_finds_it_in_either_case(world):
    odd = world.draft(payee=ODD, purpose="逆回购 a:*|!_b 到期")
    plain = world.draft()

    for whole in (odd.payee_name, odd.purpose):
        parts = {whole[at : at + size] for size in (1, 2, 3, 7) for at in range(len(whole))}
        for part in parts:
            assert odd in found(world.maker, part.swapcase()), part
    assert found(world.maker, odd.number.lower()) == found(world.maker, "-000001") == {odd}
    assert found(world.maker, "认购") == {plain}
    assert found(world.maker, "购") == {odd, plain}
    assert found(world.other_maker, "购") == set()


@pytest.mark.parametrize("text", ["到期逆", "(北京) 逆回", "AB12", "OMS-", "'", "%"])
def test_the_same_characters_elsewhere_or_part_of_an_account_find_nothing(world, text):
    payee = BankDetails("示例(北京)", ODD.payee_account, "示例银行", ODD.payee_bank_code)
    world.draft(payee=payee, purpose="逆回购到期", reference="OMS-7")

    assert found(world.maker, text) == set()


def test_a_whole_account_or_reference_finds_it(world):
    draft, paid = world.draft(payee=ODD, reference="OMS-7"), world.executed()

    assert found(world.maker, ODD.payee_account) == found(world.maker, "OMS-7") == {draft}
    assert found(world.maker, paid.bank_reference) == {paid}


def test_an_edited_draft_is_found_by_its_new_words_alone(world):
    draft = world.draft(purpose="协议存款")
    drafting.edit(actor=world.maker, seen=seen(draft), content=world.content(purpose="期货保证金"))

    assert found(world.maker, "保证金") == {draft}
    assert found(world.maker, "协议存款") == set()


def test_a_common_text_finds_the_old_as_well_as_the_latest(world, monkeypatch):
    monkeypatch.setattr(search, "LATEST", 55)
    contents = [world.content() for _n in range(60)]
    drafts = drafting.create_drafts(actor=world.maker, fund_code=world.fund.code, contents=contents)

    assert found(world.maker, "债券") == set(drafts)


@pytest.mark.parametrize("most", [2, 3])
def test_all_are_found_whether_or_not_the_candidates_fit_in_a_list(world, monkeypatch, most):
    monkeypatch.setattr(search, "MOST_LISTED", most)
    drafts = {world.draft() for _n in range(3)}

    assert found(world.maker, "债券") == drafts


def test_a_long_text_is_looked_up_by_its_rarest_runs_and_still_matched_whole(world, monkeypatch):
    monkeypatch.setattr(search, "_SAMPLE", 10**9)  # all, however far earlier tests have counted
    wanted, *_others = (
        world.draft(purpose=f"示例有限公司{end}") for end in ("甲乙丙丁", "一", "二", "三")
    )
    world.draft(purpose="有限公司甲乙丙丁")

    assert set(search._telling_runs(wanted.purpose)) == {"公司甲", "司甲乙", "甲乙丙", "乙丙丁"}
    assert found(world.maker, wanted.purpose) == {wanted}


def test_a_list_that_ends_on_a_date_pages_by_date_and_misses_nothing(world, monkeypatch):
    monkeypatch.setattr(paging, "PAGE_SIZE", 2)
    days = (17, 16, 18, 17, 16, 17)
    drafts = [world.draft(payment_date=date(2026, 11, day)) for day in days]
    client, shown, cursor = world.client(world.maker), [], ""

    while cursor is not None:
        page = client.get(f"/instructions/?until=2026-11-17&before={cursor}").context["page"]
        shown, cursor = shown + page.rows, page.next_cursor

    assert [drafts.index(each) for each in shown] == [5, 3, 0, 4, 1]
