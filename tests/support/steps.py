"""One step on one instruction, by the person who usually takes it."""

from datetime import date

from audit.models import Event
from authorizations.rules.authority import SigningRole
from common import clock
from common.capital_words import in_words
from funds.rules.vocabulary import Kind
from instructions.queries import lookup
from instructions.services import drafting, holds, inspecting, keying, paying, revoking, signing
from instructions.services.steps import only
from tests.support.world import codes, seen

TOMORROW = date(2026, 11, 17)


def step(service, actor, instruction, **arguments):
    """Call a service that takes many with one, and raise its refusal."""
    return only(service(actor=actor, seen=[seen(instruction)], **arguments))


def sign(actor, instruction):
    return step(signing.sign, actor, instruction)


def accept(world, instruction, **arguments):
    return step(holds.accept, world.operator, instruction, reason="Agreed by phone", **arguments)


def reject(world, instruction):
    return step(holds.reject, world.operator, instruction, reason="Not in the agreement")


def keep(world, instruction):
    return step(holds.keep, world.maker, instruction)


def confirm(world, instruction, **arguments):
    return step(paying.confirm, world.operator, instruction, **arguments)


def execute(world, instruction):
    return step(paying.execute, world.reviewer, instruction)


def record_payment(actor, instruction, reference="HVPS1"):
    references = {instruction.pk: reference}
    return step(paying.record_payment, actor, instruction, bank_references=references)


def revoke(actor, instruction):
    return revoking.revoke(actor=actor, seen=seen(instruction), reason="Trade cancelled")


def key_paper(world, amount=None, *, fund=None, content=None, **changes):
    content = content or world.content(amount, attachments=scan(world))
    usual = {
        "actor": world.operator,
        "fund_code": (fund or world.fund).code,
        "arrived_at": clock.now(),
        "words_on_paper": in_words(content.amount),
        "signers": [(world.maker, SigningRole.MAKER), (world.checker, SigningRole.CHECKER)],
    }
    return keying.key_paper(content=content, **usual | changes)


def key_clearing(world, amount=None, *, fund=None):
    return keying.key_clearing_notice(
        actor=world.operator,
        fund_code=(fund or world.fund).code,
        content=world.content(amount, kind=Kind.CLEARING, attachments=scan(world)),
        arrived_at=clock.now(),
    )


def scan(world):
    return (drafting.as_attachment(world.specimen),)


def inspect(actor, instruction, *, differing=(), note=""):
    names = [each.name for each in inspecting.comparisons_for(instruction)]
    agrees = {name: name not in differing for name in names}
    return inspecting.inspect(actor=actor, seen=seen(instruction), agrees=agrees, note=note)


def standing(instruction):
    """Its state and its reasons, as in `("held", "past_cutoff")`."""
    return instruction.state, *codes(instruction)


def trail(instruction):
    return [event.action.removeprefix("instruction.") for event in lookup.trail(instruction)]


def last_event(chain_key):
    return Event.objects.filter(chain=chain_key).latest("sequence")
