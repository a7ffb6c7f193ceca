"""Adding firms, people and funds."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import IntegrityError, transaction

from audit.services import log_system, system_attempt
from common.text import NAME_LIMIT, check_text
from funds import actions, queries, refusals
from funds.models import Firm, Fund, TermsVersion, User
from funds.rules.identifiers import EMAIL_LIMIT, PHONE_LIMIT, check_code, check_username
from funds.rules.presets import PRESETS, Preset
from funds.rules.terms import Terms
from funds.rules.terms_limits import check_terms
from funds.rules.vocabulary import ROLES_AT, FirmKind, Role
from funds.services.work import Attempt, FundWork, lock_fund, require_custodian_admin, require_role


@dataclass(frozen=True, kw_only=True)
class Person:
    username: str
    name: str
    role: Role
    email: str = ""
    phone: str = ""


def install(*, code: str, name: str, administrators: list[Person]) -> list[User]:
    """Create the custodian and its first administrators: the one change that nobody approves."""
    with system_attempt(None, actions.FIRM_ADDED):
        if Firm.objects.filter(kind=FirmKind.CUSTODIAN).exists():
            raise refusals.ALREADY_INSTALLED()
        custodian = _create_firm(None, code, name, FirmKind.CUSTODIAN)
        return [create_person(None, custodian, person) for person in administrators]


def add_firm(*, actor: User, code: str, name: str, kind: FirmKind) -> Firm:
    with system_attempt(actor, actions.FIRM_ADDED):
        require_custodian_admin(actor)
        if kind is FirmKind.CUSTODIAN:
            raise refusals.ALREADY_INSTALLED(field="kind")
        return _create_firm(actor, code, name, kind)


def add_person(*, actor: User, firm: Firm, person: Person) -> User:
    """For sample data only: it asks no second administrator, as `access.propose_person` does."""
    with system_attempt(actor, actions.PERSON_ADDED):
        require_custodian_admin(actor)
        return create_person(actor, firm, person)


def add_fund(
    *, actor: User, manager: Firm, code: str, name: str, preset: Preset, terms: Terms | None = None
) -> Fund:
    with system_attempt(actor, actions.FUND_ADDED):
        require_custodian_admin(actor)
        _check_code_and_name(code, name)
        if manager.kind != FirmKind.MANAGER:
            raise refusals.NOT_A_MANAGER(field="manager")
        terms = terms or PRESETS[preset]
        check_terms(terms)
        with _unique("code", code):
            fund = Fund.objects.create(code=code, name=name, manager=manager)
        with lock_fund(fund.pk, actor) as work:
            values = terms.to_json()
            TermsVersion.objects.create(
                fund=fund, number=1, preset=preset, values=values, effective_at=work.now
            )
            work.log(actions.FUND_ADDED, fund, manager=manager.name, preset=preset, terms=values)
        return fund


def assign_auditor(*, actor: User, fund_code: str, auditor: User) -> None:
    """For sample data only, like `add_person`."""
    with Attempt(actor, actions.AUDITOR_ASSIGNED) as attempt:
        work = attempt.lock(queries.get_fund(actor, fund_code).pk)
        require_custodian_admin(actor)
        require_role(auditor, Role.AUDITOR)
        give_fund_to(auditor, work)


def give_fund_to(auditor: User, work: FundWork) -> None:
    work.fund.auditors.add(auditor)
    work.log(actions.AUDITOR_ASSIGNED, work.fund, person=auditor.name, user=auditor.username)


def _create_firm(actor: User | None, code: str, name: str, kind: FirmKind) -> Firm:
    _check_code_and_name(code, name)
    with _unique("code", code):
        firm = Firm.objects.create(code=code, name=name, kind=kind)
    log_system(actor, actions.FIRM_ADDED, firm, firm_kind=kind)
    return firm


def check_person(firm: Firm, person: Person) -> None:
    check_username(person.username)
    check_text(person.name, NAME_LIMIT, field="name")
    check_contact(person.email, person.phone)
    roles = ROLES_AT[FirmKind(firm.kind)]
    if person.role not in roles:
        raise refusals.ROLE_NOT_AT_FIRM(field="role", user_role=roles)


def check_contact(email: str, phone: str) -> None:
    check_text(email, EMAIL_LIMIT, field="email", required=False)
    check_text(phone, PHONE_LIMIT, field="phone", required=False)
    if email:
        try:
            validate_email(email)
        except ValidationError as error:
            raise refusals.BAD_EMAIL(field="email") from error


def create_person(actor: User | None, firm: Firm, person: Person) -> User:
    """For callers that have decided that they may. The account has no password yet."""
    check_person(firm, person)
    user = User(firm=firm, **vars(person))
    user.set_unusable_password()
    with _unique("username", person.username):
        user.save()
    log_system(actor, actions.PERSON_ADDED, user, user_role=person.role, firm=firm.name)
    return user


def _check_code_and_name(code: str, name: str) -> None:
    check_code(code)
    check_text(name, NAME_LIMIT, field="name")


@contextmanager
def _unique(field: str, value: str) -> Iterator[None]:
    try:
        with transaction.atomic():
            yield
    except IntegrityError as error:
        raise refusals.TAKEN(field=field, name=value) from error
