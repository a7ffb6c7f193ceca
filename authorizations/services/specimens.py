from uuid import UUID

from authorizations import actions
from authorizations.models import Notice
from authorizations.rules.content import NoticeState
from authorizations.services.steps import NOTICES, log_in_each
from common.models import StoredFile
from common.phrases import Figures, Phrase
from common.phrases import translatable as _
from common.refusals import NOT_FOUND
from funds.models import User
from funds.services.work import Attempt

SPECIMEN = Phrase("notice_file/specimen", _("Specimen of %(person)s"))
SEAL = Phrase("notice_file/seal", _("Reserved seal"))
SCAN = Phrase("notice_file/scan", _("Scan of the notice"))
POWER_OF_ATTORNEY = Phrase("notice_file/power_of_attorney", _("Power of attorney"))


def open_file(*, actor: User, notice_id: UUID, file_id: UUID) -> StoredFile:
    """The only way to a notice's files. Its scan shows the specimens too, so each is logged."""
    with Attempt(actor, actions.SPECIMEN_VIEWED) as attempt:
        works, notice = NOTICES.lock(attempt, notice_id, *NoticeState)
        shows = what_it_shows(notice, file_id)
        if not shows:
            raise NOT_FOUND()
        file = StoredFile.objects.get(pk=file_id)
        log_in_each(
            works, actions.SPECIMEN_VIEWED, notice, shows=shows, file=file.name, sha256=file.sha256
        )
        return file


def what_it_shows(notice: Notice, file_id: UUID) -> list[Figures]:
    own = {
        SEAL: notice.seal_id,
        SCAN: notice.scan_id,
        POWER_OF_ATTORNEY: notice.power_of_attorney_id,
    }
    names = notice.signatories.filter(specimen=file_id).values_list("name", flat=True)
    return [
        *({"key": phrase.key, "figures": {}} for phrase, pk in own.items() if pk == file_id),
        *({"key": SPECIMEN.key, "figures": {"person": name}} for name in names),
    ]
