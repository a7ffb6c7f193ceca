"""Asking for a pack, making it, and handing it over. Each is noted in the system chain."""

import hashlib
import logging
import tempfile
from datetime import date
from functools import partial
from io import BufferedIOBase
from typing import IO, cast
from uuid import UUID

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import F
from django.http import FileResponse
from django.utils import translation

from accounting.models import Valuation
from accounting.rules.valuations import Review
from audit import actions
from audit.checking import StoredChain
from audit.evidence.keys import NoSigningKey
from audit.evidence.walking import Broken
from audit.services import log_system, system_attempt
from common import clock
from common.refusals import Refusal
from funds.models import Fund, User
from funds.queries import get_fund
from funds.services.credentials import lock_person
from funds.services.work import wake
from instructions.models import Instruction
from instructions.queries import lookup
from portal.evidence import queries, rules
from portal.evidence.checks import TASK, suspect
from portal.evidence.models import Pack
from portal.evidence.packing import Order, write_pack
from portal.evidence.rules import PackState

logger = logging.getLogger(__name__)


def request_pack(
    *,
    actor: User,
    fund_code: str,
    number: str = "",
    from_date: date | None = None,
    to_date: date | None = None,
) -> Pack:
    """Asking again for one that is still being prepared returns that one."""
    with system_attempt(actor, actions.PACK_REQUESTED):
        fund = get_fund(actor, fund_code)
        _require_right(actor, of_instruction=bool(number))
        check_period(number, from_date, to_date)
        instruction = _instruction(actor, fund, number) if number else None
        _refuse_unseen_values(actor, fund, instruction)
        lock_person(actor)
        waiting = Pack.objects.filter(requested_by=actor, state=PackState.WAITING)
        scope = {"instruction": instruction, "from_date": from_date, "to_date": to_date}
        if same := waiting.filter(fund=fund, **scope).first():
            return same
        if waiting.count() >= rules.MOST_WAITING_PACKS:
            raise rules.TOO_MANY_PACKS(limit=rules.MOST_WAITING_PACKS)
        pack = Pack.objects.create(
            fund=fund,
            language=translation.get_language(),
            requested_by=actor,
            requested_at=clock.now(),
            state=PackState.WAITING,
            **scope,
        )
        log_system(actor, actions.PACK_REQUESTED, pack)
        transaction.on_commit(partial(wake, TASK))
        return pack


def check_period(number: str, from_date: date | None, to_date: date | None) -> None:
    if number and (from_date or to_date):
        raise rules.PERIOD_OR_INSTRUCTION(field="number")
    if from_date and to_date and to_date < from_date:
        raise rules.BACKWARDS(field="to_date")


def _require_right(actor: User, *, of_instruction: bool) -> None:
    may = queries.takes_instruction_packs if of_instruction else queries.takes_fund_packs
    if not (actor.is_active and may(actor)):
        raise rules.NOT_FOR_YOU()


def _instruction(actor: User, fund: Fund, number: str) -> Instruction:
    if found := lookup.listed(actor).filter(fund=fund, number=number.upper()).first():
        return found
    raise rules.NO_SUCH_INSTRUCTION(field="number", number=number)


def _refuse_unseen_values(actor: User, fund: Fund, instruction: Instruction | None) -> None:
    """Neither side may see the other's net asset value before it has given its own."""
    owed = Valuation.objects.filter(fund=fund, state=Review.AWAITING_MANAGER).order_by("date")
    if actor.at_manager and instruction is None and (valuation := owed.first()):
        raise rules.VALUES_OWED(date=valuation.date)


def download(*, actor: User, pack_id: UUID) -> FileResponse:
    with system_attempt(actor, actions.PACK_DOWNLOADED):
        pack = queries.get_pack(actor, pack_id)
        _require_right(actor, of_instruction=pack.instruction is not None)
        if pack.state != PackState.READY or not default_storage.exists(pack.path):
            raise rules.NOT_READY()
        log_system(actor, actions.PACK_DOWNLOADED, pack, pack_digest=pack.sha256)
    return FileResponse(
        default_storage.open(pack.path),
        as_attachment=True,
        filename=f"evidence-{pack}.zip",
        content_type="application/octet-stream",
    )


def make_next() -> bool:
    """Make the pack that has waited longest, if any. Only one worker at a time may call this."""
    waiting = Pack.objects.filter(state=PackState.WAITING).order_by("tries", "requested_at")
    if (pack := waiting.first()) is None:
        return False
    # Counted first, so that one which kills its worker is given up in the end.
    Pack.objects.filter(pk=pack.pk).update(tries=F("tries") + 1)
    try:
        if pack.tries >= rules.MOST_TRIES:
            raise rules.GAVE_UP()
        with translation.override(pack.language):
            _make(pack)
    except Refusal as refusal:
        _fail(pack, refusal)
    except Broken as found:
        _fail(pack, rules.CHAIN_BROKEN(sequence=found.sequence))
        suspect(pack.fund.audit_key)
    except NoSigningKey as error:
        logger.error("%s", error)
        _fail(pack, rules.NO_KEY())
    return True


def _make(pack: Pack) -> None:
    chain = StoredChain(pack.fund.audit_key)
    # After the head is read, so that a value entered since the request is noticed too.
    _refuse_unseen_values(pack.requested_by, pack.fund, pack.instruction)
    order = Order(
        fund=pack.fund,
        instruction=pack.instruction,
        from_date=pack.from_date,
        to_date=pack.to_date,
        made_for=pack.requested_by.name,
    )
    with tempfile.TemporaryFile() as file:
        pack.events = write_pack(order, chain, file)
        pack.size, pack.sha256 = file.tell(), sha256_of(file)
        pack.path = default_storage.save(f"packs/{pack.pk}.zip", File(file))
    pack.state, pack.made_at = PackState.READY, clock.now()
    with transaction.atomic():
        pack.save(update_fields=["events", "size", "sha256", "path", "state", "made_at"])
        log_system(None, actions.PACK_MADE, pack, count=pack.events, pack_digest=pack.sha256)


def _fail(pack: Pack, refusal: Refusal) -> None:
    Pack.objects.filter(pk=pack.pk).update(state=PackState.FAILED, failure=refusal.as_figure)


def sha256_of(file: IO[bytes]) -> str:
    file.seek(0)
    return hashlib.file_digest(cast(BufferedIOBase, file), "sha256").hexdigest()


def discard_old() -> None:
    """A pack is a copy, and can be made again."""
    old = Pack.objects.filter(state=PackState.READY, made_at__lt=clock.now() - rules.PACKS_KEPT_FOR)
    for pack in old:
        default_storage.delete(pack.path)
        Pack.objects.filter(pk=pack.pk).update(state=PackState.EXPIRED)
