"""Each manager's first authorization notice, and a change that awaits the custodian."""

from collections.abc import Sequence
from datetime import datetime, time
from decimal import Decimal

from authorizations.models import Notice
from authorizations.rules.authority import SigningRole, Tier
from authorizations.services import confirming, preparing
from authorizations.services.preparing import Appointment, NoticeContent
from common import clock
from common.business_time import instant
from funds.models import User
from portal.demo.seeding import cast, pictures
from portal.demo.seeding.stage import Scene, Stage, Story, minutes, store

CAPTIONS = {SigningRole.MAKER: "经办", SigningRole.CHECKER: "复核", SigningRole.APPROVER: "签发"}
_TIERS = {
    cast.MANAGER: (Tier(cast.APPROVER_ABOVE, 1, 1, 0), Tier(None, 1, 1, 1)),
    cast.OTHER_MANAGER: (Tier(None, 1, 1, 0),),
}


def first_notices(stage: Stage) -> Story:
    day = stage.days.founded_at.date()
    yield instant(day, time(13, 30))
    for manager, phone in cast.PHONES.items():
        funds = [fund for fund in cast.FUNDS if fund.manager == manager]
        notice = yield from _send(stage, funds, instant(day, time(16)))
        yield minutes(12.4)
        contact = stage.signers(funds[0])[-1].name
        confirming.record_callback(
            actor=stage["operator"], notice_id=notice.pk, contact=contact, address=phone
        )
        yield minutes(6.2)
        confirming.confirm(actor=stage["reviewer"], notice_id=notice.pk)
        yield minutes(25)
        confirming.log_original(actor=stage["operator"], notice_id=notice.pk)
    yield instant(day, time(16))
    stage.sweep()


def pending_change(stage: Stage) -> Story:
    """It only adds a maker, and only to funds that demo.json does not list."""
    yield stage.days.queue_at + minutes(11)
    newcomer = _appoint(stage["newcomer"], SigningRole.MAKER, Decimal("5000000.00"))
    stated_at = instant(stage.days.following or stage.days.due, time(17))
    yield from _send(stage, [cast.GROWTH, cast.SMALL], stated_at, newcomer)


def _appoint(user: User, role: SigningRole, limit: Decimal | None = None) -> Appointment:
    specimen = store(f"签字样本-{user.name}", pictures.signature(user.name))
    return Appointment(user=user, roles=[role], limit=limit, specimen=specimen)


def _send(
    stage: Stage, funds: Sequence[cast.SampleFund], stated_at: datetime, *added: Appointment
) -> Scene[Notice]:
    manager, signers = funds[0].manager, stage.signers(funds[0])
    firm = cast.FIRMS[manager]
    appointed = [*map(_appoint, signers, SigningRole), *added]
    rows = [
        ("基金管理人", firm),
        ("基金托管人", cast.FIRMS[cast.CUSTODIAN]),
        ("适用基金", "、".join(fund.code for fund in funds)),
        *((CAPTIONS[each.roles[0]], each.user.name) for each in appointed),
        ("确认电话", cast.PHONES[manager]),
        ("生效时间", f"{stated_at:%Y-%m-%d %H:%M}"),
    ]
    content = NoticeContent(
        fund_codes=[fund.code for fund in funds],
        notice_date=clock.today(),
        stated_at=stated_at,
        signatories=appointed,
        tiers=_TIERS[manager],
        phones=[cast.PHONES[manager]],
        emails=[f"operations@{manager.lower()}.example"],
        seal=store("预留印鉴", pictures.seal(firm)),
        scan=store(
            "授权通知书", pictures.sheet("授权通知书", rows, firm, [("法定代表人", "高示例")])
        ),
    )
    notice = preparing.prepare(actor=signers[0], content=content)
    yield minutes(7.5)
    return preparing.send(actor=signers[1], notice_id=notice.pk)
