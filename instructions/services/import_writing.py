"""Writes a confirmed import's drafts, for all its funds in one transaction.

Inserting 50,000 rows takes long enough to make a payment late, if their fund were locked
meanwhile. A draft touches no cash and is judged afresh when it is signed, so the funds are locked
only to set numbers aside beforehand, and to log the drafts at the end. An import that fails in
between leaves its numbers unused.
"""

from collections.abc import Mapping, Sequence

from django.db import DEFAULT_DB_ALIAS, transaction

from common.db import insert_many
from common.phrases import Figures, plain
from funds.models import Fund, User
from funds.rules.vocabulary import Role
from funds.services.work import FundWork, lock_funds, require_role
from instructions import actions
from instructions.models import Import, ImportedRow, Instruction
from instructions.queries import import_reports
from instructions.queries.import_reports import Reading
from instructions.rules.importing import PREVIEW_CHANGED, SAME_FILE, Accepted, ImportState
from instructions.rules.states import Channel
from instructions.services.drafting import Request, logged_content

_ROWS_AT_A_TIME = 1_000


def write_import(source: Import, reading: Reading) -> None:
    actor = User.objects.select_related("firm").get(pk=source.confirmed_by_id or 0)
    require_role(actor, Role.STAFF)
    numbered = _set_numbers_aside(actor, reading.accepted)
    with transaction.atomic():
        ours = Import.objects.select_for_update(no_key=True).filter(pk=source.pk)
        if ours.get().state != ImportState.IMPORTING:
            return
        drafts = {w.fund.pk: _insert(source, w, reading.accepted[w.fund.code]) for w in numbered}
        with lock_funds(drafts, actor) as works:
            _refuse_unseen_repeat(source)
            for work in works:
                _log(source, work, drafts[work.fund.pk], reading.accepted[work.fund.code])
            ours.update(
                state=ImportState.IMPORTED,
                imported_at=works[0].now,
                report=reading.report,
                due_at=None,
            )


def _set_numbers_aside(actor: User, accepted: Mapping[str, Sequence[Accepted]]) -> list[FundWork]:
    """Each fund comes back unlocked, and counts on from the start of what was set aside."""
    fund_ids = list(Fund.objects.filter(code__in=accepted).values_list("pk", flat=True))
    with lock_funds(fund_ids, actor) as works:
        for work in works:
            issued = work.fund.instructions_issued + len(accepted[work.fund.code])
            Fund.objects.filter(pk=work.fund.pk).update(instructions_issued=issued)
    return works


def _insert(
    source: Import, work: FundWork, rows: Sequence[Accepted]
) -> list[tuple[Instruction, Figures]]:
    """Return each draft with the data of its event."""
    written = []
    for start in range(0, len(rows), _ROWS_AT_A_TIME):
        some = rows[start : start + _ROWS_AT_A_TIME]
        drafts = Request(work, "", [row.content for row in some]).build(Channel(source.channel))
        insert_many(drafts)
        links = [
            ImportedRow(instruction=draft, source=source, number=row.row)
            for draft, row in zip(drafts, some, strict=True)
        ]
        insert_many(links)
        for draft, row in zip(drafts, some, strict=True):
            origin = {"import_id": source.pk, "row": row.row, "sha256": source.file.sha256}
            written.append((_deferred(draft), plain(logged_content(draft) | origin)))
    return written


def _deferred(draft: Instruction) -> Instruction:
    """With only what its event needs, since every draft of the file is kept until the end."""
    return Instruction.from_db(DEFAULT_DB_ALIAS, ["id", "number"], [draft.pk, draft.number])


def _refuse_unseen_repeat(source: Import) -> None:
    """Two imports of the same payments lock the same funds, so the second sees the first here."""
    seen = source.to_acknowledge.get(SAME_FILE.code)
    if any(each != seen for each in import_reports.repeat_warnings(source, source.payments_digest)):
        raise PREVIEW_CHANGED()


def _log(
    source: Import,
    work: FundWork,
    drafts: Sequence[tuple[Instruction, Figures]],
    rows: Sequence[Accepted],
) -> None:
    totals = import_reports.totals_of(rows)
    work.log(
        actions.FILE_IMPORTED,
        source,
        sha256=source.file.sha256,
        count=totals["count"],
        amount=totals["total"],
        acknowledged=list(source.to_acknowledge),
    )
    for draft, data in drafts:
        work.log(actions.DRAFTED, draft, **data)
