"""A file becomes drafts: it is read for a preview, confirmed, then read again and written.

A short file is dealt with at once. A long one waits in the database for a worker.
"""

import hashlib
from collections.abc import Collection
from datetime import datetime, timedelta
from functools import partial
from uuid import UUID

from django.db import transaction
from django.db.models import F, QuerySet

from audit.services import log_system, system_attempt
from common import clock
from common.files import keep_file
from common.locks import alone, lock_until_commit
from common.refusals import KEY_REUSED, Refusal
from common.tables.sheets import check_size
from common.text import check_request_key
from funds.models import User
from funds.queries import get_fund, one
from funds.refusals import FUND_BUSY
from funds.rules.vocabulary import Role
from funds.services.work import require_role, wake
from instructions import actions
from instructions.models import Import
from instructions.queries import import_reports, imports
from instructions.queries.import_reports import Reading
from instructions.rules import importing
from instructions.rules.importing import ImportState
from instructions.rules.states import Channel
from instructions.services.import_writing import write_import

TASK = "instructions.import_files"
SHORT_FILE_BYTES = 100_000
SHORT_FILE_ROWS = 500
MOST_ATTEMPTS = 3
# If the request that took on a short file dies, a worker takes over after this.
_REQUEST_ALLOWANCE = timedelta(minutes=2)


def upload(
    *, actor: User, name: str, content: bytes, fund_code: str = "", request_key: str = ""
) -> Import:
    """`fund_code` is the fund of every row. A repeat with the same key gets the first result."""
    with system_attempt(actor, actions.FILE_UPLOADED):
        require_role(actor, Role.STAFF)
        fund = get_fund(actor, fund_code) if fund_code else None
        check_request_key(request_key)
        check_size(content)
        lock_until_commit(f"upload:{actor.pk}")  # so that a double click waits, and finds the first
        earlier = imports.own(actor).filter(uploaded_by=actor, request_key=request_key)
        if request_key and (first := earlier.first()):
            if (first.file.sha256, first.fund) != (hashlib.sha256(content).hexdigest(), fund):
                raise KEY_REUSED()
            return first
        is_short = len(content) <= SHORT_FILE_BYTES
        source = Import.objects.create(
            state=ImportState.READING,
            file=keep_file(name=name, content=content),
            fund=fund,
            request_key=request_key,
            uploaded_by=actor,
            uploaded_at=clock.now(),
            due_at=_schedule(is_short=is_short),
        )
        log_system(actor, actions.FILE_UPLOADED, source, sha256=source.file.sha256)
    if is_short:
        _advance(source)
    return imports.get(actor, source.pk)


def confirm(
    *,
    actor: User,
    import_id: UUID,
    digest: str,
    acknowledged: Collection[str] = (),
    channel: Channel = Channel.PORTAL,
) -> Import:
    """Make a draft of every row, or of none. `acknowledged` holds the codes of warnings."""
    with system_attempt(actor, actions.FILE_IMPORTED):
        require_role(actor, Role.STAFF)
        source = one(imports.own(actor).select_for_update(of=["self"], no_key=True), pk=import_id)
        if source.state in (ImportState.READING, ImportState.FAULTY):
            raise importing.NOT_READY()
        if digest != source.digest:
            raise importing.PREVIEW_CHANGED()
        if source.state != ImportState.READY:
            return source
        for code, warning in source.to_acknowledge.items():
            if code not in acknowledged:
                raise importing.UNACKNOWLEDGED(field=code, warning=warning)
        count = source.report["count"]
        is_short = source.file.size <= SHORT_FILE_BYTES and count <= SHORT_FILE_ROWS
        source.state, source.confirmed_by, source.channel = ImportState.IMPORTING, actor, channel
        source.due_at, source.attempts, source.rows_done = _schedule(is_short=is_short), 0, 0
        source.save()
    if is_short:
        _advance(source)
    source = imports.get(actor, import_id)
    if source.state in (ImportState.READY, ImportState.FAULTY):
        raise importing.PREVIEW_CHANGED()
    return source


def work_on_imports() -> None:
    """One file at a time in the whole installation, so the other workers go on judging payments."""
    with alone(TASK) as is_ours:
        due = Import.objects.filter(due_at__lte=clock.now()).order_by("due_at")
        for pk in list(due.values_list("pk", flat=True)) if is_ours else ():
            if not due.filter(pk=pk).update(attempts=F("attempts") + 1):
                continue
            source = Import.objects.get(pk=pk)
            if source.attempts > MOST_ATTEMPTS:  # it has brought a worker down each time
                _show(source, import_reports.refused(importing.GAVE_UP()))
            else:
                _advance(source)


def _schedule(*, is_short: bool) -> datetime:
    if is_short:
        return clock.now() + _REQUEST_ALLOWANCE
    transaction.on_commit(partial(wake, TASK))
    return clock.now()


def _advance(source: Import) -> None:
    """Dates pass and colleagues import, so what is confirmed is checked again before it counts."""

    def note_progress(done: int, in_all: int) -> None:
        _unchanged(source).update(rows_done=done, rows_in_all=in_all)

    reading = import_reports.read(source, note_progress)
    is_confirmed = source.state == ImportState.IMPORTING
    if not (is_confirmed and reading.is_sound and _digest(source, reading) == source.digest):
        _show(source, reading)
        return
    try:
        write_import(source, reading)
    except Refusal as refusal:
        if refusal.ground is FUND_BUSY:
            _unchanged(source).update(due_at=clock.now())
        elif refusal.ground is importing.PREVIEW_CHANGED:
            _show(source, import_reports.read(source))
        else:
            _show(source, import_reports.refused(refusal))


def _digest(source: Import, reading: Reading) -> str:
    return Import(source.pk, report=reading.report, payments_digest=reading.payments_digest).digest


def _show(source: Import, reading: Reading) -> None:
    _unchanged(source).update(
        state=ImportState.READY if reading.is_sound else ImportState.FAULTY,
        report=reading.report,
        payments_digest=reading.payments_digest,
        due_at=None,
    )


def _unchanged(source: Import) -> QuerySet[Import]:
    return Import.objects.filter(pk=source.pk, state=source.state)
