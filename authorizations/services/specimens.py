from uuid import UUID

from authorizations import actions
from authorizations.rules.content import NoticeState
from authorizations.services.steps import lock_notice, log_in_each
from common.models import StoredFile
from common.refusals import NOT_FOUND
from funds.models import User
from funds.services.work import Attempt


def open_file(*, actor: User, notice_id: UUID, file_id: UUID) -> StoredFile:
    """The only way to a notice's files. Its scan shows the specimens too, so each is logged."""
    with Attempt(actor, actions.SPECIMEN_VIEWED) as attempt:
        works, notice = lock_notice(attempt, notice_id, *NoticeState)
        specimens = notice.signatories.values_list("specimen", flat=True)
        if file_id not in {notice.seal_id, notice.scan_id, notice.power_of_attorney_id, *specimens}:
            raise NOT_FOUND()
        file = StoredFile.objects.get(pk=file_id)
        log_in_each(works, actions.SPECIMEN_VIEWED, notice, file=file.name, sha256=file.sha256)
        return file
