"""Chooses moves at random, and makes each in the portal and in the model. A seed is one run."""

from collections import deque
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from itertools import count
from random import Random
from unittest.mock import patch

from celery import current_app
from django.db import connection

from authorizations.rules.authority import SigningRole, Tier
from authorizations.services import preparing, suspending
from banking import folders
from banking import tasks as banking_tasks
from banking.models import BankAnswer
from common import clock
from common.capital_words import in_words
from common.refusals import Refusal
from funds.rules.vocabulary import Kind, Rail, Role
from funds.services.work import REVIEW_TASK
from instructions import tasks
from instructions.services import drafting, keying
from instructions.services.paying import Call
from instructions.services.rails import set_rail
from instructions.services.steps import Seen
from ledger.rules import RequestKind
from ledger.services import requests
from tests.simulation.bank import UnreliableBank
from tests.simulation.model import (
    CUTOFF,
    ENDED,
    OPERATORS,
    OUTSIDERS,
    STAFF,
    CashMove,
    Fault,
    Fund,
    Model,
    Notice,
    Order,
    Payment,
    require,
)
from tests.simulation.steps import STEPS
from tests.simulation.watching import Watcher
from tests.support import notices
from tests.support.steps import scan
from tests.support.world import PAYEE, PHONE, STRANGER

EVERYONE = (*STAFF, *OPERATORS, *OUTSIDERS)
# Few and round, so that duplicates, exact fits and amounts right on a limit all happen.
AMOUNTS = [Decimal(each) for each in ("50", "100", "200", "200.01", "300", "300.01", "500", "900")]
OPENING_CASH = Decimal(2000)
# The model's calendar is Monday to Friday, which is right until New Year.
LAST_DAY = date(2026, 12, 24)
MOST_SWEEPS = 5


class Crash(BaseException):
    """Like a kill, it gets past every `except Exception`."""


