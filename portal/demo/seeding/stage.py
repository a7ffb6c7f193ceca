"""What stories share: the people, the days, and the usual steps of a payment."""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import count
from typing import Any, TypeVar

from PIL import Image

from common import clock
from common.bank_details import BankDetails
from common.file_checks import PICTURES
from common.files import store_file
from common.models import StoredFile
from funds.models import User
from funds.rules.vocabulary import Kind
from instructions.models import Instruction
from instructions.queries.lookup import funds_to_review
from instructions.rules.content import Content
from instructions.services import drafting, paying, signing
from instructions.services.review import review_fund
from instructions.services.steps import Outcome, Seen, only
from ledger.models import CashRequest
from ledger.rules import RequestKind
from ledger.services import requests
from portal.demo.seeding import cast, pictures
from portal.demo.seeding.cast import SampleFund
from portal.demo.seeding.days import Days

T = TypeVar("T")
# A story yields the time of its next step, or the pause before it.
Scene = Generator[datetime | timedelta, None, T]
Story = Scene[None]


def minutes(n: float) -> timedelta:
    return timedelta(minutes=n)


def seen(instruction: Instruction) -> Seen:
    return Seen(instruction.pk, instruction.digest)


def all_seen(instructions: Sequence[Instruction]) -> list[Seen]:
    return [seen(each) for each in instructions]


def taken(outcomes: Sequence[Outcome]) -> list[Instruction]:
    """Raise the first refusal: a story that the rules forbid must not pass in silence."""
    return [only([outcome]) for outcome in outcomes]


def content(payee: BankDetails, kind: Kind, amount: str, purpose: str, **more: Any) -> Content:
    """Due on the day on which it is written, unless `more` has a payment date."""
    more.setdefault("payment_date", clock.today())
    return Content(**vars(payee), kind=kind, amount=Decimal(amount), purpose=purpose, **more)


def store(name: str, image: Image.Image) -> StoredFile:
    return store_file(name=name, content=pictures.encode(image), allowed=PICTURES)


@dataclass
class Stage:
    days: Days
    people: dict[str, User] = field(default_factory=dict)
    logins: dict[str, dict[str, str]] = field(default_factory=dict)
    _serials: Iterator[int] = field(default_factory=lambda: count(1))

    def __getitem__(self, username: str) -> User:
        return self.people[username]

    def signers(self, fund: SampleFund) -> list[User]:
        return [self[username] for username in cast.SIGNERS[fund.manager]]

    def reference(self, prefix: str) -> str:
        return f"{prefix}{clock.today():%Y%m%d}{next(self._serials):05d}"

    def draft(self, fund: SampleFund, *contents: Content) -> list[Instruction]:
        maker = self.signers(fund)[0]
        return drafting.create_drafts(actor=maker, fund_code=fund.code, contents=contents)

    def submit(self, fund: SampleFund, drafts: Sequence[Instruction]) -> Story:
        yield minutes(0.7)
        taken(signing.submit(actor=self.signers(fund)[0], seen=all_seen(drafts)))

    def sign(self, fund: SampleFund, instructions: Sequence[Instruction]) -> Story:
        """The checker's signature, which is the last unless an amount needs the approver."""
        yield minutes(2.6)
        taken(signing.sign(actor=self.signers(fund)[1], seen=all_seen(instructions)))
        self.sweep()

    def send(self, fund: SampleFund, *contents: Content) -> Scene[list[Instruction]]:
        instructions = self.draft(fund, *contents)
        yield from self.submit(fund, instructions)
        yield from self.sign(fund, instructions)
        return instructions

    def confirm(self, instructions: Sequence[Instruction]) -> None:
        taken(paying.confirm(actor=self["operator"], seen=all_seen(instructions)))

    def execute(self, instructions: Sequence[Instruction]) -> None:
        taken(paying.execute(actor=self["reviewer"], seen=all_seen(instructions)))

    def pay(self, instructions: Sequence[Instruction]) -> Story:
        self.confirm(instructions)
        yield minutes(2.4)
        self.execute(instructions)
        yield minutes(3.2)
        references = {each.pk: self.reference("HVPS") for each in instructions}
        taken(
            paying.record_payment(
                actor=self["reviewer"], seen=all_seen(instructions), bank_references=references
            )
        )
        self.sweep()

    def sweep(self) -> None:
        """Do what the workers would do now."""
        for fund_id in sorted(funds_to_review(clock.now())):
            review_fund(fund_id=fund_id)

    def enter_cash(
        self, fund: SampleFund, kind: RequestKind, amount: str, note: str
    ) -> CashRequest:
        return requests.enter(
            actor=self["operator"],
            fund_code=fund.code,
            kind=kind,
            amount=Decimal(amount),
            reference=self.reference("YW"),
            note=note,
        )

    def move_cash(self, fund: SampleFund, kind: RequestKind, amount: str, note: str) -> None:
        request = self.enter_cash(fund, kind, amount, note)
        requests.approve(actor=self["reviewer"], request_id=request.pk)
