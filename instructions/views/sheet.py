"""All that one instruction's page shows, each part fetched when it is first needed."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from authorizations.queries import Authorities
from authorizations.rules.authority import NO_NOTICE, Authority, Signed, SigningRole
from common import clock, wording
from common.refusals import Refusal
from funds.models import User
from funds.rules.vocabulary import Rail
from instructions.models import Declaration, Instruction, Query, Revocation, Signature
from instructions.queries import lookup, queues
from instructions.queries.cautions import cautions
from instructions.rules import findings
from instructions.rules.states import UNSENT, RevocationState, State
from instructions.services import inspecting, paying, signing


@dataclass(frozen=True)
class Stage:
    name: str
    at: datetime | None
    tone: str  # done, current, held, ended, or empty while it lies ahead


class Sheet:
    def __init__(self, instruction: Instruction, reader: User) -> None:
        self.instruction, self.reader = instruction, reader
        self.now = clock.now()

    @cached_property
    def authority(self) -> Authority | None:
        return Authorities([self.instruction.fund]).at(self.instruction.fund_id, self.now)

    @cached_property
    def revocation(self) -> Revocation | None:
        return lookup.pending_revocations([self.instruction.pk]).get(self.instruction.pk)

    @cached_property
    def query(self) -> Query | None:
        found = lookup.open_queries([self.instruction.pk]).get(self.instruction.pk)
        return found if self.instruction.is_unpaid else None

    @cached_property
    def declaration(self) -> Declaration | None:
        return lookup.pending_declarations([self.instruction.pk]).get(self.instruction.pk)

    @cached_property
    def cautions(self) -> list[str]:
        instruction = self.instruction
        return cautions([instruction])[instruction.pk] if instruction.is_open else []

    @cached_property
    def _signatures(self) -> lookup.Signatures:
        return lookup.Signatures([self.instruction])

    @property
    def is_collecting_signatures(self) -> bool:
        again = self.instruction.is_held_for(findings.AUTHORITY_CHANGED.code)
        return again or self.instruction.state in UNSENT

    @property
    def signatures(self) -> list[Signature]:
        """While all sign again, only the new signatures count."""
        collecting = self.is_collecting_signatures
        signing_round = self.instruction.round_being_signed if collecting else None
        return self._signatures.rows(self.instruction, signing_round)

    @property
    def open_places(self) -> list[SigningRole]:
        return self._open_places(self.signatures) if self.is_collecting_signatures else []

    @property
    def open_revoking_places(self) -> list[SigningRole]:
        return self._open_places(self._revoking_signatures)

    def _open_places(self, signatures: list[Signature]) -> list[SigningRole]:
        try:
            return self._authority().open_places(self.instruction.payment, _signed(signatures))
        except Refusal:
            return []

    @property
    def _revoking_signatures(self) -> list[Signature]:
        return list(self.revocation.signatures.all()) if self.revocation else []

    def _authority(self) -> Authority:
        if self.authority is None:
            raise NO_NOTICE()
        return self.authority

    @cached_property
    def signing_obstacle(self) -> Refusal | None:
        try:
            signed = _signed(self.signatures)
            signing.place_of(self.reader, self.instruction, self._authority(), signed)
        except Refusal as refusal:
            return refusal
        return None

    @property
    def reader_could_sign(self) -> bool:
        reader, payment = self.reader, self.instruction.payment
        return self.authority is not None and not self.authority.objection(
            reader.pk, reader.name, payment, list(SigningRole)
        )

    @cached_property
    def may_revoke(self) -> bool:
        instruction, reader = self.instruction, self.reader
        if not instruction.is_unpaid or instruction.is_clearing or self.revocation_is_signed:
            return False
        try:
            signed = _signed(self._revoking_signatures)
            self._authority().place_for(reader.pk, reader.name, instruction.payment, signed)
        except Refusal:
            return False
        return True

    @property
    def revocation_is_signed(self) -> bool:
        return self.revocation is not None and self.revocation.state == RevocationState.SIGNED

    @property
    def awaits_confirming(self) -> bool:
        return self.instruction.state == State.VERIFIED and not self.instruction.confirmed_at

    @property
    def awaits_executing(self) -> bool:
        each = self.instruction
        return each.state == State.VERIFIED and bool(each.confirmed_at) and not each.released_at

    @property
    def rail(self) -> Rail:
        return Rail(self.instruction.rail or self.instruction.fund.rail)

    @property
    def awaits_inspection(self) -> bool:
        return inspecting.awaits_inspection(self.instruction)

    @cached_property
    def executing_obstacle(self) -> Refusal | None:
        try:
            paying.check_executable(self.reader, self.instruction, self.now.date())
        except Refusal as refusal:
            return refusal
        return None

    @property
    def obstacle(self) -> Refusal | None:
        """Why the reader cannot take the step that the instruction is waiting for."""
        if self.reader.is_manager_staff and self.is_collecting_signatures:
            return self.signing_obstacle
        if self.reader.is_operator and self.awaits_executing:
            return self.executing_obstacle
        return None

    @property
    def checks_to_note(self) -> list[findings.Result]:
        """Those that flagged it, or held it until someone accepted it."""
        results = self.instruction.results.values()
        return [each for each in results if each.finding.effect is not findings.Effect.PASSES]

    @property
    def worker_is_due(self) -> bool:
        return self.instruction.review_at is not None and self.instruction.review_at <= self.now

    @property
    def pay_by(self) -> datetime:
        return queues.pay_by(self.instruction)

    @property
    def stages(self) -> list[Stage]:
        each = self.instruction
        confirmed = each.confirmed_at is not None
        receipt = (
            _("Raised and received") if each.standing_authority_id else pgettext("stage", "Signing")
        )
        released = (pgettext("stage", "Release"), each.released_at, each.released_at is not None)
        path = [
            (pgettext("stage", "Entry"), each.created_at, True),
            (receipt, each.received_at, each.received_at is not None),
            (pgettext("stage", "Checks"), None, confirmed or each.state == State.VERIFIED),
            (pgettext("stage", "Confirmation"), each.confirmed_at, confirmed),
            *([released] if self.rail is Rail.ISO20022 else []),
            (pgettext("stage", "Payment"), each.paying_at, each.paying_at is not None),
            (pgettext("stage", "Completion"), each.executed_at, each.executed_at is not None),
        ]
        done = [Stage(name, at, "done") for name, at, reached in path if reached]
        ahead = [Stage(name, None, "") for name, _at, reached in path if not reached]
        state = wording.label(State(each.state))
        if each.ended_at:
            return [*done, Stage(state, each.ended_at, "ended")]
        if each.state == State.HELD:
            return [*done, Stage(state, None, "held"), *ahead[1:]]
        return [*done, *(Stage(first.name, None, "current") for first in ahead[:1]), *ahead[1:]]


def _signed(signatures: list[Signature]) -> list[Signed]:
    return [each.signed for each in signatures]
