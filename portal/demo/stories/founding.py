"""The custodian installs the portal and takes on two managers."""

from base64 import b32encode

from django_otp.oath import totp

from funds.models import Authenticator, Firm, User
from funds.rules.vocabulary import SCOPES_OF, FirmKind, Role
from funds.services import credentials, setup, tokens
from ledger.rules import RequestKind
from ledger.services import accounts
from portal.demo import logins
from portal.demo.seeding import cast
from portal.demo.seeding.stage import Stage, Story, minutes
from supervision import services as register


def firms_and_funds(stage: Stage) -> Story:
    firms = _add_firms_and_people(stage)
    yield minutes(20)
    for username in logins.PARTS:
        stage.logins[username] = _give_credentials(stage[username])
    for fund in cast.FUNDS:
        yield minutes(9.3)
        _open_fund(stage, fund, firms[fund.manager])


def _add_firms_and_people(stage: Stage) -> dict[str, Firm]:
    people = {
        username: setup.Person(
            username=username, name=name, role=role, email=f"{username}@{firm.lower()}.example"
        )
        for username, (firm, role, name) in cast.PEOPLE.items()
    }
    admin, admin2 = setup.install(
        code=cast.CUSTODIAN,
        name=cast.FIRMS[cast.CUSTODIAN],
        administrators=[people.pop("admin"), people.pop("admin2")],
    )
    stage.people.update(admin=admin, admin2=admin2)
    firms = {cast.CUSTODIAN: admin.firm}
    for code in (cast.MANAGER, cast.OTHER_MANAGER):
        name = cast.FIRMS[code]
        firms[code] = setup.add_firm(actor=admin, code=code, name=name, kind=FirmKind.MANAGER)
    for username, person in people.items():
        firm = firms[cast.PEOPLE[username][0]]
        stage.people[username] = setup.add_person(actor=admin, firm=firm, person=person)
    return firms


def _give_credentials(user: User) -> dict[str, str]:
    password = f"tuoguan-demo-{user.username}"
    credentials.set_password(user=user, password=password)
    key = credentials.begin_enrolment(actor=user).bin_key
    device, recovery_codes = credentials.finish_enrolment(actor=user, code=f"{totp(key):06d}")
    # The story enrols weeks ago, but codes follow real time: give the present one back.
    Authenticator.objects.filter(pk=device.pk).update(last_step=-1)
    token = tokens.create_token(
        actor=user,
        name="演示接口",
        scopes=SCOPES_OF[Role(user.role)],
        days=tokens.LONGEST_LIFE_DAYS,
        code=recovery_codes[0],
    )
    return {
        "username": user.username,
        "password": password,
        "totp_secret": b32encode(key).decode(),
        "token": token,
    }


def _open_fund(stage: Stage, fund: cast.SampleFund, manager: Firm) -> None:
    admin, code = stage["admin"], fund.code
    setup.add_fund(
        actor=admin,
        manager=manager,
        code=code,
        name=fund.name,
        preset=fund.preset,
        terms=fund.terms,
    )
    accounts.open_account(
        actor=admin, fund_code=code, number=fund.account, name=fund.name, bank=cast.ACCOUNT_BANK
    )
    setup.assign_auditor(actor=admin, fund_code=code, auditor=stage["auditor"])
    stage.move_cash(fund, RequestKind.OPENING, fund.cash, "托管账户期初余额")
    for details in fund.payees:
        payee = register.propose_payee(
            actor=stage.signers(fund)[0], fund_code=code, details=details
        )
        register.confirm_payee(actor=stage["operator"], payee_id=payee.pk)
