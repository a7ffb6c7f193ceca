from uuid import UUID

from authorizations import actions
from authorizations.models import Notice
from authorizations.rules.content import NoticeState
from authorizations.services.specimens import what_it_shows
from authorizations.services.steps import NOTICES, log_in_each
from funds.models import User
from funds.services.work import Attempt


def open_for_printing(*, actor: User, notice_id: UUID) -> Notice:
    """A print shows the seal and every specimen, so it counts as a viewing of each."""
    with Attempt(actor, actions.SPECIMEN_VIEWED) as attempt:
        works, notice = NOTICES.lock(attempt, notice_id, *NoticeState)
        specimens = (each.specimen for each in notice.signatories.select_related("specimen"))
        for file in dict.fromkeys([notice.seal, *specimens]):
            shows = what_it_shows(notice, file.pk)
            viewed = {"shows": shows, "file": file.name, "sha256": file.sha256, "printed": True}
            log_in_each(works, actions.SPECIMEN_VIEWED, notice, **viewed)
        return notice
