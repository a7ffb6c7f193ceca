"""The report for the regulator. The portal only drafts it: a person signs and sends it."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from common.digests import digest_of
from common.pdf import Cell, Document, Row, Style, Table, columns, fields
from common.phrases import plain
from funds.models import Firm, User
from funds.rules.vocabulary import FirmKind
from portal.printing.parts import when
from supervision import refusals
from supervision.models import Correction

_TURN_COLUMNS = (0.2, 0.16, 0.2, 0.44)


def may_read_report(reader: User, correction: Correction) -> bool:
    return reader.is_auditor or reader.firm.kind == correction.side


def report_document(correction: Correction, reader: User) -> Document:
    if not may_read_report(reader, correction):
        raise refusals.FOR_THE_OTHER_SIDE()
    if not correction.has_report:
        raise refusals.NOTHING_TO_REPORT()
    manager, custodian = correction.fund.manager, Firm.objects.get(kind=FirmKind.CUSTODIAN)
    raiser, addressee = (custodian, manager) if correction.by_custodian else (manager, custodian)
    turns = [(each.move, each.at, each.text) for each in correction.turns.all()]
    sent = correction.reported_at
    return Document(
        title=_("Report to the regulator"),
        number=correction.number,
        state=_("Sent at %(time)s") % {"time": when(sent)} if sent else _("Draft"),
        digest=digest_of(plain([correction.number, correction.request_digest, turns])),
        printed_by=reader.name,
        tables=[
            Table("", list(_parties(correction, raiser, addressee))),
            Table(_("The correction notice"), list(_matter(correction))),
            _course(correction),
            Table(_("Signing of this report"), [_places_to_sign()]),
        ],
        note=_(
            "Drafted from the portal's records. Check it, sign and seal it, send it by the "
            "regulator's own channel, and then record in the portal that it was sent."
        ),
    )


def _parties(correction: Correction, raiser: Firm, addressee: Firm) -> Iterator[Row]:
    grounds = []
    if correction.serious:
        grounds.append(_("The reporting party judges the matter to be serious."))
    if correction.overdue:
        text = _("It was not corrected by %(date)s, the end of the set period.")
        grounds.append(text % {"date": correction.correction_date})
    yield fields((_("Submitted to"), _("China Securities Regulatory Commission")))
    yield fields((_("Reporting party"), raiser), (_("Party reported on"), addressee))
    yield fields((_("Fund"), correction.fund))
    yield fields((_("Grounds for the report"), "\n".join(grounds)))


def _matter(correction: Correction) -> Iterator[Row]:
    yield fields((_("Matter"), correction.title))
    yield fields((_("Particulars of the matter"), correction.text))
    if correction.instruction_number:
        yield fields((_("Instruction concerned"), correction.instruction_number))
    if correction.findings:
        yield fields((_("What the checks found"), "\n".join(correction.finding_sentences)))
    yield fields(
        (_("Raised at"), when(correction.raised_at)), (_("State"), correction.get_state_display())
    )
    yield fields(
        (_("Reply by"), correction.reply_date), (_("Correct by"), correction.correction_date)
    )


def _course(correction: Correction) -> Table:
    heading = _("Replies and rechecks")
    rows = [
        columns(
            _TURN_COLUMNS,
            when(turn.at),
            turn.get_move_display(),
            f"{turn.by.name}\n{turn.by.firm}",
            "\n".join([turn.text, *([turn.file.name] if turn.file else [])]),
        )
        for turn in correction.turns.all()
    ]
    if not rows:
        return Table(heading, [[Cell(_("There has been no reply."), 1)]])
    titles = (_("Time"), _("Step taken"), _("Taken by"), _("What was said"))
    return Table(heading, rows, columns(_TURN_COLUMNS, *titles, style=Style.LABEL))


def _places_to_sign() -> Row:
    labels = (_("Signature of the person in charge"), _("Company seal and date"))
    return [
        cell
        for label in labels
        for cell in (Cell(label, 0.15, Style.LABEL), Cell("", 0.35, least_height=32))
    ]
