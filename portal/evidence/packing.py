"""Making a pack in one pass over the fund's chain, which is verified as it goes by."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from pathlib import PurePath
from typing import IO

from django.core.files.storage import default_storage
from django.db.models import Max, Min

from audit.checking import StoredChain, key_ring
from audit.evidence import archive, statements
from audit.evidence.encoding import Record, encode, spell
from audit.evidence.keys import as_pem, public_half
from audit.evidence.statements import Excerpt, Manifest, Run
from audit.evidence.writing import PackWriter
from audit.queries import events_in
from audit.refusals import TOO_LARGE
from audit.signing import introduce, keep_checkpoint
from common import clock, pdf
from common.business_time import ONE_DAY, start_of
from common.models import StoredFile
from funds.models import Fund
from instructions import actions
from instructions.models import Instruction
from portal.evidence import timeline
from portal.evidence.grounds import Grounds
from supervision.actions import CORRECTION_MOVES, CORRECTION_RAISED

# Other events name files too, but an import, a statement or a bank's answer can hold other funds'
# business, and a specimen would help a forger.
_BRING_A_FILE = {
    each.code
    for each in (actions.REPLIED, actions.DECLARED, CORRECTION_RAISED, *CORRECTION_MOVES.values())
}
_MOST_IN_AN_EXCERPT = 20_000
_FILES_AT_ONCE = 500


@dataclass(frozen=True, kw_only=True)
class Order:
    fund: Fund
    instruction: Instruction | None = None
    from_date: date | None = None
    to_date: date | None = None
    made_for: str


@dataclass
class _Selection:
    """What is learnt of the chosen events while they are written."""

    count: int = 0
    last_hash: str = ""
    kept: list[Record] = field(default_factory=list)
    attachments: set[str] = field(default_factory=set)
    grounds: Grounds = field(default_factory=Grounds)


def write_pack(order: Order, chain: StoredChain, target: IO[bytes]) -> int:
    """Return the number of events. Raises `Broken` rather than sign a damaged chain."""
    key, found = key_ring().signing_key(), _Selection()
    run = None if order.instruction else _run_around(order, chain)
    with PackWriter.zip_file(target) as file:
        pack = PackWriter(file)
        pack.add_events(_lines(order, chain, run, found))
        introduce(key)
        keep_checkpoint(chain.key, chain.length, chain.head, key)

        signed = {"chain": chain.key, "signed_at": spell(clock.now())}
        length, head = (run.last, found.last_hash) if run else (chain.length, chain.head)
        checkpoint = statements.Checkpoint.sign(key, length=length, head=head, **signed)
        pack.add(archive.HEAD, [checkpoint.line])
        pack.add(archive.PUBLIC_KEY, [as_pem([public_half(key)])])
        if run:
            pack.add(archive.CHECKPOINTS, (c.line for c in chain.checkpoints(run.first, run.last)))
        for name, content in found.grounds.files(None if run else found.kept):
            pack.add(name, [json.dumps(content, ensure_ascii=False, indent=2).encode()])
        missing = _add_attachments(pack, found.attachments)
        scope = run or _excerpt(found.kept)
        document = timeline.document(
            order.fund,
            scope,
            checkpoint,
            found.kept,
            count=found.count,
            files=list(pack.digests),
            missing=missing,
            made_for=order.made_for,
        )
        pack.add(archive.TIMELINE, [pdf.render(document)])
        contents = {"scope": scope, "files": pack.digests, "missing": missing}
        pack.finish(Manifest.sign(key, chain_length=chain.length, **contents, **signed))
    return found.count


def _run_around(order: Order, chain: StoredChain) -> Run:
    """The events on each side of the period show that none of its own was left off."""
    events = events_in([chain.key]).filter(sequence__lte=chain.length)
    first, last = 1, chain.length
    if order.from_date:
        since = events.filter(at__gte=start_of(order.from_date))
        first = max(since.aggregate(n=Min("sequence", default=last + 1))["n"] - 1, 1)
    if order.to_date:
        until = events.filter(at__lt=start_of(order.to_date + ONE_DAY))
        last = min(until.aggregate(n=Max("sequence", default=0))["n"] + 1, last)
    return Run(first, last, order.from_date, order.to_date)


def _lines(order: Order, chain: StoredChain, run: Run | None, found: _Selection) -> Iterator[bytes]:
    subject = order.instruction.audit_key if order.instruction else None
    for event in chain.events():
        if run and event["sequence"] > run.last:
            continue
        found.grounds.note(event)
        if event["sequence"] >= run.first if run else event["subject"] == subject:
            found.count, found.last_hash = found.count + 1, event["hash"]
            if not run or found.count <= timeline.MOST_EVENTS:
                found.kept.append(event)
            found.attachments.update(_files_named(event))
            if len(found.kept) > _MOST_IN_AN_EXCERPT or len(found.attachments) > archive.MOST_FILES:
                raise TOO_LARGE()
            yield encode(event) + b"\n"


def _files_named(event: Record) -> list[str]:
    data = event["data"]
    if event["action"] in _BRING_A_FILE and data.get("sha256"):
        return [data["sha256"]]
    return [each["sha256"] for each in data.get("attachments", ())]


def _excerpt(events: list[Record]) -> Excerpt:
    places = [(event["sequence"], event["hash"]) for event in events]
    return Excerpt(events[0]["subject"], events[0]["subject_name"], places)


def _add_attachments(pack: PackWriter, wanted: set[str]) -> list[str]:
    """Return those that are lost or damaged. One of them must not keep the rest from a court."""
    missing = set(wanted)
    for stored in StoredFile.objects.filter(sha256__in=wanted).iterator(_FILES_AT_ONCE):
        if stored.sha256 in missing and (content := _intact_content(stored)) is not None:
            suffix = PurePath(stored.name).suffix
            pack.add(f"{archive.ATTACHMENTS}{stored.sha256}{suffix}", [content])
            missing.remove(stored.sha256)
    return sorted(missing)


def _intact_content(stored: StoredFile) -> bytes | None:
    try:
        with default_storage.open(stored.path) as file:
            content: bytes = file.read()
    except FileNotFoundError:
        return None
    return content if hashlib.sha256(content).hexdigest() == stored.sha256 else None
