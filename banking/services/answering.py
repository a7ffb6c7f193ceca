"""Takes in the bank's answers, from the incoming folder or an upload. Each counts once."""

import logging
import time
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from django.db import transaction

from audit.services import log_system, system_attempt
from banking import actions, folders
from banking.models import BankAnswer, Document, PaymentFile
from banking.models.payment_files import FILE_NAME_LIMIT
from banking.rules.answers import Answer, read_pain002
from banking.rules.settling import Oddity
from banking.services import incidents, settling
from common import clock
from common.file_checks import LARGEST_FILE
from common.phrases import Figures
from common.refusals import Refusal
from common.text import REFERENCE_LIMIT
from funds.models import User
from funds.rules.vocabulary import Role
from funds.services.work import lock_fund, require_role

# A file that does not parse may still be arriving. It is unreadable once it has lain still so long.
QUIET_SECONDS = 60

logger = logging.getLogger(__name__)


class Received(NamedTuple):
    answer: BankAnswer
    is_new: bool


def upload(*, actor: User, name: str, content: bytes) -> Received:
    with system_attempt(actor, actions.ANSWER_RECEIVED):
        require_role(actor, Role.OPERATOR)
        answer = read_pain002(content)
    return _receive(actor, name, content, answer)


def read_incoming() -> None:
    """A file is moved aside only after its commit. Read again after a crash, it is a repeat."""
    for path in folders.arrivals(folders.incoming()):
        try:
            _take(path)
        except FileNotFoundError:
            pass  # another worker has moved it
        except Exception:
            logger.exception("%r is left for the next pass.", path.name)  # it must not stop others


def _take(path: Path) -> None:
    before = path.stat()
    with path.open("rb") as file:
        content = file.read(LARGEST_FILE + 1)
    try:
        answer = read_pain002(content)
    except Refusal as refusal:
        if abs(time.time() - path.stat().st_mtime) < QUIET_SECONDS:
            return
        cause = {"key": refusal.ground.key, "figures": refusal.figures}
        kept, _ = _keep_stray(None, path.name, content, "", Oddity.UNREADABLE, cause)
        subfolder = "unreadable"
    else:
        kept, _ = _receive(None, path.name, content, answer)
        subfolder = "processed"
    after = path.stat()
    # A bank that uses one name for every answer may have replaced it meanwhile.
    if (after.st_ino, after.st_mtime_ns) == (before.st_ino, before.st_mtime_ns):
        folders.move_aside(path, f"{subfolder}/{clock.today()}", f"{kept.pk}-{path.name[-60:]}")


def _receive(actor: User | None, name: str, content: bytes, answer: Answer) -> Received:
    file = PaymentFile.objects.filter(message_id=answer.original_message_id).first()
    if file is None:
        unknown = answer.original_message_id[:REFERENCE_LIMIT]
        return _keep_stray(actor, name, content, answer.message_id, Oddity.UNKNOWN_FILE, unknown)
    with lock_fund(file.fund_id, actor) as work:
        received = _keep(actor, name, content, answer.message_id, file)
        if received.is_new:
            work.log(actions.ANSWER_RECEIVED, received.answer, sha256=received.answer.document_id)
            file.refresh_from_db()
            settling.apply(work, file, received.answer, answer)
        return received


@transaction.atomic
def _keep_stray(
    actor: User | None,
    name: str,
    content: bytes,
    message_id: str,
    oddity: Oddity,
    particular: Figures | str,
) -> Received:
    kept, is_new = received = _keep(actor, name, content, message_id, None)
    if is_new:
        log_system(actor, actions.ANSWER_RECEIVED, kept, sha256=kept.document_id)
        incidents.report_stray(oddity, kept, particular)
    return received


def _keep(
    actor: User | None, name: str, content: bytes, message_id: str, file: PaymentFile | None
) -> Received:
    printable = "".join(each for each in PureWindowsPath(name).name if each.isprintable())
    details = {
        "name": printable[-FILE_NAME_LIMIT:] or "answer.xml",
        "message_id": message_id[:REFERENCE_LIMIT],
        "file": file,
        "received_at": clock.now(),
        "uploaded_by": actor,
    }
    document = Document.keep(content)
    return Received(*BankAnswer.objects.get_or_create(document=document, defaults=details))
