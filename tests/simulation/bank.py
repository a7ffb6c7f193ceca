"""A bank whose answers come late, out of order, twice, and at odds with each other."""

from dataclasses import dataclass
from decimal import Decimal
from hashlib import sha256
from itertools import count

from banking import folders
from banking.rules.answers import Answer, Status
from banking.rules.simulated import write_pain002
from common import clock
from tests.simulation.model import require
from tests.support.pain001 import transfers_in

CODES = {"paid": "ACSC", "failed": "RJCT", None: "ACSP"}


@dataclass(frozen=True)
class Letter:
    content: bytes
    number: str
    word: str | None
    amount: Decimal

    @property
    def sha256(self):
        return sha256(self.content).hexdigest()


class UnreliableBank:
    def __init__(self, random):
        self._random, self._serials = random, count(1)
        self._taken = set()
        self.in_the_post, self.delivered = [], []

    def collect(self):
        """Empties the outgoing folder, and returns the transfers that it held."""
        transfers = []
        for path in folders.arrivals(folders.outgoing()):
            transfers += transfers_in(path.read_bytes())
            path.unlink()
        # By number, because files are named at random.
        for transfer in sorted(transfers, key=lambda each: each.number):
            require(transfer.number not in self._taken, "sent to the bank twice", transfer)
            self._taken.add(transfer.number)
            self.in_the_post += self._letters_about(transfer)
        return transfers

    def deliver_one(self):
        letter = self.in_the_post.pop(self._random.randrange(len(self.in_the_post)))
        (folders.incoming() / f"{next(self._serials):08d}.xml").write_bytes(letter.content)
        self.delivered.append(letter)

    def _letters_about(self, transfer):
        truth, lie = ("paid", "failed") if self._random.random() < 0.7 else ("failed", "paid")
        final = self._letter(transfer, truth, transfer.amount)
        chances = [
            (0.95, final),
            (0.3, final),
            (0.15, self._letter(transfer, truth, transfer.amount)),
            (0.2, self._letter(transfer, None, transfer.amount)),
            (0.3, self._letter(transfer, lie, transfer.amount)),
            (0.15, self._letter(transfer, truth, transfer.amount + Decimal("0.01"))),
        ]
        return [letter for chance, letter in chances if self._random.random() < chance]

    def _letter(self, transfer, word, amount):
        status = Status(
            code=CODES[word],
            bank_reference=f"BANK-{transfer.number}",
            batch_id=transfer.batch,
            end_to_end_id=transfer.number,
            amount=amount,
        )
        answer = Answer(
            message_id=f"ANSWER{next(self._serials)}",
            original_message_id=transfer.file,
            payments=[status],
        )
        return Letter(write_pain002(answer, created_at=clock.now()), transfer.number, word, amount)
