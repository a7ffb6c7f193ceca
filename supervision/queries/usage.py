"""How much of each cap the deposits on the register take up."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from funds.models import Fund
from supervision.figures import Assets
from supervision.queries.entries import Lists, unmatured
from supervision.rules.caps import bank_cap, fixed_term_cap


@dataclass(frozen=True)
class Usage:
    bank: str  # empty for all fixed-term deposits
    licensed: bool
    percent: Decimal
    used: Decimal
    limit: Decimal | None  # None without a valuation

    @property
    def room(self) -> Decimal | None:
        return None if self.limit is None else self.limit - self.used


def usage_of_caps(fund: Fund, day: date, assets: Assets | None) -> list[Usage]:
    deposits = list(unmatured(fund.deposits.order_by("key"), day))
    banks, held = {each.key: each.name for each in deposits}, [each.holding for each in deposits]
    lists = Lists(fund, banks)
    caps = [("", False, fixed_term_cap(fund.terms))]
    for key, name in banks.items():
        licensed = lists.is_licensed(key)
        caps.append((name, licensed, bank_cap(fund.terms, key, licensed=licensed)))
    return [
        Usage(
            name,
            licensed,
            cap.percent,
            cap.used(held, day),
            cap.limit(assets.net) if assets else None,
        )
        for name, licensed, cap in caps
        if cap
    ]
