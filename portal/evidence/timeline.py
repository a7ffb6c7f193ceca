"""A pack's events in words, for a reader who has no program."""

from collections.abc import Sequence
from datetime import datetime

from django.utils.translation import gettext as _

from audit.evidence import archive
from audit.evidence.encoding import Record
from audit.evidence.keys import fingerprint
from audit.evidence.statements import Checkpoint, Excerpt, Run
from audit.models import Event
from common import wording
from common.pdf import Cell, Document, Row, Style, Table, columns, fields
from funds.models import Fund
from portal.auditing.reading import Reading

# About a hundred pages. The rest are in events.jsonl.
MOST_EVENTS = 2000
_WIDTHS = (0.08, 0.13, 0.47, 0.16, 0.16)


def document(
    fund: Fund,
    scope: Run | Excerpt,
    head: Checkpoint,
    events: Sequence[Record],
    *,
    count: int,
    files: Sequence[str],
    missing: Sequence[str],
    made_for: str,
) -> Document:
    shown = events[:MOST_EVENTS]
    is_excerpt = isinstance(scope, Excerpt)
    headings = (_("Place in its chain"), _("Time"), _("Event"), _("Record concerned"), _("Done by"))
    return Document(
        title=_("Evidence pack timeline"),
        number=scope.name if isinstance(scope, Excerpt) else fund.code,
        state=_("Signed up to event %(length)s") % {"length": head.length},
        digest=head.head,
        printed_by=made_for,
        warning=_warning(count, len(shown), missing),
        tables=[
            Table("", _summary(fund, scope, head, count, files)),
            Table(
                _("Events"),
                [_row(event, in_full=is_excerpt) for event in shown],
                columns(_WIDTHS, *headings, style=Style.LABEL),
            ),
        ],
        note=_(
            "This timeline is for reading. The evidence is events.jsonl with the signed head, "
            "whose hash is at the foot of each page. Check the pack with: tuoguan audit verify"
        ),
    )


def _warning(count: int, shown: int, missing: Sequence[str]) -> str:
    lines = []
    if shown < count:
        text = _("Only the first %(shown)s of %(count)s events are printed. events.jsonl has all.")
        lines.append(text % {"shown": shown, "count": count})
    if missing:
        text = _("Attachments that could not be found intact: %(count)s. manifest.json names them.")
        lines.append(text % {"count": len(missing)})
    return "\n".join(lines)


def _summary(
    fund: Fund, scope: Run | Excerpt, head: Checkpoint, count: int, files: Sequence[str]
) -> list[Row]:
    if isinstance(scope, Excerpt):
        covers = _("The events of instruction %(number)s.") % {"number": scope.name}
        proves = _(
            "That none was left out rests on the custodian's signature. "
            "A pack of the fund's whole history can confirm it."
        )
    else:
        covers = _("Events %(first)s to %(last)s, for %(since)s to %(until)s.") % {
            "first": scope.first,
            "last": scope.last,
            "since": scope.from_date or _("the fund's start"),
            "until": scope.to_date or _("the making of this pack"),
        }
        proves = _(
            "They form an unbroken run. Where the chain goes on, one event on each side of the "
            "period is included, to show that none was left off."
        )
    enclosed = [
        name.partition("/")[2].removesuffix(".json")
        for name in files
        if name.startswith(("terms/", "notices/"))
    ]
    attachments = sum(name.startswith(archive.ATTACHMENTS) for name in files)
    return [
        fields((_("Fund"), fund), (_("Manager"), fund.manager)),
        fields((_("What it covers"), f"{covers}\n{proves}")),
        fields((_("Events"), count), (_("Attachments"), str(attachments))),
        fields((_("Terms and notices"), wording.listed(enclosed))),
        fields((_("Key's fingerprint"), fingerprint(head.public_key))),
    ]


def _row(record: Record, *, in_full: bool) -> Row:
    at = datetime.fromisoformat(record["at"])
    reading = Reading(Event(action=record["action"], data=record["data"]), "")
    lines = [reading.title, *reading.details]
    if in_full and "payee_account" in record["data"]:  # where the content is set or changed
        lines += [f"{name}: {value}" for name, value in reading.particulars]
    who = f"{record['actor_name']}\n{record['actor_firm']}" if record["actor"] else _("The portal")
    texts = (
        str(record["sequence"]),
        wording.format_instant(at, "%Y-%m-%d\n%H:%M:%S"),
        "\n".join(lines),
        record["subject_name"],
        who,
    )
    return [Cell(text, width, Style.SMALL) for text, width in zip(texts, _WIDTHS, strict=True)]
