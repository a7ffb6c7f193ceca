from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.api import created, ok, problem
from tests.support.statements import camt053, debit_for, line


def test_a_program_takes_a_statement_to_a_reconciled_day(world, api):
    operator, maker = api(world.operator), api(world.maker)
    lines = debit_for(world.executed()), line("900.00"), line("-40.00")
    content = camt053(world.fund, *lines)

    def upload(content):
        file = SimpleUploadedFile("statement.xml", content)
        return operator.call("post", "statement-files/", {"file": file})

    problem(upload(camt053(world.fund, currency="USD")), 400, "statement_currency")
    (statement,) = created(upload(content))["statements"]
    assert maker.get(f"statements/{statement['id']}/file/").getvalue() == content
    debit, credit = maker.rows("breaks/", fund=world.fund.code)
    assert (debit["proposal"], credit["proposal"]) == ("", "receipt")

    entered = ok(operator.post(f"reconciliation-items/{credit['id']}/enter/"))
    assert ok(api(world.reviewer).post(f"receipts/{entered['request_id']}/approve/"))[
        "from_statement"
    ]
    ok(operator.post(f"reconciliation-items/{debit['id']}/explain/", {"reason": "Bank's slip"}))
    assert [each["id"] for each in maker.rows("reconciliation-items/", unmatched="true")] == [
        debit["id"]
    ]

    (day,) = maker.rows("reconciliation-days/")
    path = f"reconciliation-days/{day['id']}/sign-off/"
    problem(maker.post(path, {"digest": "stale"}), 409, "stale_digest")
    for side in (maker, operator):
        day = ok(side.post(path, {"digest": day["digest"]}))
    assert (day["standing"], day["difference"]) == ("reconciled", "-40.00")
