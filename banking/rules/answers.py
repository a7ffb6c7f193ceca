"""Reads the bank's answer to a payment file: pain.002, versions .03 to .10."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from common.phrases import Labelled, shown_for
from common.phrases import translatable as _
from common.tables import refusals
from common.tables.sheets import MOST_ROWS
from common.xml import Node, read_message


@shown_for("bank_status")
class Outcome(Labelled):
    PENDING = "pending", _("Pending at the bank")
    ACCEPTED = "accepted", _("Accepted, not yet settled")
    SETTLED = "settled", _("Settled by the bank")
    REJECTED = "rejected", _("Rejected by the bank")
    PARTIAL = "partial", _("Partly accepted")
    UNKNOWN = "unknown", _("Answer not understood")


_OUTCOMES = {
    **dict.fromkeys(["RCVD", "PDNG", "PATC"], Outcome.PENDING),
    **dict.fromkeys(["ACTC", "ACCP", "ACFC", "ACSP", "ACWC", "ACWP"], Outcome.ACCEPTED),
    **dict.fromkeys(["ACSC", "ACCC"], Outcome.SETTLED),
    "RJCT": Outcome.REJECTED,
    "PART": Outcome.PARTIAL,
}
_FINAL = {Outcome.SETTLED, Outcome.REJECTED}
_DUPLICATE_REASONS = {"DU01", "DU02", "DU03", "DU04", "DU05", "DUPL", "AM05"}


@dataclass(frozen=True, kw_only=True)
class Status:
    code: str  # as the bank wrote it
    reason_codes: tuple[str, ...] = ()
    reason: str = ""
    bank_reference: str = ""
    # Which payment or batch it is about; both are empty for the whole file.
    batch_id: str = ""
    end_to_end_id: str = ""
    amount: Decimal | None = None  # if the bank repeats it
    currency: str = ""

    @property
    def outcome(self) -> Outcome:
        return _OUTCOMES.get(self.code, Outcome.UNKNOWN)

    @property
    def duplicate(self) -> bool:
        """The bank refused a second copy. The first may well have been paid."""
        return not _DUPLICATE_REASONS.isdisjoint(self.reason_codes)


@dataclass(frozen=True, kw_only=True)
class Answer:
    message_id: str
    original_message_id: str
    group: Status | None = None
    batches: Sequence[Status] = field(default_factory=tuple)
    payments: Sequence[Status] = field(default_factory=tuple)

    def status_of(self, end_to_end_id: str, batch_id: str = "") -> Status | None:
        """What this answer says of one payment in the original file, if anything.

        Its own status counts before its batch's, and that before the file's. "Partly accepted"
        says nothing of a payment that is not listed. Contradictions come back as unknown.
        """
        own = self._by_id.get(("", end_to_end_id), [])
        batch_id = batch_id or next((status.batch_id for status in own), "")
        said = [*own, *self._by_id.get((batch_id, ""), []), *filter(None, [self.group])]
        if not said or said[0].outcome is Outcome.PARTIAL:
            return None
        # Among its own statuses, a final one follows the others.
        status = next((each for each in own if each.outcome in _FINAL), said[0])
        if any(each.outcome in _FINAL - {status.outcome} for each in said):
            return replace(status, code="/".join(dict.fromkeys(each.code for each in said)))
        if status.outcome is not Outcome.REJECTED:
            return status
        # Banks often give the reason once, above: "duplicate" must reach every payment under it.
        refusing = [each for each in said if each.outcome is Outcome.REJECTED]
        return replace(
            status,
            reason_codes=tuple(dict.fromkeys(c for each in refusing for c in each.reason_codes)),
            reason=next((each.reason for each in refusing if each.reason), ""),
        )

    @cached_property
    def _by_id(self) -> dict[tuple[str, str], list[Status]]:
        found: dict[tuple[str, str], list[Status]] = {}
        for status in self.batches:
            found.setdefault((status.batch_id, ""), []).append(status)
        for status in self.payments:
            found.setdefault(("", status.end_to_end_id), []).append(status)
        return found


def read_pain002(content: bytes) -> Answer:
    message = read_message(content, "CstmrPmtStsRpt", "pain.002")
    if len(message.all("OrgnlPmtInfAndSts/TxInfAndSts")) > MOST_ROWS:
        raise refusals.TOO_MANY_ROWS(limit=f"{MOST_ROWS:,}")
    original = message.need("OrgnlGrpInfAndSts")
    group = _status(original, "GrpSts")
    batches, payments = [], []
    for node in message.all("OrgnlPmtInfAndSts"):
        batch = replace(_status(node, "PmtInfSts"), batch_id=_id(node, "OrgnlPmtInfId"))
        batches += [batch] if batch.code else []
        payments += [_payment(each, batch, group) for each in node.all("TxInfAndSts")]
    return Answer(
        message_id=_id(message, "GrpHdr/MsgId"),
        original_message_id=_id(original, "OrgnlMsgId"),
        group=group if group.code else None,
        batches=tuple(batches),
        payments=tuple(payments),
    )


def _id(node: Node, *paths: str) -> str:
    """A status that cannot be tied to anything must not let its payment inherit another."""
    element = node.need(*paths)
    if not element.text():
        raise element.invalid()
    return element.text()


def _payment(node: Node, batch: Status, group: Status) -> Status:
    status = _status(node, "TxSts")
    amount = node.find("OrgnlTxRef/Amt/InstdAmt")
    # Banks leave out the status of each payment in a batch that they reject whole.
    inherited = "RJCT" if (batch.code or group.code) == "RJCT" else ""
    return replace(
        status,
        code=status.code or inherited,
        batch_id=batch.batch_id,
        end_to_end_id=_id(node, "OrgnlEndToEndId", "OrgnlInstrId"),
        bank_reference=node.text("AcctSvcrRef", "ClrSysRef"),
        amount=amount.decimal() if amount else None,
        currency=amount.attribute("Ccy") if amount else "",
    )


def _status(node: Node, name: str) -> Status:
    return Status(
        code=node.text(name),
        reason_codes=(*node.texts("StsRsnInf/Rsn/Cd"), *node.texts("StsRsnInf/Rsn/Prtry")),
        reason=" ".join(node.texts("StsRsnInf/AddtlInf")),
    )
