from datetime import date, time, timedelta
from decimal import Decimal

import pytest
from django.db import connection, connections
from django.test.utils import CaptureQueriesContext

from audit.models import Event
from common import clock
from common.refusals import Refusal
from instructions.models import Import, Instruction
from instructions.rules.importing import Examination
from instructions.services import import_writing, importing
from tests.support.import_pages import as_csv, payments, workbook
from tests.support.world import PAYEE, STRANGER


def upload(world, rows, *, write=as_csv, **more):
    content = rows if isinstance(rows, bytes) else write(world.fund.code, rows)
    return importing.upload(actor=world.maker, name="付款.csv", content=content, **more)


def confirm(world, source, *acknowledged):
    return importing.confirm(
        actor=world.maker, import_id=source.pk, digest=source.digest, acknowledged=acknowledged
    )


def refusal_of(call, *args, **kwargs):
    with pytest.raises(Refusal) as raised:
        call(*args, **kwargs)
    return raised.value.code


def problems(source):
    return {(each["row"], each["code"]) for each in source.report["problems"]}


def warnings(source):
    return {each["key"]: each["figures"].get("count") for each in source.report["warnings"]}


def test_a_file_for_two_funds_becomes_unsigned_drafts_once_each_with_its_event(world):
    rows = payments(3)
    world.draft()
    rows[1]["fund"] = (other := world.add_fund("cmb")).code
    source = upload(world, rows, request_key="click")

    assert upload(world, rows, request_key="click") == source
    assert refusal_of(upload, world, rows[:1], request_key="click") == "idempotency_conflict"
    assert [(f["count"], f["total"]) for f in source.report["funds"]] == [
        (2, "2002.04"),
        (1, "1001.02"),
    ]
    assert Instruction.objects.count() == 1
    assert [confirm(world, source).state for _click in range(2)] == ["imported"] * 2

    drafts = Instruction.objects.filter(imported__source=source).order_by("imported__number")
    assert [(each.number, each.state, each.signatures.count()) for each in drafts] == [
        (f"{world.fund.code}-000002", "draft", 0),
        (f"{other.code}-000001", "draft", 0),
        (f"{world.fund.code}-000003", "draft", 0),
    ]
    logged = Event.objects.filter(action="instruction.drafted", data__import_id=str(source.pk))
    assert {(e.subject, e.data["digest"]) for e in logged} == {
        (each.audit_key, each.digest) for each in drafts
    }
    assert world.draft().number == f"{world.fund.code}-000004"


def test_every_bad_cell_is_found_in_one_reading_and_nothing_can_be_imported(world):
    faults = [
        ({"fund": "999999"}, {"unknown_fund"}),
        ({"account": "123"}, {"unknown_account"}),
        ({"payment_date": date(2027, 1, 1)}, {"not_working_day"}),
        ({"payment_date": date(2031, 3, 3)}, {"calendar_unknown"}),
        ({"kind": "T+0 非担保交收"}, {"required"}),
        ({"kind": "费用"}, {"required", "invalid_month"}),
        ({"kind": "clearing"}, {"invalid_kind"}),
        (
            {
                "amount": "1.005",
                "payment_date": date(2026, 11, 13),
                "arrive_by": time(8),
                "payee_account": "12-34",
                "payee_bank_code": "1",
                "trade_number": "T1",
            },
            {"invalid_amount", "date_in_past", "invalid_arrival_time"}
            | {"invalid_account", "invalid_bank_code", "not_for_this_kind"},
        ),
        ({"purpose": "a\x01b"}, {"invalid_character"}),
    ]
    sound, *rows = payments(len(faults) + 1)
    source = upload(world, [sound, *(row | f[0] for row, f in zip(rows, faults, strict=True))])

    assert problems(source) == {(n, code) for n, f in enumerate(faults, start=3) for code in f[1]}
    shown = source.report["table"]["sections"][0]["rows"]
    assert [row["number"] for row in shown] == [*range(3, len(faults) + 3), 2]
    assert refusal_of(confirm, world, source) == "wrong_state"
    assert not Instruction.objects.exists()


def test_a_fund_is_named_chosen_or_known_by_its_account_but_never_another_firms(world):
    fund, other = world.fund, world.add_fund()
    nameless = payments(1, fund="")
    pain001 = f"""<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.001.001.09">
      <CstmrCdtTrfInitn><GrpHdr><NbOfTxs>1</NbOfTxs></GrpHdr><PmtInf>
      <ReqdExctnDt><Dt>{clock.today()}</Dt></ReqdExctnDt>
      <DbtrAcct><Id><Othr><Id>{other.accounts.get().number}</Id></Othr></Id></DbtrAcct>
      <CdtTrfTxInf><Amt><InstdAmt Ccy="CNY">51356317.21</InstdAmt></Amt>
      <CdtrAgt><FinInstnId><Othr><Id>102100099996</Id></Othr></FinInstnId></CdtrAgt>
      <Cdtr><Nm>{PAYEE.payee_name}</Nm></Cdtr>
      <CdtrAcct><Id><Othr><Id>{PAYEE.payee_account}</Id></Othr></Id></CdtrAcct>
      <RmtInf><Ustrd>认购款</Ustrd></RmtInf></CdtTrfTxInf></PmtInf></CstmrCdtTrfInitn></Document>"""

    assert problems(upload(world, nameless)) == {(2, "required")}
    assert upload(world, nameless, fund_code=other.code).report["funds"][0]["code"] == other.code
    assert problems(upload(world, payments(1), fund_code=other.code)) == {(2, "other_fund")}
    confirm(world, upload(world, pain001.encode()))
    draft = Instruction.objects.get()
    assert (draft.fund, draft.amount) == (other, Decimal("51356317.21"))

    file = {"name": "a", "content": as_csv(fund.code, payments(1))}
    outsider = {"actor": world.other_maker}
    assert problems(importing.upload(**outsider, **file)) == {(2, "unknown_fund")}
    assert refusal_of(importing.upload, **outsider, **file, fund_code=fund.code) == "not_found"
    assert refusal_of(importing.upload, actor=world.operator, **file) == "wrong_role"


