"""A pack made at the server's console, by whoever holds the data folder."""

import tempfile
from datetime import date
from pathlib import Path

from django.utils.translation import gettext as _

from audit import actions
from audit.checking import StoredChain
from audit.services import log_system
from funds.models import Fund
from portal.evidence import rules
from portal.evidence.packing import Order, write_pack
from portal.evidence.packs import check_period, sha256_of


def export(
    out: Path, *, fund_code: str, number: str, from_date: date | None, to_date: date | None
) -> int:
    """Return the number of events. `out` appears whole, or not at all."""
    check_period(number, from_date, to_date)
    if (fund := Fund.objects.filter(code__iexact=fund_code).first()) is None:
        raise rules.NO_SUCH_FUND(fund=fund_code)
    instruction = fund.instructions.filter(number=number.upper()).first() if number else None
    if number and instruction is None:
        raise rules.NO_SUCH_INSTRUCTION(number=number)
    period = {"from_date": from_date, "to_date": to_date}
    order = Order(fund=fund, instruction=instruction, made_for=_("the server's console"), **period)
    with tempfile.TemporaryDirectory(dir=out.parent, prefix=".") as folder:
        draft = Path(folder) / out.name
        draft.touch(0o600)
        with draft.open("r+b") as file:
            count = write_pack(order, StoredChain(fund.audit_key), file)
            digest = sha256_of(file)
        log_system(
            None, actions.PACK_MADE, instruction or fund, count=count, pack_digest=digest, **period
        )
        draft.replace(out)
    return count
