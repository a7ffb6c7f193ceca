"""Checking a pack against itself, and against what its reader holds from elsewhere."""

import heapq
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from operator import attrgetter
from pathlib import Path

from audit.evidence import Unsound, archive
from audit.evidence.archive import Archive, open_archive
from audit.evidence.encoding import Record, decode
from audit.evidence.keys import fingerprint
from audit.evidence.statements import Checkpoint, Excerpt, Manifest, Run
from audit.evidence.walking import Broken, check_event, follow
from audit.rules import GENESIS, Damage
from common.business_time import business_date


@dataclass(frozen=True)
class Report:
    manifest: Manifest
    events: int
    compared: list[Checkpoint]  # those of the reader's own that the events agree with


def read_manifest(path: Path) -> Manifest:
    with open_archive(path) as files:
        return _Pack(files).manifest


def verify(
    path: Path,
    *,
    keys: Collection[str] = (),
    checkpoints: Sequence[Checkpoint] | None = None,
    within: Path | None = None,
) -> Report:
    """`within` is a pack of the whole chain, which shows what a narrower pack cannot."""
    with open_archive(path) as files:
        pack = _Pack(files)
        held = _of_chain(checkpoints, pack.manifest.chain, keys)
        # Without a key, the checkpoints that the reader took earlier say whose key to expect.
        trusted = keys or {each.public_key for each in held}
        pack.require_signer(trusted)
        count = sum(1 for _event in pack.events([] if within else held))
        if within is None:
            return Report(pack.manifest, count, pack.compared(held))
        with open_archive(within) as wider_files:
            wider = _Pack(wider_files)
            wider.require_signer(trusted or [pack.manifest.public_key])
            _compare(pack, wider, held)
            return Report(pack.manifest, count, wider.compared(held))


class _Pack:
    def __init__(self, files: Archive) -> None:
        self.files = files
        self.manifest = Manifest.parse(files.read(archive.MANIFEST), archive.MANIFEST)
        if not self.manifest.is_authentic:
            raise Unsound(f"{archive.MANIFEST} was changed after it was signed.")

    def require_signer(self, trusted: Collection[str]) -> None:
        if trusted and self.manifest.public_key not in trusted:
            raise Unsound(
                f"It was signed by another key, {fingerprint(self.manifest.public_key)}, than "
                f"{' or '.join(map(fingerprint, trusted))}. If the custodian confirms that it "
                "has a new key, give the file of all its public keys with --key."
            )

    def events(self, held: Sequence[Checkpoint]) -> Iterator[Record]:
        """Checks the whole pack by the time that it is exhausted."""
        self._check_files()
        head, scope = self._checkpoint(self.files.read(archive.HEAD)), self.manifest.scope
        if isinstance(scope, Run):
            events = self._run(scope, head, self.within_reach(held))
        else:
            events = self._excerpt(scope)
        attached = {
            name.removeprefix(archive.ATTACHMENTS).partition(".")[0]: digest
            for name, digest in self.manifest.files.items()
            if name.startswith(archive.ATTACHMENTS)
        } | {each: each for each in self.manifest.missing}
        for event in events:
            if any(attached.get(each) != each for each in _attachments(event)):
                raise Unsound(f"An attachment of event {event['sequence']} is not in the pack.")
            yield event

    def within_reach(self, held: Sequence[Checkpoint]) -> list[Checkpoint]:
        """Also any that is older than the pack and yet beyond its chain's end: that was cut."""
        manifest, scope = self.manifest, self.manifest.scope
        if not isinstance(scope, Run):
            return []
        return [
            each
            for each in held
            if scope.first <= each.length <= scope.last
            or (each.length > manifest.chain_length and each.signed_at <= manifest.signed_at)
        ]

    def compared(self, held: Sequence[Checkpoint]) -> list[Checkpoint]:
        """Asking for a comparison that cannot be made must not pass for a success."""
        compared = self.within_reach(held)
        if held and not compared:
            raise Unsound(
                "The pack agrees with itself, but none of your checkpoints falls within an "
                "unbroken run of its events, so they cannot be compared. "
                "Add a newer pack of the fund's whole history with --within."
            )
        return compared

    def _check_files(self) -> None:
        listed = self.manifest.files
        if added := self.files.names - {*listed, archive.MANIFEST, archive.EVENTS}:
            raise Unsound(f"{min(added)!r} was added after the pack was signed.")
        for name, digest in listed.items():
            if self.files.sha256(name) != digest:
                raise Unsound(f"{name} was changed after the pack was signed.")

    def _checkpoint(self, content: bytes) -> Checkpoint:
        checkpoint = Checkpoint.parse(content, "A signed head in the pack")
        if not checkpoint.is_authentic or checkpoint.chain != self.manifest.chain:
            raise Broken(checkpoint.length, Damage.FORGED)
        return checkpoint

    def _run(self, scope: Run, head: Checkpoint, held: list[Checkpoint]) -> Iterator[Record]:
        if head.length != scope.last:
            raise Unsound(f"{archive.HEAD} is not of the pack's last event.")
        earlier = map(self._checkpoint, self.files.lines(archive.CHECKPOINTS))
        anchors = heapq.merge(earlier, held, [head], key=attrgetter("length"))
        for event in follow(
            self._records(range(scope.first, scope.last + 1)),
            anchors,
            chain=self.manifest.chain,
            first=scope.first,
            previous=GENESIS if scope.first == 1 else None,
        ):
            self._check_edges(scope, event)
            yield event

    def _check_edges(self, scope: Run, event: Record) -> None:
        """The run must reach past its period on each side, or to the chain's end."""
        if event["sequence"] == scope.first > 1 and not (
            scope.from_date and _day(event) < scope.from_date
        ):
            raise Unsound(f"Events before number {scope.first} may belong to the period.")
        if event["sequence"] == scope.last < self.manifest.chain_length and not (
            scope.to_date and _day(event) > scope.to_date
        ):
            raise Unsound(f"Events after number {scope.last} may belong to the period.")

    def _excerpt(self, scope: Excerpt) -> Iterator[Record]:
        records = self._records(sequence for sequence, _hash in scope.events)
        for sequence, signed_hash in scope.events:
            event = next(records, None)
            if event is None:
                raise Broken(sequence, Damage.MISSING, "The events end before it.")
            check_event(event, chain=self.manifest.chain, sequence=sequence)
            if event["hash"] != signed_hash or event.get("subject") != scope.subject:
                raise Broken(sequence, Damage.ALTERED)
            yield event
        next(records, None)  # raises if there is another line

    def _records(self, sequences: Iterable[int]) -> Iterator[Record]:
        expected = iter(sequences)
        for number, line in enumerate(self.files.lines(archive.EVENTS), start=1):
            where = f"Line {number} of {archive.EVENTS}"
            if (sequence := next(expected, None)) is None:
                raise Unsound(f"{where} was added after the pack was signed.")
            try:
                event = decode(line)
            except ValueError as error:
                raise Broken(sequence, Damage.ALTERED, f"{where} is not JSON: {error}.") from None
            if not isinstance(event, dict):
                raise Broken(sequence, Damage.ALTERED, f"{where} is not an event.")
            yield event


