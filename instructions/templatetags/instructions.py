from django import template
from django.utils.translation import gettext as _

from common import wording
from instructions.forms.batch import as_token
from instructions.models import Instruction
from instructions.queries.queues import pay_by
from instructions.rules.findings import Effect, Result
from instructions.rules.states import State
from instructions.services.inspecting import awaits_inspection

register = template.Library()
register.filter("token", as_token)
register.filter("pay_by", pay_by)


@register.filter
def sentence(result: Result) -> str:
    return wording.sentence(result.key, result.figures)


@register.filter
def tone(result: Result) -> str:
    if result.finding.effect is Effect.PASSES:
        return "good"
    return "bad" if result.finding.effect is Effect.REJECTS else "warn"


@register.filter
def verdict(result: Result) -> str:
    if result.acceptance:
        return _("Accepted")
    words = {Effect.PASSES: _("Passed"), Effect.FLAGS: _("Flagged"), Effect.REJECTS: _("Failed")}
    return words.get(result.finding.effect, _("Holds it"))


@register.filter
def cure(instruction: Instruction) -> str:
    """What the manager can do about a hold or a query. Empty when it is the custodian's move."""
    if instruction.is_held_for("revocation_pending"):
        return "" if _revocation_is_signed(instruction) else _("Finish signing the revocation")
    if instruction.awaits_keeping:
        return _("Keep or revoke")
    cures = {
        "authority_changed": _("Sign again"),
        "suspended": _("Reply"),
        "day_closed": _("Amend the date"),
        "insufficient_funds": _("Fund or revoke"),
        "original_open": _("Revoke the original"),
    }
    otherwise = _("Reply") if getattr(instruction, "is_queried", False) else ""
    return next((text for code, text in cures.items() if instruction.is_held_for(code)), otherwise)


@register.filter
def move_on_hold(instruction: Instruction) -> str:
    """What the custodian can do about a hold. Empty when it is the manager's move."""
    if instruction.is_held_for("revocation_pending"):
        return _("Confirm revocation") if _revocation_is_signed(instruction) else ""
    if awaits_inspection(instruction):
        return _("Compare with the scan")
    if any(reason.is_acceptable for reason in instruction.reasons):
        return _("Accept or reject")
    return _("Follow up the query") if instruction.is_held_for("suspended") else ""


def _revocation_is_signed(row_of_desk: Instruction) -> bool:
    return getattr(row_of_desk, "revocation_is_signed", False)


@register.filter
def next_step(instruction: Instruction) -> str:
    """What the custodian is to do next."""
    if instruction.awaits_filing:
        return _("Released")
    if instruction.state == State.PAYING and instruction.goes_by_file:
        return _("Awaiting the bank's answer")
    if instruction.state == State.VERIFIED:
        return _("To execute") if instruction.confirmed_at else _("To confirm")
    if instruction.state == State.RECEIVED:
        return _("Being checked")
    return wording.label(State(instruction.state))
