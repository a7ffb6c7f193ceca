"""A small custodian with two managers, built through the real services."""

import io
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache, cached_property

from django.conf import settings
from django.test import Client
from django_otp import DEVICE_ID_SESSION_KEY
from django_otp.oath import totp
from PIL import Image

from audit.models import Event
from authorizations.rules.authority import SigningRole, Tier
from authorizations.services import confirming, preparing
from authorizations.services.preparing import Appointment, NoticeContent
from common import clock
from common.bank_details import BankDetails
from common.business_time import ZONE
from common.file_checks import SCANS
from common.files import store_file
from funds.models import Authenticator
from funds.rules.presets import Preset
from funds.rules.terms import NoticeEffect
from funds.rules.vocabulary import FirmKind, Kind, Role
from funds.services import setup
from funds.services.setup import Person
from instructions.queries import lookup
from instructions.rules.content import Content
from instructions.services import drafting, paying, review, signing
from instructions.services.steps import Seen, only
from ledger.queries import balances
from ledger.rules import RequestKind
from ledger.services import accounts, requests
from supervision import services as register
from tests.support.replay import replayed

START = "2026-11-16 09:30"  # a Monday, in a week without holidays
TODAY = date(2026, 11, 16)
PHONE = "010-55550100"
PAYEE = BankDetails("示例证券有限公司", "0012345678901234567", "示例银行北京分行", "102100099996")
STRANGER = BankDetails("未登记贸易有限公司", "998877665544", "示例银行上海分行", "102100099996")
TIERS = (Tier(Decimal("10000000.00"), 1, 1, 0), Tier(None, 1, 1, 1))


def at(text):
    """An instant in Beijing. A time alone is on TODAY."""
    return datetime.fromisoformat(text if "-" in text else f"{TODAY} {text}").replace(tzinfo=ZONE)


def seen(instruction):
    return Seen(instruction.pk, instruction.digest)


def codes(instruction):
    return [reason.finding.code for reason in instruction.reasons]


@cache
def png(colour="white"):
    output = io.BytesIO()
    Image.new("RGB", (8, 8), colour).save(output, "PNG")
    return output.getvalue()


