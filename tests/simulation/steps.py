"""The steps that people take on an instruction, by the model's names for them."""

from collections.abc import Callable
from dataclasses import dataclass
from uuid import uuid4

from instructions.models import Declaration, Instruction, Query
from instructions.rules.states import BankOutcome
from instructions.services import (
    declaring,
    drafting,
    holds,
    inspecting,
    paying,
    querying,
    revoking,
    signing,
)

WHY = {"reason": "As agreed by telephone"}


@dataclass(frozen=True)
class Step:
    name: str
    weight: float
    event: str
    service: Callable
    arguments: dict
    takes_batches: bool = False


def record_payment(*, actor, seen):
    references = {each.id: f"HVPS{each.id.hex[:12]}" for each in seen}
    return paying.record_payment(actor=actor, seen=seen, bank_references=references)


def inspect(*, actor, seen):
    comparisons = inspecting.comparisons_for(Instruction.objects.get(pk=seen.id))
    return inspecting.inspect(actor=actor, seen=seen, agrees={e.name: True for e in comparisons})


def declare(*, outcome, **arguments):
    return declaring.declare(outcome=BankOutcome(outcome), **arguments)


def naming(argument, open_rows, service):
    """Names the instruction's open query or declaration, or one that does not exist."""

    def call(*, seen, **arguments):
        row = open_rows.filter(instruction=seen.id).first()
        return service(seen=seen, **{argument: row.pk if row else uuid4()}, **arguments)

    return call


_QUERIES = Query.objects.filter(closed_at=None)
_DECLARATIONS = Declaration.objects.filter(approved=None)
resume = naming("query_id", _QUERIES, querying.close_query)
approve = naming("declaration_id", _DECLARATIONS, declaring.approve)
decline = naming("declaration_id", _DECLARATIONS, declaring.decline)

STEPS = [
    Step("edit", 1, "edited", drafting.edit, {}),
    Step("send_back", 0.5, "sent_back", drafting.send_back, WHY, True),
    Step("discard", 0.4, "discarded", drafting.discard, {}, True),
    Step("submit", 12, "submitted", signing.submit, {}, True),
    Step("sign", 16, "signed", signing.sign, {}, True),
    Step("keep", 4, "kept", holds.keep, {}, True),
    Step("revoke", 2, "revocation_signed", revoking.revoke, WHY),
    Step("amend", 1, "amended", revoking.amend, WHY),
    Step("withdraw_revocation", 1, "revocation_withdrawn", revoking.withdraw, WHY),
    Step("refuse_revocation", 1, "revocation_refused", revoking.refuse, WHY),
    Step("confirm_revocation", 10, "revoked", revoking.confirm, {}),
    Step("inspect", 10, "inspected", inspect, {}),
    Step("accept", 6, "accepted", holds.accept, WHY, True),
    Step("reject", 0.4, "rejected", holds.reject, WHY, True),
    Step("suspend", 0.6, "suspended", querying.raise_query, {"text": "Why?", "suspends": True}),
    Step("resume", 3, "query_closed", resume, WHY),
    Step("confirm", 14, "confirmed", paying.confirm, {}, True),
    Step("execute", 14, "released", paying.execute, {}, True),
    Step("record_payment", 8, "payment_recorded", record_payment, {}, True),
    Step("declare", 1.5, "outcome_declared", declare, {"evidence": "Fax", "bank_reference": "T1"}),
    Step("approve_declaration", 5, "declaration_approved", approve, {}),
    Step("decline_declaration", 1, "declaration_declined", decline, WHY),
]
