"""Supervision before payment: the checks against a fund's lists, caps and consents."""

from funds.services.work import on_fund_change
from instructions.services.checks import register_check
from instructions.services.supervising import deposits, parties, related


def register() -> None:
    for check in (
        parties.counterparty,
        parties.deposit_bank,
        parties.deal_ticket,
        parties.ipo_assets,
        deposits.deposit_caps,
        related.related_party,
    ):
        register_check(check)
    on_fund_change(deposits.keep_register)
