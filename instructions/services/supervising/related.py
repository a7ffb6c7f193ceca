"""A payment to a related party needs the custodian's prior consent."""

from collections import defaultdict
from decimal import Decimal
from uuid import UUID

from common.business_time import business_date
from funds.rules.vocabulary import Kind
from instructions.models import Instruction
from instructions.rules import supervision_findings as found
from instructions.rules.findings import Check, Result
from instructions.services.checks import Facts
from instructions.services.supervising import shared
from supervision.models import Listing
from supervision.queries.entries import live_consents
from supervision.rules.lists import ListKind, name_key

_LIST = ListKind.RELATED_PARTY
# The agreement itself calls for these, often to the manager or the custodian: they are no deals.
_NOT_DEALS = (Kind.FEE, Kind.REDEMPTION, Kind.DIVIDEND, Kind.CLEARING)
# Without a list these are held. For any other kind the lack is shown, and it goes on.
_NEED_THE_LIST = (Kind.INTERBANK, Kind.DEPOSIT, Kind.IPO)


def related_party(instruction: Instruction, facts: Facts) -> Result | None:
    if instruction.kind in _NOT_DEALS:
        return None
    lists = facts.once(shared.lists)
    for name in shared.names_on(instruction):
        if lists.is_proposed(_LIST, name_key(name)):
            return found.DECLARED_RELATED(name=name)
    if _relation(instruction, facts):
        return facts.once(_Consents).result(instruction)
    if lists.ever_confirmed(_LIST):
        return found.UNRELATED()
    needed = instruction.kind in _NEED_THE_LIST
    finding = found.NO_RELATED_PARTIES if needed else found.RELATION_UNCHECKED
    return finding(list_kind=_LIST, name=shared.party_of(instruction))


def _relation(instruction: Instruction, facts: Facts) -> Listing | None:
    """If both are related, the consent must name the payee, who gets the money."""
    lists, names = facts.once(shared.lists), reversed(shared.names_on(instruction))
    return next(filter(None, (lists.in_force(_LIST, name_key(name)) for name in names)), None)


class _Consents:
    """Shares out each consent's amount among a pass's instructions, in turn."""

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.consents = live_consents(facts.work.fund, facts.work.today)
        self.spent = self._spent_outside_the_pass()
        self._rounds: dict[int, dict[UUID, Result]] = {}

    def _spent_outside_the_pass(self) -> dict[str, Decimal]:
        spent: dict[str, Decimal] = defaultdict(Decimal)
        if self.consents:
            covered = self.facts.work.fund.instructions.filter(
                state__in=shared.PASSED,
                payment_date__gte=business_date(min(each.proposed_at for each in self.consents)),
                checks__contains=[{"key": found.CONSENTED.key}],
            )
            for each in covered.exclude(pk__in=[each.pk for each in self.facts.instructions]):
                spent[each.results[Check.RELATED_PARTY].figures["consent"]] += each.amount
        return spent

    def result(self, instruction: Instruction) -> Result:
        if (rejected := len(self.facts.rejected)) not in self._rounds:
            self._rounds[rejected] = self._judge_all()
        return self._rounds[rejected][instruction.pk]

    def _judge_all(self) -> dict[UUID, Result]:
        left = {each.pk: each.amount - self.spent[str(each.pk)] for each in self.consents}
        deals = (each for each in self.facts.instructions if each.kind not in _NOT_DEALS)
        return {
            each.pk: self._judge(each, party, left)
            for each in shared.in_turn(self.facts, deals)
            if (party := _relation(each, self.facts))
        }

    def _judge(self, instruction: Instruction, party: Listing, left: dict[UUID, Decimal]) -> Result:
        day = instruction.payment_date
        valid = [each for each in self.consents if each.key == party.key and day <= each.last_date]
        for consent in valid:
            if instruction.amount <= left[consent.pk]:
                left[consent.pk] -= instruction.amount
                return found.CONSENTED(
                    name=party.name, consent=consent.pk, consented_at=consent.confirmed_at
                )
        if not valid:
            return found.NO_CONSENT(name=party.name)
        return found.CONSENT_SPENT(name=party.name, left_amount=max(left[c.pk] for c in valid))