def _of_chain(
    checkpoints: Sequence[Checkpoint] | None, chain: str, keys: Collection[str]
) -> list[Checkpoint]:
    if checkpoints is None:
        return []
    held = sorted({each for each in checkpoints if each.chain == chain}, key=attrgetter("length"))
    if not held:
        raise Unsound(f"None of your checkpoints is of this pack's chain, {chain}.")
    for each in held:
        if not each.is_authentic:
            raise Unsound(f"Your checkpoint at event {each.length} does not match its signature.")
        if keys and each.public_key not in keys:
            raise Unsound(f"Your checkpoint at event {each.length} is by a key that --key lacks.")
    return held


def _compare(pack: _Pack, wider: _Pack, held: Sequence[Checkpoint]) -> None:
    manifest, whole = pack.manifest, wider.manifest.scope
    is_whole = isinstance(whole, Run) and whole.first == 1 and whole.last >= manifest.chain_length
    if wider.manifest.chain != manifest.chain or not is_whole:
        raise Unsound(
            f"--within needs a pack of {manifest.chain} from event 1 to "
            f"event {manifest.chain_length} or later."
        )
    own = pack.events([])
    for event in wider.events(held):
        if _belongs(event, manifest):
            shown = next(own, None)
            if shown is None or shown["sequence"] > event["sequence"]:
                raise Broken(event["sequence"], Damage.MISSING, "The wider pack has it.")
            if shown["hash"] != event["hash"]:
                raise Broken(shown["sequence"], Damage.REWRITTEN, "The wider pack differs.")
    if surplus := next(own, None):
        raise Broken(surplus["sequence"], Damage.REWRITTEN, "The wider pack differs.")


def _belongs(event: Record, manifest: Manifest) -> bool:
    scope = manifest.scope
    if event["sequence"] > manifest.chain_length:
        return False
    if isinstance(scope, Excerpt):
        return event.get("subject") == scope.subject
    if scope.first <= event["sequence"] <= scope.last:
        return True
    return (scope.from_date or date.min) <= _day(event) <= (scope.to_date or date.max)


def _day(event: Record) -> date:
    try:
        return business_date(datetime.fromisoformat(event["at"]))
    except (KeyError, TypeError, ValueError, OverflowError):
        raise Broken(event["sequence"], Damage.ALTERED, "It has no time.") from None


def _attachments(event: Record) -> list[str]:
    try:
        return [str(each["sha256"]) for each in event["data"].get("attachments", ())]
    except (KeyError, TypeError, AttributeError):
        raise Broken(event["sequence"], Damage.ALTERED, "Its data has the wrong form.") from None
