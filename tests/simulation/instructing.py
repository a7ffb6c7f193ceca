"""People write instructions and take steps on them, rightly and wrongly."""

from dataclasses import replace
from datetime import timedelta
from functools import partial

from authorizations.rules.authority import SigningRole
from common import clock
from common.capital_words import in_words
from common.refusals import Refusal
from funds.rules.vocabulary import Kind
from instructions.services import drafting, keying
from instructions.services.paying import Call
from instructions.services.steps import Seen
from tests.simulation.model import (
    ENDED,
    OPERATORS,
    STAFF,
    Order,
    Payment,
    require,
)
from tests.simulation.scene import AMOUNTS, EVERYONE, Moves
from tests.simulation.steps import STEPS
from tests.support.steps import scan
from tests.support.world import PAYEE, PHONE, STRANGER

ON_THE_WAY = ("draft", "signing", "received", "verified")


class Instructing(Moves):
    def __init__(self, scene):
        super().__init__(scene)
        self._earlier_digests = {}

    def choices(self):
        live = [each for each in self.model.payments if each.state not in ENDED]
        todays = [each for each in live if each.order.day == self.model.today]
        is_quiet = sum(each.state in ON_THE_WAY for each in todays) < 5
        yield 16 if is_quiet else 2, self.draft
        yield 3 if is_quiet else 0.5, self.key
        yield 6 * bool(live), self.blunder
        for step in STEPS:
            may = getattr(self.model, f"may_{step.name}")
            if allowed := [(who, p) for p in live for who in (*STAFF, *OPERATORS) if may(who, p)]:
                # A revocation that is begun is mostly carried through.
                begun = [(who, p) for who, p in allowed if step.name == "revoke" and p.revocation]
                yield step.weight * (4 if begun else 1), partial(self.take, step, begun or allowed)

    def draft(self):
        who, fund = self.scene.usually("maker"), self.random.choice(self.model.funds)
        order = self._order(fund)
        self.note("draft", who, fund.code, order)
        create = partial(
            drafting.create_draft,
            actor=self.people[who],
            fund_code=fund.code,
            content=self._content(order),
            request_key=f"key{next(self.scene.serials)}",
        )
        try:
            with self.scene.crashing(0.1):  # and then the client, having no answer, asks again
                create()
            number = create().number
        except Refusal as refusal:
            require(not self.model.may_write(who, order), "refused without a cause", refusal)
        else:
            require(self.model.may_write(who, order), "a forbidden draft was written")
            self.model.payments.append(Payment(number, fund, order, lineage=number))

    def key(self):
        """A fax, which may lack a signature, or a clearing house's notice."""
        who, fund = self.scene.usually("operator"), self.random.choice(self.model.funds)
        order, channel = self._order(fund), self.random.choice(["paper", "clearing"])
        signatures = {name: name for name in STAFF[: self.random.choice([2, 3, 3, 3])]}
        self.note("key", channel, who, fund.code, order, signatures)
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
            payments += [p for name, p in allowed if name == who and self.chance(0.5)]
            payments += [self.random.choice(self.model.payments)] * self.chance(0.15)
        self._step(step, who, list(dict.fromkeys(payments)), is_stale=self.chance(0.04))

    def blunder(self):
        """Mostly the wrong person for the right step, and otherwise anything at all."""
        payment = self.random.choice(self.model.payments[-15:])
        fitting = [
            step
            for step in STEPS
            if any(getattr(self.model, f"may_{step.name}")(who, payment) for who in EVERYONE)
        ]
        steps = fitting if fitting and self.chance(0.7) else STEPS
        step = self.random.choices(steps, [each.weight for each in steps])[0]
        previous = [payment.confirmed_by, *payment.signatures, *(payment.declaration or ())[:1]]
        involved = [name for name in previous if name and self.chance(0.6)]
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
        self.note(step.name, who, *(each.number for each in payments), details, f"{is_stale=}")

        refusals = result = None
        with self.scene.crashing(0 if step.name == "amend" else 0.05):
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
            self.scene.look()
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

    def _order(self, fund, like=None):
        if like and self.chance(0.5):
            return replace(like, amount=self.random.choice(AMOUNTS))
        days = self.random.choices([0, 1, 3, -1], [16, 3, 1, 0.5])[0]
        payee = STRANGER if self.chance(0.08) else PAYEE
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
