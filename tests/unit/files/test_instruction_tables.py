import json
from datetime import date, time

import pytest

from common import wording
from common.tables.results import Role
from instructions.rules.reading import read_instructions
from tests.support.refusals import refused
from tests.support.shared import shared
from tests.unit.files.samples import (
    FIELDS,
    HEADER,
    ROW,
    as_csv,
    as_xls,
    as_xlsx,
    problems,
    records,
    repacked,
    row,
)

CLEAN = as_csv([HEADER, ROW])


def with_cell(heading, cell, write=as_csv):
    fields = FIELDS | {heading: cell}
    return write([list(fields), list(fields.values())])


def with_amount(heading, cell, *above):
    return as_csv([*above, [*HEADER[:2], heading, *HEADER[3:]], row(金额=cell)])


def test_every_ordinary_shared_file_reads_as_the_clean_one():
    expected = json.loads(shared("cases/imports/expected.json").read_bytes())
    files = sorted(shared("cases/imports").glob("ok-*"))
    assert files
    for file in files:
        assert records(file.read_bytes()) == expected, file.name


def test_every_bad_shared_file_is_refused_with_row_column_and_cause():
    found = {f.stem: problems(f.read_bytes()) for f in shared("cases/imports").glob("bad-*")}
    assert found == {
        "bad-account-as-number": [(2, "收款账号", "digits_lost")],
        "bad-account-exponent": [(2, "收款账号", "digits_lost")],
        "bad-ambiguous-date": [(n, "付款日期", "ambiguous_date") for n in (2, 3)],
        "bad-third-decimal": [(3, "金额", "invalid_amount")],
        "bad-total": [(4, "金额", "total_disagrees")],
        "bad-words-disagree": [(2, "大写金额", "words_disagree")],
    }


