from datetime import date
from decimal import Decimal

import pytest

from funds.rules.presets import PRESETS, Preset
from supervision.rules import reading
from supervision.rules.caps import Cap, DepositType, Holding, caps_on
from supervision.rules.lists import ListKind, Party
from tests.support.refusals import refused


@pytest.mark.parametrize(
    ("preset", "deposit_type", "licensed", "percents"),
    [
        ("cmb", "fixed_term", True, [20, 30]),
        ("cmb", "withdrawable", False, [5]),
        ("cmb", "certificate", True, [20]),
        ("abc", "fixed_term", True, [30]),
        ("abc", "certificate", True, []),
        ("standard", "fixed_term", False, []),
    ],
)
def test_the_terms_say_which_caps_cover_a_deposit(preset, deposit_type, licensed, percents):
    holding = Holding("bank", Decimal(1), DepositType(deposit_type))
    caps = caps_on(holding, PRESETS[Preset(preset)], licensed=licensed)
    assert [cap.percent for cap in caps] == percents


def test_a_cap_is_never_rounded_up_and_a_matured_deposit_is_outside_it():
    cap, day = Cap(Decimal(5)), date(2026, 11, 16)
    assert cap.limit(Decimal("100.19")) == Decimal("5.00")
    ends = (day, date(2026, 11, 17), None)
    assert (
        cap.used([Holding("", Decimal(1), DepositType.FIXED_TERM, end) for end in ends], day) == 2
    )


def test_a_list_is_read_with_each_bad_row_marked():
    text = "存款银行,托管资格\n甲银行,是\n乙银行,否\n甲 银行,有\n丙银行,也许\n丁银行,\n"
    table, parties = reading.read_parties(text.encode("gbk"), ListKind.DEPOSIT_BANK)

    assert parties[:2] == [
        Party(ListKind.DEPOSIT_BANK, "甲银行", True),
        Party(ListKind.DEPOSIT_BANK, "乙银行", False),
    ]
    assert [problem.row for problem in table.problems] == [4, 5, 6]


def test_a_list_of_one_column_is_read_up_to_its_limit():
    def read(count):
        text = "关联方\n" + "".join(f"第{n}公司\n" for n in range(count))
        return reading.read_parties(text.encode(), ListKind.RELATED_PARTY)[1]

    assert len(read(500)) == 500
    with refused("file_too_large"):
        read(501)
