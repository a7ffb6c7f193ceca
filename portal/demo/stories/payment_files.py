"""One fund pays by payment file, through the simulated bank."""

from datetime import time

from common.business_time import instant
from funds.rules.vocabulary import Rail
from instructions.services.rails import set_rail
from portal.demo.seeding import cast
from portal.demo.seeding.stage import Stage, Story


def connect_the_bank(stage: Stage) -> Story:
    yield instant(stage.days.founded_at.date(), time(15, 30))
    set_rail(
        actor=stage["admin"],
        fund_code=cast.BY_FILE.code,
        rail=Rail.ISO20022,
        reason="接入模拟银行的支付文件通道",
    )