def test_a_doubtful_bank_code_and_a_second_import_must_each_be_acknowledged(world):
    rows = payments(2, **vars(STRANGER) | {"payee_bank_code": "102100099990"})
    rows.append(rows[0])
    first, waiting = upload(world, rows), upload(world, rows)

    assert warnings(first) == {
        "bank_code_check_digit/rows": 3,
        "suspected_duplicate/rows": 1,
        "unregistered_payee/rows": 3,
    }
    assert refusal_of(confirm, world, first) == "unacknowledged_warning"
    confirm(world, first, "bank_code_check_digit")

    # Its preview came before the first import, so this acknowledgement is of nothing seen.
    both = ("bank_code_check_digit", "repeated_import")
    assert refusal_of(confirm, world, waiting, *both) == "stale_digest"
    waiting.refresh_from_db()
    assert "repeated_import/file" in warnings(waiting)
    saved_again = upload(world, rows[::-1], write=workbook)
    assert "repeated_import/rows" in warnings(saved_again)
    assert refusal_of(confirm, world, saved_again, both[0]) == "unacknowledged_warning"
    assert Instruction.objects.count() == 3
    confirm(world, saved_again, *both)
    assert Instruction.objects.count() == 6


def test_a_preview_from_yesterday_is_checked_again(world):
    source = upload(world, payments(1))
    world.move_to("2026-11-17 09:00")

    assert refusal_of(confirm, world, source) == "stale_digest"
    assert problems(Import.objects.get()) == {(2, "date_in_past")}


def test_a_failure_in_the_last_fund_leaves_no_draft_and_a_worker_then_finishes(world, monkeypatch):
    rows = payments(2, fund=world.fund.code)
    rows[1]["fund"] = (last := world.add_fund()).code
    source, log = upload(world, rows), import_writing._log

    def fail_in_last(source, work, *more):
        if work.fund == last:
            raise OSError
        log(source, work, *more)

    with monkeypatch.context() as patch:
        patch.setattr(import_writing, "_log", fail_in_last)
        with pytest.raises(OSError):  # noqa: PT011
            confirm(world, source)
    assert not Instruction.objects.exists()
    assert not Event.objects.filter(action="instruction.drafted").exists()

    world.move_to(clock.now() + timedelta(minutes=2))
    importing.work_on_imports()
    assert Instruction.objects.count() == 2


def test_a_long_file_is_found_in_the_database_by_one_worker_at_a_time(world, monkeypatch):
    monkeypatch.setattr(importing, "SHORT_FILE_BYTES", 0)
    source, poison = upload(world, payments(3)), upload(world, payments(1))
    Import.objects.filter(pk=poison.pk).update(attempts=importing.MOST_ATTEMPTS)

    another_worker = connections.create_connection("default")
    with another_worker.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(hashtext(%s))", [importing.TASK])
        importing.work_on_imports()
        cursor.execute("SELECT pg_advisory_unlock_all()")
    another_worker.close()
    assert {each.state for each in Import.objects.all()} == {"reading"}

    importing.work_on_imports()
    source.refresh_from_db()
    assert (source.state, source.rows_done, source.rows_in_all) == ("ready", 4, 4)
    assert problems(Import.objects.get(pk=poison.pk)) == {(None, "import_failed")}
    assert confirm(world, source).state == "importing"
    importing.work_on_imports()
    importing.work_on_imports()
    assert Instruction.objects.count() == 3


def test_a_file_that_is_no_table_or_past_the_limits_is_refused_with_its_cause(world):
    assert refusal_of(upload, world, b"x" * (20 * 2**20 + 1)) == "file_too_large"
    assert problems(upload(world, b"a,b\n1,2\n")) == {(None, "missing_columns")}
    source = upload(world, b"1,2\n" * 52_001)
    importing.work_on_imports()
    source.refresh_from_db()
    assert problems(source) == {(None, "file_too_large")}


def test_queries_do_not_grow_with_the_rows(world):
    files, counts = [as_csv(world.fund.code, payments(size)) for size in (2, 30)], []
    for content in files:
        with CaptureQueriesContext(connection) as queries:
            confirm(world, upload(world, content))
        counts.append(len(queries))
    assert counts[0] == counts[1]


@pytest.mark.parametrize("mark", ["'", "`", "‘’"])
def test_a_cell_that_holds_only_a_text_mark_is_empty_and_its_row_does_not_vanish(world, mark):
    rows = payments(2)
    rows[1] |= {"fund": mark, "account": mark}
    source = upload(world, rows)

    assert (source.state, problems(source)) == ("faulty", {(3, "required")})


def test_a_row_that_no_check_accepts_is_faulty(world, monkeypatch):
    monkeypatch.setattr(Examination, "_check_timing", lambda *_arguments: None)
    source = upload(world, payments(1))

    assert (source.state, problems(source)) == ("faulty", {(2, "unchecked_row")})
