import pytest
from django.db import Error

from common.outages import is_database_outage
from funds.services import work
from instructions.models import Instruction
from instructions.rules.states import Channel
from instructions.services import drafting
from tests.support.races import race


def test_a_process_that_stalls_loses_the_funds_lock_and_its_change(committed_world, monkeypatch):
    world, fund = committed_world, committed_world.fund
    usual = work.SILENCE_LIMIT

    def stall_in_a_change():
        with work.lock_fund(fund.pk, world.maker) as fund_work:
            drafting.write_drafts(drafting.Request(fund_work, "", [world.content(1)]), Channel.API)
            monkeypatch.setattr(work, "SILENCE_LIMIT", usual)
            race(lambda: world.draft(2))  # another process, which must wait for the lock

    monkeypatch.setattr(work, "SILENCE_LIMIT", "2s")
    with pytest.raises(Error) as raised:
        stall_in_a_change()

    assert is_database_outage(raised.value)
    assert [each.amount for each in Instruction.objects.all()] == [2]
