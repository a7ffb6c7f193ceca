"""The funds whose agreements pay fees without an instruction get their standing authority."""

from datetime import time
from decimal import Decimal

from authorizations.services import standing
from authorizations.services.standing import StandingContent
from common import clock
from common.business_time import instant
from common.money import format_amount
from funds.rules.presets import Preset
from funds.rules.vocabulary import Kind
from portal.demo.seeding import cast, pictures
from portal.demo.seeding.stage import Stage, Story, minutes, store

LIMIT, MONTHLY_LIMIT = Decimal("2000000.00"), Decimal("5000000.00")


def fee_authorities(stage: Stage) -> Story:
    yield instant(stage.days.founded_at.date(), time(16, 2))  # the first notices are in force
    for fund in cast.LISTED:
        if fund.preset in (Preset.BOC, Preset.CMB):
            yield from _grant(stage, fund)


def _grant(stage: Stage, fund: cast.SampleFund) -> Story:
    maker, checker, approver = stage.signers(fund)
    firm = cast.FIRMS[fund.manager]
    rows = [
        ("基金管理人", firm),
        ("基金托管人", cast.FIRMS[cast.CUSTODIAN]),
        ("适用基金", fund.name),
        ("授权范围", "管理费、托管费、销售服务费"),
        ("单笔限额", f"{format_amount(LIMIT)} 元"),
        ("每月限额", f"{format_amount(MONTHLY_LIMIT)} 元"),
    ]
    paper = pictures.sheet("自动划款授权书", rows, firm, [("法定代表人", "高示例")])
    content = StandingContent(
        fund_code=fund.code,
        kinds=[Kind.FEE],
        limit=LIMIT,
        monthly_limit=MONTHLY_LIMIT,
        notice_date=clock.today(),
        scan=store("自动划款授权书", paper),
    )
    pk = standing.prepare(actor=maker, content=content).pk
    yield minutes(3.1)
    standing.send(actor=checker, authority_id=pk)
    yield minutes(5.4)
    phone = cast.PHONES[fund.manager]
    standing.record_callback(
        actor=stage["operator"], authority_id=pk, contact=approver.name, address=phone
    )
    yield minutes(2.7)
    standing.confirm(actor=stage["reviewer"], authority_id=pk)
