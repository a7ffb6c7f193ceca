"""Who hears of something. Each fact is fetched once, however many records are concerned."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet

from authorizations.models import Notice, StandingAuthority
from authorizations.queries import Authorities
from authorizations.rules.authority import Authority, Signed, SigningRole
from common.compiled import compiled
from common.refusals import Refusal
from funds.models import Fund, User
from funds.rules.vocabulary import FirmKind, Role
from instructions.models import Instruction, Revocation, Signature
from instructions.queries import lookup
from instructions.rules.states import State
from notifications.models import Webhook


class Scene:
    """The people around one fund, or around the custodian alone, at one instant."""

    def __init__(self, fund: Fund | None, now: datetime, subjects: Iterable[object]) -> None:
        self.fund, self.now = fund, now
        self._instructions = [each for each in subjects if isinstance(each, Instruction)]

    @cached_property
    def _people(self) -> dict[tuple[str, str], set[int]]:
        people: dict[tuple[str, str], set[int]] = {}
        for pk, side, role in _active_people([self.fund.manager_id] if self.fund else []):
            people.setdefault((side, role), set()).add(pk)
        return people

    def people(self, side: FirmKind, role: Role) -> set[int]:
        return self._people.get((side, role), set())

    @property
    def staff(self) -> set[int]:
        return self.people(FirmKind.MANAGER, Role.STAFF)

    @property
    def operators(self) -> set[int]:
        return self.people(FirmKind.CUSTODIAN, Role.OPERATOR)

    @cached_property
    def authority(self) -> Authority | None:
        return Authorities([self.fund]).at(self.fund.pk, self.now) if self.fund else None

    @cached_property
    def signatories(self) -> set[int]:
        signers = self.authority.signers.values() if self.authority else ()
        return {each.user_id for each in signers if not each.suspended} & self.staff

    @cached_property
    def signatures(self) -> lookup.Signatures:
        return lookup.Signatures(self._instructions)

    @cached_property
    def submitters(self) -> dict[UUID, int]:
        """Who last signed each as its maker, even if that signature has been voided."""
        made = Signature.objects.filter(
            instruction__in=self._instructions, role=SigningRole.MAKER, revocation=None
        )
        return dict(made.order_by("id").values_list("instruction", "signer"))

    @cached_property
    def revocations(self) -> dict[UUID, Revocation]:
        return lookup.pending_revocations([each.pk for each in self._instructions])

    def could_sign(self, instruction: Instruction, signed: list[Signed]) -> set[int]:
        if self.authority is None:
            return set()
        payment = instruction.payment
        try:
            # With no place open, a lighter rule has come in and any signatory completes it.
            roles = self.authority.open_places(payment, signed) or list(SigningRole)
        except Refusal:
            return set()
        unsigned = self.signatories - {each.user_id for each in signed}
        return {pk for pk in unsigned if not self.authority.objection(pk, "", payment, roles)}


@compiled
def _active_people(manager_ids: Collection[int]) -> QuerySet[User, tuple[int, str, str]]:
    firms = Q(firm__kind=FirmKind.CUSTODIAN) | Q(firm__any=manager_ids)
    return User.objects.filter(firms, is_active=True).values_list("pk", "firm__kind", "role")


@dataclass(frozen=True)
class Audience:
    """People of one side. That side's webhooks get the event too."""

    side: FirmKind
    people: Callable[[Scene, Any], Collection[int]]


def _author(scene: Scene, instruction: Instruction) -> set[int]:
    return scene.staff & {instruction.created_by_id}


def _manager(scene: Scene, subject: object) -> set[int]:
    """The fund's signatories and an instruction's author; with no signatory, all the staff."""
    author = _author(scene, subject) if isinstance(subject, Instruction) else set()
    return (scene.signatories or scene.staff) | author


def _fund_makers(scene: Scene, subject: object) -> set[int]:
    makers = scene.staff & scene.authority.makers if scene.authority else set()
    return makers or _manager(scene, subject)


def _signers(scene: Scene, instruction: Instruction) -> set[int]:
    if instruction.state == State.DRAFT:
        return set()
    signed = scene.signatures.signed(instruction, instruction.round_being_signed)
    return scene.could_sign(instruction, signed)


def _revokers(scene: Scene, instruction: Instruction) -> set[int]:
    signatures = scene.revocations[instruction.pk].signatures.all()
    return scene.could_sign(instruction, [each.signed for each in signatures])


def _author_and_submitter(scene: Scene, instruction: Instruction) -> set[int]:
    return scene.staff & {instruction.created_by_id, scene.submitters.get(instruction.pk)}


def _notice_readers(scene: Scene, subject: object) -> set[int]:
    """Notices are confidential: those who may read all, and those whom this one involves."""
    administrators = scene.people(FirmKind.MANAGER, Role.ADMIN)
    involved: set[int | None] = set()
    if isinstance(subject, Notice):
        involved = {subject.prepared_by_id, subject.sent_by_id}
        if subject.is_undecided or subject.confirmed_at:
            involved |= set(subject.signatories.values_list("user", flat=True))
    elif isinstance(subject, StandingAuthority) and not subject.confirmed_at:
        involved = {subject.prepared_by_id}
    elif isinstance(subject, User):
        involved = {subject.pk}
    return administrators | scene.signatories | (scene.staff & involved)


def _webhook_keepers(scene: Scene, webhook: Webhook) -> set[int]:
    own = User.objects.filter(firm=webhook.firm_id, role=Role.ADMIN, is_active=True)
    return scene.people(FirmKind.CUSTODIAN, Role.ADMIN) | set(own.values_list("pk", flat=True))


def _everyone(side: FirmKind, role: Role) -> Audience:
    return Audience(side, lambda scene, _subject: scene.people(side, role))


MANAGER = Audience(FirmKind.MANAGER, _manager)
AUTHOR = Audience(FirmKind.MANAGER, _author)
MAKERS = Audience(FirmKind.MANAGER, _author_and_submitter)
FUND_MAKERS = Audience(FirmKind.MANAGER, _fund_makers)
SIGNERS = Audience(FirmKind.MANAGER, _signers)
REVOKERS = Audience(FirmKind.MANAGER, _revokers)
NOTICE_READERS = Audience(FirmKind.MANAGER, _notice_readers)
MANAGER_ADMINS = _everyone(FirmKind.MANAGER, Role.ADMIN)
OPERATORS = _everyone(FirmKind.CUSTODIAN, Role.OPERATOR)
CUSTODIAN_ADMINS = _everyone(FirmKind.CUSTODIAN, Role.ADMIN)
WEBHOOK_KEEPERS = Audience(FirmKind.CUSTODIAN, _webhook_keepers)
OTHER_THAN_KEYER = Audience(
    FirmKind.CUSTODIAN, lambda scene, instruction: scene.operators - {instruction.created_by_id}
)
ENTERER = Audience(
    FirmKind.CUSTODIAN, lambda scene, request: scene.operators & {request.entered_by_id}
)
BOTH_SIDES = (MANAGER, OPERATORS)
# For good news, which programs follow and people need not be disturbed by.
ONLY_WEBHOOKS = tuple(
    Audience(side, lambda _scene, _subject: ()) for side in (FirmKind.MANAGER, FirmKind.CUSTODIAN)
)
