"""Lists, valuations and deposits, for tests of payments that are supervised."""

from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal
from unittest.mock import patch

from common import clock
from supervision import figures
from supervision.models import Deposit, Listing
from supervision.rules.caps import DepositType
from supervision.rules.lists import ListKind, Party
from supervision.services import deciding, proposing
from tests.support.world import PAYEE

PARENT = "示例控股集团有限公司"
USUAL = (
    Party(ListKind.COUNTERPARTY, PAYEE.payee_name),
    Party(ListKind.DEPOSIT_BANK, PAYEE.payee_name, licensed=True),
    Party(ListKind.RELATED_PARTY, PARENT),
)


def list_parties(world, *parties, fund=None):
    """In force. By default PAYEE may be dealt with and hold deposits, and PARENT is related."""
    codes, parties = [(fund or world.fund).code], parties or USUAL
    proposed = proposing.propose_names(actor=world.maker, fund_codes=codes, parties=parties)
    deciding.confirm(Listing, actor=world.operator, ids=[each.pk for each in proposed])
    return proposed


@contextmanager
def valued_at(net="100000000.00", total=None):
    """Every fund has these assets on the day before any that is asked about."""

    def assets(fund, before):
        return figures.Assets(before - timedelta(days=1), Decimal(net), Decimal(total or net))

    with patch.object(figures, "_provider", assets):
        yield


def enter_deposit(world, amount, *, fund=None, **changes):
    usual = {
        "name": PAYEE.payee_name,
        "deposit_type": DepositType.FIXED_TERM,
        "placed_date": clock.today() - timedelta(days=30),
        "reference": f"CD{amount}",
    }
    code = (fund or world.fund).code
    return proposing.enter_deposit(
        actor=world.operator, fund_code=code, amount=Decimal(amount), **usual | changes
    )


def place_deposit(world, amount, **changes):
    entered = enter_deposit(world, amount, **changes)
    return deciding.confirm(Deposit, actor=world.reviewer, ids=[entered.pk])[0]