@pytest.mark.parametrize("encoding", ["utf-8-sig", "gb18030", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("delimiter", ",\t;|")
def test_encoding_and_delimiter_make_no_difference(encoding, delimiter):
    rows = [["划款指令, 一月"], [], HEADER[::-1], ROW[::-1]]
    assert records(as_csv(rows, encoding=encoding, delimiter=delimiter)) == records(CLEAN)


@pytest.mark.parametrize("write", [as_xlsx, as_xls])
def test_numeric_cells_are_read_exactly(write):
    cells = row(
        基金代码=9901, 金额=51356317.21, 付款日期=date(2027, 1, 4), 大额支付行号=102100099996
    )
    noisy = row(金额=0.1 + 0.2)
    first, second = records(write([HEADER, cells, noisy]))
    assert first == records(CLEAN)[0] | {"amount": "51356317.21"}
    assert second["amount"] == "0.30"


@pytest.mark.parametrize(
    ("heading", "cell", "above"),
    [
        ("金额", "￥ １，４００", []),
        ("金额", "1 400.00 元", []),
        ("金额", "CNY 1,400.0000", []),
        ("金额", "0.14万元", []),
        ("金额", "1.40000E+03", []),
        ("金额", "1400", [["总笔数", "1", "合计金额：1,400.00 元", "汇总（2027年1月4日）"]]),
        ("*划款金额\nAmount", "1400", []),
        ("金额(小写)", "1400", []),
        ("金额/万元", "0.14", []),
        ("金额（人民币万元）", "0.14万", []),
        ("Amount (CNY 10,000)", "0.14", []),
        ("金额", "0.14", [["编制单位：万科基金", "", "金额单位：人民币万元"]]),
        ("金额", "0.14", [["单位", "万元"]]),
        ("金额", "0.14", [["划款指令（万元）"]]),
        ("金额", "1400", [["单位：万家基金"]]),
    ],
)
def test_an_amount_is_the_same_however_it_is_spelled(heading, cell, above):
    assert records(with_amount(heading, cell, *above)) == records(CLEAN)


def test_a_unit_below_the_table_or_in_its_own_column_counts():
    assert records(as_csv([HEADER, row(金额="0.14"), ["注：金额单位为万元"]])) == records(CLEAN)
    assert records(as_csv([[*HEADER, "单位"], [*row(金额="0.14"), "万元"]])) == records(CLEAN)


@pytest.mark.parametrize(
    ("heading", "cell", "above", "code"),
    [
        ("金额（元）", "1400", [["单位：万元"]], "unit_unclear"),
        ("金额（万元）", "1400元", [], "unit_unclear"),
        ("金额（分）", "1400", [], "unit_unclear"),
        ("金额（美元）", "1400", [], "wrong_currency"),
        ("金额", "1400", [["币种：USD"]], "wrong_currency"),
        ("金额（万元）", "0.1400001", [], "invalid_amount"),
        *[("金额", cell, [], "invalid_amount") for cell in ("1.400", "14,00", "1.4E+3", "-5", "0")],
        ("金额", "$1400", [], "invalid_amount"),
        ("金额", "1400", [["合计金额", "2,800.00"]], "total_disagrees"),
        ("金额", "#REF!", [], "error_cell"),
    ],
)
def test_money_is_never_guessed(heading, cell, above, code):
    assert [each[2] for each in problems(with_amount(heading, cell, *above))] == [code]


@pytest.mark.parametrize(
    "cell",
    [
        *("2027/1/14", "2027.01.14", "２０２７年１月１４日", "20270114", "2027-01-14 00:00:00"),
        *("14/01/2027", "1/14/2027", "14-Jan-2027", "January 14, 2027", "2027年1月14日（周四）"),
        *(20270114, 46401, "46401", date(2027, 1, 14)),
    ],
)
def test_the_usual_date_spellings_are_read(cell):
    assert records(with_cell("付款日期", cell, as_xlsx))[0]["payment_date"] == "2027-01-14"


@pytest.mark.parametrize(
    "cell", ["01/04/2027", "27/1/4", "2027-02-30", "0001-01-01", "1月4日", "2027-01-04 14:00"]
)
def test_a_doubtful_date_is_refused(cell):
    assert [each[:2] for each in problems(with_cell("付款日期", cell))] == [(2, "付款日期")]


@pytest.mark.parametrize(
    "cell", ["14:30", "１４：３０：００", "2:30 PM", "下午2点半", "14时30分前", 1430, time(14, 30)]
)
def test_the_usual_time_spellings_are_read(cell):
    assert records(with_cell("到账时间", cell, as_xlsx))[0]["arrive_by"] == "14:30"


def test_an_error_cell_is_refused_even_in_an_optional_column():
    rows = [[*HEADER, "到账时间"], ROW]
    xlsx = as_xlsx(rows, finish=lambda _, sheet: sheet.write_formula(1, 9, "=A9", None, "#REF!"))
    xls = as_xls(rows, lambda sheet: sheet.row(1).set_cell_error(9, "#REF!"))
    uncalculated = repacked(xlsx, lambda xml: xml.replace(b"<v>#REF!</v>", b""))
    for content in (xlsx, xls, uncalculated):
        assert problems(content) == [(2, "到账时间", "error_cell")]


def test_an_account_stored_as_a_short_number_is_read_with_a_caution():
    file = read_instructions(with_cell("收款账号", 755900000010901, as_xlsx))
    assert file.instructions[0].content.payee_account == "755900000010901"
    assert [caution.cause.code for caution in file.table.cautions] == ["digits_doubtful"]


def test_a_known_short_fund_code_is_not_padded():
    assert records(with_cell("基金代码", "9901"), known_funds={"9901"})[0]["fund"] == "9901"


def test_the_chosen_fund_stands_in_for_a_missing_column():
    content = as_csv([HEADER[1:], ROW[1:]])
    assert records(content, fund="009901") == records(CLEAN)
    with refused("unreadable") as caught:
        records(content)
    assert "Row 1: The header lacks these columns: 基金代码" in wording.explain(caught.value)


def test_titles_totals_and_signatures_come_back_with_their_roles():
    rows = [
        ["划款指令"], HEADER, ROW, ["小计", "", "1400"], HEADER, ROW, ["小计", "", "1400"],
        ["合 计（2笔）", "贰仟捌佰元整", "2,800.00"], ["经办：甲", "", "复核：乙", "2027-01-04"],
    ]  # fmt: skip
    table = read_instructions(as_csv(rows)).table
    assert table.problems == []
    section = [Role.HEADER, Role.RECORD, Role.TOTAL]
    assert [r.role for r in table.rows] == [Role.NOTE, *section * 2, Role.TOTAL, Role.NOTE]


@pytest.mark.parametrize(
    "total",
    [["合计：1,400.01"], ["合计", "1400.01"], ["共2笔", "", "1400"], ["合计", "壹仟元整", "1400"]],
)
def test_a_total_is_checked_wherever_its_figure_stands(total):
    assert [each[::2] for each in problems(as_csv([HEADER, ROW, total]))] == [
        (3, "total_disagrees")
    ]


@pytest.mark.parametrize(
    "rows",
    [
        [HEADER, ROW, ["", "", "500.00"]],
        [HEADER, ROW, ["备注", "", "500.00"]],
        [HEADER, ROW, [";".join(ROW)]],
        [ROW, HEADER, ROW],
    ],
)
def test_a_row_with_money_is_never_passed_over(rows):
    assert problems(as_csv(rows))


def test_a_note_that_mentions_money_is_pointed_out():
    table = read_instructions(as_csv([HEADER, ROW, ["备注：另付 500 元"]])).table
    assert [(caution.row, caution.cause.code) for caution in table.cautions] == [(3, "not_read")]


def test_a_payment_that_reads_like_a_total_is_still_a_payment():
    assert len(records(as_csv([HEADER[::-1], ROW[::-1], row(款项事由="合计")[::-1]]))) == 2


def test_an_unquoted_comma_cannot_shorten_an_amount():
    header, cells = HEADER[:2] + HEADER[3:], ROW[:2] + ROW[3:]
    content = as_csv([[*header, "金额", "其他"], [*cells, "1", "400.00"]])
    assert problems(content) == [(2, "", "extra_cells")]


def test_a_stray_quotation_mark_cannot_swallow_payments():
    with refused("file_broken"):
        records(as_csv([[*HEADER, "x"], [*ROW, "@"], [*ROW, "y"]]).replace(b"@", b'"'))


def test_two_columns_for_the_amount_are_refused():
    assert problems(with_cell("付款金额", "1400")) == [(1, "付款金额", "repeated_column")]


def test_every_sheet_with_the_header_is_read_and_problems_name_their_sheet():
    assert len(records(as_xlsx([["填写说明"]], [HEADER, ROW], [HEADER[::-1], ROW[::-1]]))) == 2
    with refused("unreadable") as caught:
        records(as_xlsx([HEADER, ROW], [HEADER, row(金额="1.005")]))
    assert wording.explain(caught.value).startswith("Sheet “Sheet2”. Row 2, column “金额”: 1.005")


@pytest.mark.parametrize("second", [[ROW], [HEADER[:-1], ROW[:-1]]])
def test_a_sheet_of_payments_without_a_full_header_is_refused(second):
    with refused("unreadable"):
        records(as_xlsx([HEADER, ROW], second))


def test_a_payment_that_its_sender_cannot_see_is_refused():
    def hide(_workbook, sheet):
        sheet.set_row(2, options={"hidden": True})

    assert problems(as_xlsx([HEADER, ROW, ROW], finish=hide)) == [(3, "", "row_hidden")]


def test_a_preview_gets_every_bad_cell_as_it_was_typed():
    file = read_instructions(as_csv([HEADER, row(金额="abc", 付款日期="", 指令类型="?"), ROW]))
    bad = file.table.records[0]
    assert {p.position: bad.texts[p.position] for p in bad.problems} == {1: "?", 2: "abc", 3: ""}
    assert [each.row.number for each in file.instructions] == [3]


def test_progress_is_reported_up_to_the_last_row():
    calls = []
    read_instructions(as_csv([HEADER, *[ROW] * 1500]), progress=lambda *call: calls.append(call))
    assert calls == [(1000, 1501), (1501, 1501)]


def test_a_code_saved_with_thousands_separators_is_read_unless_it_was_rounded():
    assert records(with_cell("大额支付行号", "102,100,099,996")) == records(CLEAN)
    rounded = with_cell("收款账号", "200,004,509,088,123,000")
    assert problems(rounded) == [(2, "收款账号", "digits_lost")]


def test_a_loose_heading_is_pointed_out_before_its_text_goes_to_the_bank():
    file = read_instructions(with_cell("备注", "内部核对"))
    assert file.instructions[0].content.remark == "内部核对"
    assert [(c.column, c.cause.figures) for c in file.table.cautions] == [
        ("备注", {"other": "附言"})
    ]