class World:
    """Its people are named as in the demo. `fund` is a `standard` one, made on first use."""

    def __init__(self, traveller):
        self._traveller = traveller
        self._last_number = 0
        vars(self).update(replayed("people", self._add_people))

    def _add_people(self):
        administrators = [Person(username=n, name=n, role=Role.ADMIN) for n in ("admin", "admin2")]
        self.admin, self.admin2 = setup.install(
            code="BANK", name="示例托管银行", administrators=administrators
        )
        self.custodian = self.admin.firm
        self.manager = self.add_firm("MGR")
        self.maker, self.checker, self.approver = (
            self.add_person(name, self.manager) for name in ("maker", "checker", "approver")
        )
        self.operator, self.reviewer = (
            self.add_person(name, self.custodian, Role.OPERATOR)
            for name in ("operator", "reviewer")
        )
        self.auditor = self.add_person("auditor", self.custodian, Role.AUDITOR)
        self.specimen = self.file("specimen.png")
        self._first_events = Event.objects.count()
        return {name: value for name, value in vars(self).items() if name != "_traveller"}

    def _number(self):
        self._last_number += 1
        return self._last_number

    @cached_property
    def fund(self):
        return self.add_fund()

    @cached_property
    def other_maker(self):
        return self.add_person("other_maker", self.add_firm("OTHER"))

    def move_to(self, moment):
        """The clock stands still between moves."""
        self._traveller.move_to(at(moment) if isinstance(moment, str) else moment)

    def work(self):
        """Do what the sweep and the workers would do now."""
        while due := lookup.funds_to_review(clock.now()):
            for fund_id in due:
                review.review_fund(fund_id=fund_id)

    def add_firm(self, code, kind=FirmKind.MANAGER):
        return setup.add_firm(actor=self.admin, code=code, name=f"示例{code}", kind=kind)

    def add_person(self, username, firm, role=Role.STAFF):
        person = Person(
            username=username, name=username.title(), role=role, email=f"{username}@example.com"
        )
        return setup.add_person(actor=self.admin, firm=firm, person=person)

    def authenticator(self, user):
        return Authenticator.objects.get_or_create(user=user, name="authenticator")[0]

    def next_code(self, user):
        """Moves the clock on half a minute, since a code works only once."""
        self.move_to(clock.now() + timedelta(seconds=30))
        return f"{totp(self.authenticator(user).bin_key):06d}"

    def client(self, user, language="en"):
        """A browser in which the person has passed both factors."""
        client = Client()
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        session = client.session
        session[DEVICE_ID_SESSION_KEY] = self.authenticator(user).persistent_id
        session.set_expiry(timedelta(days=400))
        session.save()
        client.cookies[settings.LANGUAGE_COOKIE_NAME] = language
        return client

    def add_fund(self, preset=Preset.STANDARD, *, terms=None, cash="50000000.00", notice=True):
        """With an account, cash, a notice in force, PAYEE on its register, and the auditor."""
        untouched = not self._last_number and Event.objects.count() == self._first_events
        if not untouched:
            return self._add_fund(preset, terms, cash, notice)
        key = (preset, repr(terms), cash, notice, clock.now())
        fund, self._last_number = replayed(
            key, lambda: (self._add_fund(preset, terms, cash, notice), self._last_number)
        )
        return fund

    def _add_fund(self, preset, terms, cash, notice):
        n = self._number()
        fund = setup.add_fund(
            actor=self.admin,
            manager=self.manager,
            code=f"F{n:05d}",
            name=f"示例{n}号基金",
            preset=Preset(preset),
            terms=terms,
        )
        accounts.open_account(
            actor=self.admin,
            fund_code=fund.code,
            number=f"1100{n:012d}",
            name=fund.name,
            bank=self.custodian.name,
        )
        setup.assign_auditor(actor=self.admin, fund_code=fund.code, auditor=self.auditor)
        self.register_payee(PAYEE, fund)
        if Decimal(cash):
            self.move_cash(cash, fund, RequestKind.OPENING)
        if notice:
            self.give_notice(fund)
        self.work()
        return fund

    def register_payee(self, details, fund=None):
        code = (fund or self.fund).code
        payee = register.propose_payee(actor=self.maker, fund_code=code, details=details)
        return register.confirm_payee(actor=self.operator, payee_id=payee.pk)

    def move_cash(self, amount, fund=None, kind=RequestKind.RECEIPT):
        request = requests.enter(
            actor=self.operator,
            fund_code=(fund or self.fund).code,
            kind=RequestKind(kind),
            amount=Decimal(amount),
            reference=f"CASH{self._number()}",
        )
        return requests.approve(actor=self.reviewer, request_id=request.pk)

    def balance(self, fund=None):
        fund = fund or self.fund
        return balances([fund])[fund.pk]

    def file(self, name="scan.png", content=None):
        return store_file(name=name, content=content or png(), allowed=SCANS)

    def appoint(self, user, *roles, **limits):
        roles = [SigningRole(role) for role in roles]
        return Appointment(user=user, roles=roles, specimen=self.specimen, **limits)

    def notice_content(self, *funds, **changes):
        funds = funds or [self.fund]
        strict = any(fund.terms.notice_effect is NoticeEffect.STATED for fund in funds)
        usual = {
            "fund_codes": [fund.code for fund in funds],
            "notice_date": clock.today(),
            "stated_at": clock.now() if strict else None,
            "signatories": [
                self.appoint(getattr(self, role), role) for role in ("maker", "checker", "approver")
            ],
            "tiers": TIERS,
            "phones": [PHONE],
            "seal": self.specimen,
            "scan": self.specimen,
        }
        return NoticeContent(**usual | changes)

    def give_notice(self, *funds, **changes):
        """Prepared, sent, called back and confirmed now, with any advance period waived."""
        notice = preparing.prepare(actor=self.maker, content=self.notice_content(*funds, **changes))
        preparing.send(actor=self.checker, notice_id=notice.pk)
        confirming.record_callback(
            actor=self.operator, notice_id=notice.pk, contact="Maker", address=PHONE
        )
        return confirming.confirm(actor=self.reviewer, notice_id=notice.pk, waiver="Urgent")

    def content(self, amount=None, *, payee=PAYEE, **changes):
        """Without an amount it gets one of its own, so that it is nobody's duplicate."""
        usual = {
            **vars(payee),
            "kind": Kind.INVESTMENT,
            "amount": Decimal(amount or 1000 + self._number()),
            "payment_date": clock.today(),
            "purpose": "债券认购款",
        }
        return Content(**usual | changes)

    def draft(self, amount=None, *, fund=None, **changes):
        code = (fund or self.fund).code
        content = self.content(amount, **changes)
        return drafting.create_draft(actor=self.maker, fund_code=code, content=content)

    def submitted(self, *args, **kwargs):
        return only(signing.submit(actor=self.maker, seen=[seen(self.draft(*args, **kwargs))]))

    def received(self, *args, **kwargs):
        """Fully signed, and not yet seen by a worker."""
        instruction = self.submitted(*args, **kwargs)
        for signer in (self.checker, self.approver):
            if instruction.received_at is None:
                instruction = only(signing.sign(actor=signer, seen=[seen(instruction)]))
        return instruction

    def judged(self, *args, **kwargs):
        """Verified, held or rejected, as the checks find."""
        return self.after_work(self.received(*args, **kwargs))

    def confirmed(self, *args, **kwargs):
        return only(paying.confirm(actor=self.operator, seen=[seen(self.judged(*args, **kwargs))]))

    def paying(self, *args, **kwargs):
        instruction = self.confirmed(*args, **kwargs)
        return only(paying.execute(actor=self.reviewer, seen=[seen(instruction)]))

    def executed(self, *args, **kwargs):
        instruction = self.paying(*args, **kwargs)
        references = {instruction.pk: f"HVPS{self._number():08d}"}
        only(
            paying.record_payment(
                actor=self.reviewer, seen=[seen(instruction)], bank_references=references
            )
        )
        return self.after_work(instruction)

    def after_work(self, instruction):
        self.work()
        return lookup.get(self.maker, instruction.pk)
