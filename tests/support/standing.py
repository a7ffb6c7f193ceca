"""Standing authorities, granted through the real services, and payments raised under them."""

from decimal import Decimal

from authorizations.services import standing
from authorizations.services.standing import StandingContent
from common import clock
from funds.rules.terms import NoticeEffect
from funds.rules.vocabulary import Kind
from funds.services.work import lock_fund
from instructions.services.raising import raise_payment
from tests.support.world import PHONE


def standing_content(
    world, fund=None, *, kinds=(Kind.FEE,), limit="10000000.00", monthly_limit=None, **changes
):
    fund = fund or world.fund
    usual = {
        "fund_code": fund.code,
        "kinds": [Kind(kind) for kind in kinds],
        "limit": Decimal(limit),
        "monthly_limit": monthly_limit and Decimal(monthly_limit),
        "notice_date": clock.today(),
        "stated_at": clock.now() if fund.terms.notice_effect is NoticeEffect.STATED else None,
        "scan": world.specimen,
    }
    return StandingContent(**usual | changes)


def prepared(world, fund=None, **changes):
    return standing.prepare(actor=world.maker, content=standing_content(world, fund, **changes))


def sent(world, fund=None, **changes):
    return standing.send(actor=world.checker, authority_id=prepared(world, fund, **changes).pk)


def called_back(world, fund=None, **changes):
    pk = sent(world, fund, **changes).pk
    return standing.record_callback(
        actor=world.operator, authority_id=pk, contact="Maker", address=PHONE
    )


def grant_standing_authority(world, fund=None, **changes):
    """In force now, for fees, in place of any earlier one. See `standing_content` for changes."""
    pk = called_back(world, fund, **changes).pk
    return standing.confirm(actor=world.reviewer, authority_id=pk)


def raised(world, amount=None, *, fund=None, automatic=True, kind=Kind.REDEMPTION, **changes):
    content = world.content(amount, kind=Kind(kind), **changes)
    with lock_fund((fund or world.fund).pk) as work:
        return raise_payment(work, content, automatic=automatic)