class Machine:
    def __init__(self, world, seed):
        self.world, self.seed, self.random = world, seed, Random(seed)
        self.model, self.bank = Model(clock.now()), UnreliableBank(self.random)
        self.moves, self._latest = 0, deque(maxlen=25)
        self._broker, self._heard, self._cash_moves, self._serials = [], set(), [], count(1)
        self._earlier_digests = {}
        # In a test's own transaction, a crash would take the whole test's work with it.
        self._may_crash = not connection.in_atomic_block
        self._found()
        self.watcher = Watcher(self.model, self.people)
        self.reached = self.watcher.reached

    def _found(self):
        world = self.world
        for preset, by_file in (("standard", False), ("boc", True)):
            code = world.add_fund(preset, cash=OPENING_CASH, notice=False).code
            self.model.funds.append(Fund(code, by_file, preset == "standard", OPENING_CASH))
        set_rail(actor=world.admin, fund_code=code, rail=Rail.ISO20022, reason="Agreed")
        world.deputy = world.add_person("deputy", world.manager)
        world.colleague = world.add_person("colleague", world.custodian, Role.OPERATOR)
        self._notice_clerks = [
            world.add_person(f"clerk{n}", world.manager, Role.ADMIN) for n in "12"
        ]
        self.people = {name: getattr(world, name) for name in EVERYONE}
        self._give_notice(self.model.funds)

    def run(self, moves, *, until_reached=frozenset()):
        """Goes on, for up to four times as long, until all of `until_reached` has happened."""
        try:
            with patch.object(current_app, "send_task", self._send_task):
                self.watcher.look()
                while self.moves < moves or until_reached - self.reached.keys():
                    missing = until_reached - self.reached.keys()
                    require(self.moves < 4 * moves, "the run never reached", missing)
                    self._move()
                self.catch_up()
            self.watcher.verify_chains()
        except Exception as error:
            error.add_note("\n".join([f"Seed {self.seed}. The last moves:", *self._latest]))
            raise

    def _move(self):
        self.moves += 1
        self._set_clock(self.model.now + timedelta(seconds=self.random.randint(1, 20)))
        live = [each for each in self.model.payments if each.state not in ENDED]
        coming = [
            each for each in live if each.state in ("draft", "signing", "received", "verified")
        ]
        is_quiet = sum(each.order.day == self.model.today for each in coming) < 5
        is_locked_out = not all(map(self._is_fully_staffed, self.model.funds))
        choices = [
            (16 if is_quiet else 2, self.draft),
            (3 if is_quiet else 0.5, self.key),
            (6, self.blunder if live else self.draft),
            (5, self.move_cash),
            (0.5 + 4 * is_locked_out, self.change_notice),
            (0.4, self.suspend_signatory),
            (5 if self.model.now.time() > CUTOFF else 1, self.jump),
            (12 * bool(self._broker), self.run_task),
            (1 * bool(self._broker), self.lose_tasks),
            (2, self.sweep),
            (3, self.catch_up),
            (20 if any(self._awaits_sending(each) for each in live) else 1, self.send_payments),
            (10 * bool(self.bank.in_the_post), self.bank_answers),
        ]
        for step in STEPS:
            may = getattr(self.model, f"may_{step.name}")
            if allowed := [(who, p) for p in live for who in (*STAFF, *OPERATORS) if may(who, p)]:
                # A revocation that is begun is mostly carried through.
                begun = [(who, p) for who, p in allowed if step.name == "revoke" and p.revocation]
                weight = step.weight * (4 if begun else 1)
                choices.append((weight, partial(self.take, step, begun or allowed)))
        weights, moves = zip(*choices, strict=True)
        self.random.choices(moves, weights)[0]()
        self._look()

    # People

    def draft(self):
        who, fund = self._usually("maker"), self.random.choice(self.model.funds)
        order = self._order(fund)
        self._note("draft", who, fund.code, order)
        create = partial(
            drafting.create_draft,
            actor=self.people[who],
            fund_code=fund.code,
            content=self._content(order),
            request_key=f"key{next(self._serials)}",
        )
        try:
            with self._crashing(0.1):  # and then the client, having no answer, asks again
                create()
            number = create().number
        except Refusal as refusal:
            require(not self.model.may_write(who, order), "refused without a cause", refusal)
        else:
            require(self.model.may_write(who, order), "a forbidden draft was written")
            self.model.payments.append(Payment(number, fund, order, lineage=number))

    def key(self):
        """A fax, which may lack a signature, or a clearing house's notice."""
        who, fund = self._usually("operator"), self.random.choice(self.model.funds)
        order, channel = self._order(fund), self.random.choice(["paper", "clearing"])
        signatures = {name: name for name in STAFF[: self.random.choice([2, 3, 3, 3])]}
        self._note("key", channel, who, fund.code, order, signatures)
        content = replace(self._content(order), attachments=scan(self.world))
        key = partial(keying.key_clearing_notice, content=replace(content, kind=Kind.CLEARING))
        if channel == "paper":
            signers = [(self.people[name], SigningRole(role)) for name, role in signatures.items()]
            words = in_words(order.amount)
            key = partial(keying.key_paper, content=content, words_on_paper=words, signers=signers)
        try:
            number = key(actor=self.people[who], fund_code=fund.code, arrived_at=clock.now()).number
        except Refusal as refusal:
            require(not self.model.may_key(who, order), "refused without a cause", refusal)
        else:
            require(self.model.may_key(who, order), "a forbidden instruction was keyed")
            payment = Payment(number, fund, order, number, signatures=signatures, channel=channel)
            self.model.payments.append(payment)
            self.model.key(who, payment)

    def take(self, step, allowed):
        """A step that is open to somebody. A batch also gets instructions that it does not fit."""
        who, payment = self.random.choice(allowed)
        payments = [payment]
        if step.takes_batches:
            payments += [p for name, p in allowed if name == who and self._chance(0.5)]
            payments += [self.random.choice(self.model.payments)] * self._chance(0.15)
        self._step(step, who, list(dict.fromkeys(payments)), is_stale=self._chance(0.04))

    def blunder(self):
        """Mostly the wrong person for the right step, and otherwise anything at all."""
        payment = self.random.choice(self.model.payments[-15:])
        fitting = [
            step
            for step in STEPS
            if any(getattr(self.model, f"may_{step.name}")(who, payment) for who in EVERYONE)
        ]
        steps = fitting if fitting and self._chance(0.7) else STEPS
        step = self.random.choices(steps, [each.weight for each in steps])[0]
        previous = [payment.confirmed_by, *payment.signatures, *(payment.declaration or ())[:1]]
        involved = [name for name in previous if name and self._chance(0.6)]
        self._step(step, self.random.choice(involved or EVERYONE), [payment], is_stale=False)

    def _step(self, step, who, payments, *, is_stale):
        model, details, arguments = self.model, {}, dict(step.arguments)
        allowed = {each: getattr(model, f"may_{step.name}")(who, each) for each in payments}
        first = payments[0]
        if step.name in ("edit", "amend"):
            details["order"] = self._order(first.fund, like=first.order)
            arguments["content"] = self._content(details["order"])
            allowed[first] = allowed[first] and model.may_write(who, details["order"])
        elif step.name == "declare":
            outcomes = ["returned"] if first.state == "executed" else ["paid", "failed"]
            details["outcome"] = arguments["outcome"] = self.random.choice(outcomes)
        elif step.name == "confirm" and any(each.channel == "paper" for each in payments):
            arguments["call"] = Call("Maker", PHONE)  # on a number from the notice in force
            allowed = {each: may and bool(model.notice(each.fund)) for each, may in allowed.items()}
        rows = [self.watcher.rows[each.number] for each in payments]
        seen = [Seen(row.pk, row.digest) for row in rows]
        if is_stale:
            stale = self._earlier_digests.get(first, "0" * 64)
            seen[0], allowed[first] = Seen(rows[0].pk, stale), False
        self._note(step.name, who, *(each.number for each in payments), details, f"{is_stale=}")

        refusals = result = None
        with self._crashing(0 if step.name == "amend" else 0.05):
            try:
                target = seen if step.takes_batches else seen[0]
                result = step.service(actor=self.people[who], seen=target, **arguments)
                refusals = [each.refusal for each in result] if step.takes_batches else [None]
            except Refusal as refusal:
                refusals = [refusal] * len(payments)

        # After a crash nobody has an answer, and the trail alone says what was done.
        events = {(e.actor, e.action, e.subject_name) for e in self.watcher.new_events()}
        done = [p for p in payments if (who, f"instruction.{step.event}", p.number) in events]
        for payment in done:
            require(allowed[payment], f"a forbidden step was taken: {step.name}", who, payment)
            getattr(model, step.name)(who, payment, **details)
        if done and step.name == "amend":
            model.payments.append(
                Payment(result.number, first.fund, details["order"], first.lineage)
            )
        if done and step.name in ("edit", "send_back"):
            self._earlier_digests[first] = rows[0].digest
        if refusals:
            self._look()
            for payment, refusal in zip(payments, refusals, strict=True):
                require((payment in done) != bool(refusal), "a step without its event", payment)
                if refusal:
                    self._judge_refusal(step, who, payment, refusal, allowed[payment], events)

    def _judge_refusal(self, step, who, payment, refusal, was_allowed, events):
        self.reached[f"refused: {refusal.code}"] += 1
        require(any(e[:2] == (who, "attempt.refused") for e in events), "an unrecorded refusal")
        if step.name == "execute" and was_allowed and payment.state != "verified":
            self.reached["stopped by the last check"] += 1
        # The model does not follow a file on its way, so this caution is the portal's to take.
        elif not (refusal.code == "file_uncollected" and payment.fund.by_file):
            require(not was_allowed, "refused without a cause", step.name, who, payment, refusal)

    def move_cash(self):
        if self._cash_moves and self._chance(0.15):
            move, request_id = self.random.choice(self._cash_moves[-3:])
        else:
            move, request_id = self._enter_cash()
        who = self._usually("reviewer")
        self._note("approve", who, move)
        allowed = self.model.may_approve_cash(who, move)
        with self._crashing(0.05):
            try:
                requests.approve(actor=self.people[who], request_id=request_id)
            except Refusal as refusal:
                self.reached[f"refused: {refusal.code}"] += 1
                require(not allowed, "refused without a cause", who, move, refusal)
        if any(each.action == "cash.approved" for each in self.watcher.new_events()):
            require(allowed, "a forbidden movement of cash was approved", who, move)
            self.model.approve_cash(move)
            self.reached[move.kind] += 1

    def _enter_cash(self):
        fund = self.random.choice(self.model.funds)
        is_rich = fund.book - fund.frozen > OPENING_CASH / 2
        weights = {"receipt": 3 if is_rich else 20, "freeze": 3, "unfreeze": 2, "charge": 1}
        kind = self.random.choices(list(weights), list(weights.values()))[0]
        # Besides the usual amounts, all that is frozen, and a fen more than is available.
        account = self.watcher.accounts[fund.code]
        edge = fund.frozen if kind == "unfreeze" else account.balance.available + Decimal("0.01")
        is_edge = edge and kind != "receipt" and self._chance(0.5)
        move = CashMove(fund, kind, edge if is_edge else self.random.choice(AMOUNTS), "operator")
        request = requests.enter(
            actor=self.world.operator,
            fund_code=fund.code,
            kind=RequestKind(kind),
            amount=move.amount,
            reference=f"MOVE{next(self._serials)}",
        )
        self._cash_moves.append((move, request.pk))
        return move, request.pk

    def change_notice(self):
        funds = self.random.sample(self.model.funds, self.random.randint(1, 2))
        starts_in = timedelta(minutes=self.random.choice([0, 0, 5, 60]))
        lasts = timedelta(minutes=90) if self._chance(0.15) else None
        self._give_notice(funds, starts_in, lasts)

    def _give_notice(self, funds, starts_in=timedelta(), lasts=None):
        world, choice, starts = self.world, self.random.choice, self.model.now + starts_in
        roles = {name: name for name in STAFF[:3]}
        roles["deputy"] = choice(STAFF[:3])
        limits = {"deputy": choice(AMOUNTS)}
        if self._chance(0.4):  # the deputy takes over from somebody
            del roles[roles["deputy"]], limits["deputy"]
        ends = starts + lasts if lasts else None
        notice = Notice(self.model.now, starts, ends, roles, limits, choice(AMOUNTS[2:]))
        self._note("notice", *(each.code for each in funds), notice)
        content = world.notice_content(
            *(world.manager.funds.get(code=each.code) for each in funds),
            signatories=[
                world.appoint(self.people[name], role, limit=limits.get(name))
                for name, role in roles.items()
            ],
            tiers=[Tier(notice.approver_above, 1, 1, 0), Tier(None, 1, 1, 1)],
            stated_at=starts,
            ends_at=ends,
        )
        first, second = self._notice_clerks
        prepared = preparing.prepare(actor=first, content=content)
        sent = preparing.send(actor=second, notice_id=prepared.pk)
        notices.confirm(world, notices.call_back(world, sent), waiver="Urgent")
        for fund in funds:
            fund.notices.append(notice)

    def suspend_signatory(self):
        name = self.random.choice(STAFF)
        self._note("suspend signatory", name)
        with suppress(Refusal):  # if they are suspended already
            suspending.suspend(actor=self.world.operator, username=name, reason="Has left")
            self.model.suspensions.append((name, self.model.now))

    # Time

    def jump(self):
        now = self.model.now
        cutoff = datetime.combine(now, CUTOFF, now.tzinfo)
        midnight = datetime.combine(now + timedelta(days=1), time(), now.tzinfo)
        morning = midnight + timedelta(days={4: 2, 5: 1}.get(now.weekday(), 0), hours=9)
        moments = [
            now + timedelta(minutes=31),
            cutoff - timedelta(seconds=30),
            cutoff + timedelta(seconds=1),
            midnight - timedelta(seconds=30),
            morning,
        ]
        ahead = [each for each in moments if now < each and each.date() <= LAST_DAY]
        if now > cutoff and morning in ahead and self._chance(0.7):
            ahead = [morning]
        self._set_clock(self.random.choice(ahead or [now]))
        self._note("jump")

    def _set_clock(self, moment):
        self.model.now = moment
        self.world.move_to(moment)

    # Workers, the broker and the bank

    def _send_task(self, name, arguments=(), **_options):
        if name == REVIEW_TASK:
            self._broker.append(partial(tasks.review_fund, *arguments))

    def run_task(self):
        task = self._broker.pop(self.random.randrange(len(self._broker)))
        if self._chance(0.2):
            self._broker.append(task)
            self.reached["task repeated"] += 1
        self._note("task", *task.args)
        with self._crashing(0.1):
            task()

    def lose_tasks(self):
        self._note("lose tasks")
        self._broker.clear()
        self.reached["task lost"] += 1

    def sweep(self):
        self._note("sweep")
        tasks.sweep()

    def catch_up(self):
        """The sweep alone must finish all that is due, whatever the broker has lost."""
        self._note("catch up")
        for _sweep in range(MOST_SWEEPS):
            self._broker.clear()
            tasks.sweep()
            if not self._broker:
                self.watcher.look_at_rest()
                return
            for task in list(self._broker):
                task()
                self._look()
        raise Fault("the sweep never comes to rest")

    def send_payments(self):
        self._note("send payments")
        publish = folders.publish

        def publish_or_crash(*arguments):
            if self._may_crash and self._chance(0.1):
                self.reached["crash between claim and delivery"] += 1
                raise Crash
            publish(*arguments)

        with patch.object(folders, "publish", publish_or_crash), self._crashing(0.15, within=70):
            banking_tasks.send_payments()

    def bank_answers(self):
        self.bank.deliver_one()
        self._note("answers", *((e.number, e.word, e.amount) for e in self.bank.delivered))
        with self._crashing(0.1):
            banking_tasks.read_answers()
            require(not list(folders.arrivals(folders.incoming())), "an answer was left unread")
        read = BankAnswer.objects.filter(document__in=[e.sha256 for e in self.bank.delivered])
        kept = set(read.values_list("document", flat=True))
        for letter in self.bank.delivered:
            if letter.sha256 in self._heard:
                self.reached["answer repeated"] += 1
            elif letter.sha256 in kept:
                self._hear(letter)
        self.bank.delivered = [each for each in self.bank.delivered if each.sha256 not in kept]

    def _hear(self, letter):
        payment = self._numbered(letter.number)
        if {payment.word, letter.word} == {"paid", "failed"}:
            self.reached["answer contradicts"] += 1
        self._heard.add(letter.sha256)
        self.model.hear(payment, letter.word, letter.amount)

    def _look(self):
        self.watcher.look()
        for transfer in self.bank.collect():
            payment = self._numbered(transfer.number)
            require(payment.state == "paying", "sent to the bank without being due", payment)
            signed_for = payment.order.amount, payment.order.payee_account
            require((transfer.amount, transfer.payee_account) == signed_for, "altered", transfer)

    @contextmanager
    def _crashing(self, chance, within=30):
        """Now and then, the process dies just before one of the block's SQL statements."""
        is_doomed = self._may_crash and self._chance(chance)
        left = count(self.random.randrange(within) if is_doomed else -1, -1)

        def die_in_turn(execute, *query):
            if next(left) == 0:
                raise Crash
            return execute(*query)

        try:
            with connection.execute_wrapper(die_in_turn):
                yield
        except Crash:
            self._note("... crashed")
            self.reached["crash"] += 1

    # Choosing

    def _order(self, fund, like=None):
        if like and self._chance(0.5):
            return replace(like, amount=self.random.choice(AMOUNTS))
        days = self.random.choices([0, 1, 3, -1], [16, 3, 1, 0.5])[0]
        payee = STRANGER if self._chance(0.08) else PAYEE
        return Order(
            amount=self.random.choice(AMOUNTS) + self.random.choice([0, *range(20)]),
            day=self.model.today + timedelta(days=days),
            payee_account=payee.payee_account,
            payee_is_registered=payee is PAYEE,
            priority=self.random.choice([None, None, None, 1, 2]),
        )

    def _content(self, order):
        payee = PAYEE if order.payee_is_registered else STRANGER
        dated = {"payment_date": order.day, "priority": order.priority}
        return self.world.content(order.amount, payee=payee, **dated)

    def _is_fully_staffed(self, fund):
        large = Payment("", fund, Order(AMOUNTS[-1], self.model.today, "", True, None), "")
        return {self.model.role(name, large) for name in STAFF} >= set(STAFF[:3])

    def _awaits_sending(self, payment):
        is_due = payment.order.day <= self.model.today
        return payment.state == "verified" and payment.released_by and is_due

    def _numbered(self, number):
        return next(each for each in self.model.payments if each.number == number)

    def _usually(self, name):
        return self.random.choice(EVERYONE) if self._chance(0.1) else name

    def _chance(self, probability):
        return self.random.random() < probability

    def _note(self, *words):
        self._latest.append(f"{self.moves} {self.model.now:%a %d %X} {' '.join(map(str, words))}")
