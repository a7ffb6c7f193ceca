"""Whether a set of signatures is enough, under one notice."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple
from uuid import UUID

from common.phrases import Labelled, shown_for
from common.phrases import translatable as _
from common.refusals import Refusal, conflict, forbidden
from funds.rules.vocabulary import SIGNED_KINDS, Kind

NO_NOTICE = forbidden(
    "no_authority/no_notice", _("No authorization notice is in force for this fund.")
)
NOT_NAMED = forbidden(
    "no_authority/not_named", _("%(person)s is not a signatory in notice %(notice)s.")
)
SUSPENDED = forbidden("no_authority/suspended", _("%(person)s has been suspended as a signatory."))
WRONG_KIND = forbidden(
    "no_authority/kind", _("Notice %(notice)s does not let %(person)s sign this kind: %(kind)s.")
)
OVER_LIMIT = forbidden(
    "no_authority/limit",
    _("%(person)s may sign up to %(limit_amount)s. This is %(excess_amount)s more."),
)
WRONG_ROLE = forbidden(
    "no_authority/role", _("Notice %(notice)s does not name %(person)s as: %(role)s.")
)
NO_TIER = forbidden(
    "no_authority/no_tier",
    _("Notice %(notice)s has no signing rule for amounts above %(limit_amount)s."),
)
TOO_FEW = forbidden(
    "no_authority/too_few", _("Notice %(notice)s also requires the signature of: %(role)s.")
)
ALREADY_SIGNED = conflict(
    "already_signed", _("You have already signed this. One person fills one place.")
)


@shown_for("role")
class SigningRole(Labelled):
    MAKER = "maker", _("Maker")
    CHECKER = "checker", _("Checker")
    APPROVER = "approver", _("Approver")


@dataclass(frozen=True)
class Tier:
    """How many different people must sign amounts up to and including `up_to`."""

    up_to: Decimal | None
    makers: int
    checkers: int
    approvers: int

    @property
    def places(self) -> list[SigningRole]:
        counts = (self.makers, self.checkers, self.approvers)
        return [role for role, n in zip(SigningRole, counts, strict=True) for _place in range(n)]


@dataclass(frozen=True)
class Signer:
    user_id: int
    name: str
    roles: tuple[SigningRole, ...]
    kinds: tuple[Kind, ...]
    limit: Decimal | None
    suspended: bool = False

    @property
    def signs_every_kind(self) -> bool:
        return set(self.kinds) >= set(SIGNED_KINDS)


class Signed(NamedTuple):
    user_id: int
    name: str
    role: SigningRole


class Payment(NamedTuple):
    kind: Kind
    amount: Decimal


@dataclass(frozen=True)
class Authority:
    """A notice as it stands at one instant, suspensions included."""

    notice_id: UUID
    notice: str
    signers: Mapping[int, Signer]
    tiers: Sequence[Tier]
    phones: Sequence[str] = ()

    @property
    def makers(self) -> set[int]:
        signers = self.signers.values()
        return {s.user_id for s in signers if SigningRole.MAKER in s.roles and not s.suspended}

    def places(self, amount: Decimal) -> list[SigningRole]:
        for tier in self.tiers:
            if tier.up_to is None or amount <= tier.up_to:
                return tier.places
        raise NO_TIER(field="amount", notice=self.notice, limit_amount=self.tiers[-1].up_to)

    def objection(
        self, user_id: int, name: str, payment: Payment, roles: Collection[SigningRole]
    ) -> Refusal | None:
        """Why this person cannot sign this payment in any of these roles."""
        signer = self.signers.get(user_id)
        if signer is None:
            return NOT_NAMED(person=name, notice=self.notice)
        if signer.suspended:
            return SUSPENDED(person=name)
        if payment.kind not in signer.kinds:
            return WRONG_KIND(person=name, notice=self.notice, kind=payment.kind)
        if signer.limit is not None and payment.amount > signer.limit:
            excess = payment.amount - signer.limit
            return OVER_LIMIT(person=name, limit_amount=signer.limit, excess_amount=excess)
        if not set(roles) & set(signer.roles):
            return WRONG_ROLE(person=name, notice=self.notice, role=list(dict.fromkeys(roles)))
        return None

    def require_signatory(
        self,
        user_id: int,
        name: str,
        payment: Payment,
        roles: Collection[SigningRole] = tuple(SigningRole),
    ) -> None:
        if objection := self.objection(user_id, name, payment, roles):
            raise objection

    def eligible(self, payment: Payment, role: SigningRole) -> list[Signer]:
        signers = self.signers.values()
        return [s for s in signers if not self.objection(s.user_id, s.name, payment, [role])]

    def open_places(self, payment: Payment, signed: Sequence[Signed]) -> list[SigningRole]:
        """What is still needed. A signature that this notice does not allow fills nothing."""
        valid = {
            each.user_id: each.role
            for each in signed
            if not self.objection(each.user_id, each.name, payment, [each.role])
        }
        places = self.places(payment.amount)
        for role in valid.values():
            if role in places:
                places.remove(role)
        return places

    def fault(self, payment: Payment, signed: Sequence[Signed]) -> Refusal | None:
        """Why these signatures are not enough, naming a person where one is at fault."""
        try:
            missing = self.open_places(payment, signed)
        except Refusal as refusal:
            return refusal
        for each in signed:
            objection = self.objection(each.user_id, each.name, payment, [each.role])
            if objection and each.role in missing:
                return objection
        return TOO_FEW(notice=self.notice, role=missing) if missing else None

    def place_for(
        self, user_id: int, name: str, payment: Payment, signed: Sequence[Signed]
    ) -> SigningRole:
        """The place that this person's signature fills.

        Someone with several roles takes the first that leaves the rest for others to fill.
        """
        taken = {each.user_id for each in signed}
        if user_id in taken:
            raise ALREADY_SIGNED()
        open_places = self.open_places(payment, signed)
        # A lighter rule may have come in since the last signature; one more then completes it.
        wanted = open_places or list(SigningRole)
        self.require_signatory(user_id, name, payment, wanted)
        mine = [role for role in wanted if role in self.signers[user_id].roles]
        if len(set(mine)) == 1:
            return mine[0]
        others = {
            role: {signer.user_id for signer in self.eligible(payment, role)} - taken - {user_id}
            for role in SigningRole
        }
        leaving_room = (r for r in mine if can_fill(Counter(open_places) - Counter([r]), others))
        return next(leaving_room, mine[0])


def can_fill(places: Counter[SigningRole], people: Mapping[SigningRole, set[int]]) -> bool:
    """Whether different people can fill all the places (Hall's marriage condition)."""
    return all(
        len(set().union(*(people[role] for role in roles))) >= sum(places[role] for role in roles)
        for size in range(1, len(places) + 1)
        for roles in combinations(places, size)
    )
