"""A fund that pays by file, and a bank played by the test."""

from dataclasses import replace
from itertools import count

from banking import folders, tasks
from banking.models import Incident, PaymentFile
from banking.rules.answers import Answer, Status
from banking.rules.simulated import write_pain002
from banking.services import answering
from common import clock
from funds.rules.vocabulary import Rail
from instructions.services import declaring, paying
from instructions.services.rails import set_rail
from tests.support.world import seen


class Bank:
    def __init__(self, world, settings, folder):
        settings.DATA_DIR = folder
        self.world, self.collected, self._serials = world, [], count(1)
        set_rail(actor=world.admin, fund_code=world.fund.code, rail=Rail.ISO20022, reason="Agreed")

    def released(self, count=1, **changes):
        world = self.world
        received = [world.received(**changes) for _ in range(count)]
        world.work()
        paying.confirm(actor=world.operator, seen=[seen(each) for each in received])
        outcomes = paying.execute(actor=world.reviewer, seen=[seen(each) for each in received])
        assert [each.refusal for each in outcomes] == [None] * count
        return [each.instruction for each in outcomes]

    def sent(self, count=1):
        """A delivered file, and its instructions."""
        instructions = self.released(count)
        tasks.send_payments()
        return PaymentFile.objects.latest("id"), *instructions

    def collect(self):
        """Empty the outgoing folder, and return all that has ever been found in it."""
        for path in folders.arrivals(folders.outgoing()):
            self.collected.append(path.read_bytes())
            path.unlink()
        return self.collected

    def pain002(self, file, *payments, group=None):
        answer = Answer(
            message_id=f"ANSWER{next(self._serials)}",
            original_message_id=str(file),
            group=group,
            payments=[replace(each, batch_id=f"{file}-1") for each in payments],
        )
        return write_pain002(answer, created_at=clock.now())

    def answer(self, file, *payments, group=None):
        content = self.pain002(file, *payments, group=group)
        kept, _ = answering.upload(actor=self.world.operator, name="answer.xml", content=content)
        self.world.work()
        return kept

    def declare(self, instruction, outcome, *, approved=True):
        world = self.world
        stated = {"outcome": outcome, "evidence": "By telephone", "bank_reference": "TEL1"}
        declaring.declare(actor=world.operator, seen=seen(instruction), **stated)
        pk = instruction.declarations.get(approved=None).pk
        if approved:
            declaring.approve(actor=world.reviewer, seen=seen(instruction), declaration_id=pk)
        return pk


def says(code, instruction="", *reasons, **more):
    return Status(code=code, end_to_end_id=str(instruction), reason_codes=reasons, **more)


def states(*instructions):
    for instruction in instructions:
        instruction.refresh_from_db()
    return [instruction.state for instruction in instructions]


def oddities():
    return list(Incident.objects.order_by("id").values_list("oddity", flat=True))
