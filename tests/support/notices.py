"""A notice stopped at each step, for tests that take the next one themselves."""

from authorizations.queries import Authorities
from authorizations.rules.authority import Tier
from authorizations.services import confirming, preparing
from common import clock
from tests.support.world import PHONE, at


def prepared(world, *funds, **changes):
    return preparing.prepare(actor=world.maker, content=world.notice_content(*funds, **changes))


def sent(world, *funds, **changes):
    return preparing.send(actor=world.checker, notice_id=prepared(world, *funds, **changes).pk)


def called_back(world, *funds, **changes):
    return call_back(world, sent(world, *funds, **changes))


def call_back(world, notice, address=PHONE, **call):
    return confirming.record_callback(
        actor=world.operator, notice_id=notice.pk, contact="Maker", address=address, **call
    )


def confirm(world, notice, waiver=""):
    return confirming.confirm(actor=world.reviewer, notice_id=notice.pk, waiver=waiver)


def in_force(fund, moment=None):
    return Authorities([fund]).notice_at(fund.pk, at(moment) if moment else clock.now())


def two_signatories(world):
    """Content that leaves the approver out."""
    return {
        "signatories": [
            world.appoint(world.maker, "maker"),
            world.appoint(world.checker, "checker"),
        ],
        "tiers": [Tier(None, 1, 1, 0)],
    }
