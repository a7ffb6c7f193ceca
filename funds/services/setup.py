"""Adding firms, people and funds."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.db import IntegrityError, transaction

from audit.services import log_system, system_attempt
from common.text import NAME_LIMIT, check_text
from funds import actions, queries, refusals
from funds.models import Firm, Fund, TermsVersion, User
from funds.rules.presets import PRESETS, Preset
from funds.rules.terms import Terms
from funds.rules.vocabulary import ROLES_AT, FirmKind, Role
from funds.services.work import Attempt, lock_fund, require_custodian_admin, require_role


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
        return [_create_user(None, custodian, person) for person in administrators]


def add_firm(*, actor: User, code: str, name: str, kind: FirmKind) -> Firm:
    with system_attempt(actor, actions.FIRM_ADDED):
        require_custodian_admin(actor)
        if kind is FirmKind.CUSTODIAN:
            raise refusals.ALREADY_INSTALLED(field="kind")
        return _create_firm(actor, code, name, kind)


def add_person(*, actor: User, firm: Firm, person: Person) -> User:
    """The account has no password until its owner sets one."""
    with system_attempt(actor, actions.PERSON_ADDED):
        require_custodian_admin(actor)
        return _create_user(actor, firm, person)


def add_fund(
    *, actor: User, manager: Firm, code: str, name: str, preset: Preset, terms: Terms | None = None
) -> Fund:
    with system_attempt(actor, actions.FUND_ADDED):
        require_custodian_admin(actor)
        _check_code_and_name(code, name)
        if manager.kind != FirmKind.MANAGER:
            raise refusals.NOT_A_MANAGER(field="manager")
        with _unique("code", code):
            fund = Fund.objects.create(code=code, name=name, manager=manager)
        with lock_fund(fund.pk, actor) as work:
            values = (terms or PRESETS[preset]).to_json()
            TermsVersion.objects.create(
                fund=fund, number=1, preset=preset, values=values, effective_at=work.now
            )
            work.log(actions.FUND_ADDED, fund, manager=manager.name, preset=preset, terms=values)
        return fund


def assign_auditor(*, actor: User, fund_code: str, auditor: User) -> None:
    with Attempt(actor, actions.AUDITOR_ASSIGNED) as attempt:
        work = attempt.lock(queries.get_fund(actor, fund_code).pk)
        require_custodian_admin(actor)
        require_role(auditor, Role.AUDITOR)
        work.fund.auditors.add(auditor)
        work.log(actions.AUDITOR_ASSIGNED, work.fund, person=auditor.name, user=auditor.username)


def _create_firm(actor: User | None, code: str, name: str, kind: FirmKind) -> Firm:
    _check_code_and_name(code, name)
    with _unique("code", code):
        firm = Firm.objects.create(code=code, name=name, kind=kind)
    log_system(actor, actions.FIRM_ADDED, firm, firm_kind=kind)
    return firm


def _create_user(actor: User | None, firm: Firm, person: Person) -> User:
    if not re.fullmatch(r"[a-z0-9._-]{3,40}", person.username):
        raise refusals.BAD_USERNAME(field="username")
    check_text(person.name, NAME_LIMIT, field="name")
    roles = ROLES_AT[FirmKind(firm.kind)]
    if person.role not in roles:
        raise refusals.ROLE_NOT_AT_FIRM(field="role", user_role=roles)
    user = User(firm=firm, **vars(person))
    user.set_unusable_password()
    with _unique("username", person.username):
        user.save()
    log_system(actor, actions.PERSON_ADDED, user, user_role=person.role, firm=firm.name)
    return user


def _check_code_and_name(code: str, name: str) -> None:
    if not re.fullmatch(r"[A-Z0-9]{2,12}", code):
        raise refusals.BAD_CODE(field="code")
    check_text(name, NAME_LIMIT, field="name")


@contextmanager
def _unique(field: str, value: str) -> Iterator[None]:
    try:
        with transaction.atomic():
            yield
    except IntegrityError as error:
        raise refusals.TAKEN(field=field, name=value) from error
