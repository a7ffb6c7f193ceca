"""A fund's assets, which the caps are measured against.

Valuations are kept by an app above this one, which registers how to look them up.
"""

import datetime
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from funds.models import Fund


@dataclass(frozen=True)
class Assets:
    """A fund's net and total assets on one valuation date."""

    date: datetime.date
    net: Decimal
    total: Decimal


Provider = Callable[[Fund, datetime.date], Assets | None]

_provider: Provider | None = None


def provide_assets(function: Provider) -> None:
    """Register `function(fund, before)`: the latest valuation dated before that day, if any."""
    global _provider
    _provider = function


def assets_before(fund: Fund, date: datetime.date) -> Assets | None:
    return _provider(fund, date) if _provider else None
