"""A world just after a restore, and the steps that end its pause."""

from common import clock
from recovery.queries import Checklist
from recovery.services import finding, pausing, resuming

EVIDENCE = "Statement of 10:00"


def restored(world):
    """The pause of `world.fund`."""
    fund = world.fund
    pausing.pause_payments(backup_at=clock.now())
    return fund.pauses.get(resumed_at=None)


def record(world, pause, *instructions):
    """Returns the ids that a second operator decides on."""
    references = {each.pk: f"BANK-{each.number}" for each in instructions}
    finding.record(
        actor=world.operator, pause_id=pause.pk, bank_references=references, evidence=EVIDENCE
    )
    return list(Checklist(pause).waiting.values_list("pk", flat=True))


def find_paid(world, pause, *instructions):
    ids = record(world, pause, *instructions)
    finding.approve(actor=world.reviewer, pause_id=pause.pk, payment_ids=ids)


def stating(pause, actor, difference=0):
    """The arguments for reconciling or resuming, with the bank so far from the books."""
    balances = {number: book + difference for number, book in Checklist(pause).books.items()}
    return {"actor": actor, "pause_id": pause.pk, "balances": balances, "evidence": EVIDENCE}


def resume(world, pause):
    resuming.reconcile(**stating(pause, world.operator))
    resuming.resume(**stating(pause, world.reviewer))
    world.work()
