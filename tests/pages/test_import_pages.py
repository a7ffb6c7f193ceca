import uuid
from dataclasses import replace

from django.core.files.uploadedfile import SimpleUploadedFile

from instructions.forms.batch import as_token
from instructions.models import Instruction
from instructions.services import drafting, importing, signing
from instructions.services.steps import LARGEST_BATCH
from instructions.views import batch
from tests.support.import_pages import as_csv, payments
from tests.support.world import seen


def imported(world, count):
    content = as_csv(world.fund.code, payments(count))
    source = importing.upload(actor=world.maker, name="a.csv", content=content)
    importing.confirm(actor=world.maker, import_id=source.pk, digest=source.digest)
    return source, list(Instruction.objects.filter(imported__source=source).order_by("number"))


def as_shown(response, **typed):
    context = response.context
    shown = {"seen": context["tokens"], "count": context["count"], "total": context["total"]}
    return {**shown, "listed": getattr(context["form"], "carried", ""), "act": "", **typed}


def test_a_preview_keeps_text_as_text_and_asks_for_its_acknowledgement(world):
    maker = world.client(world.maker)
    content = as_csv(world.fund.code, payments(1, remark="<b>", payee_bank_code="102100099990"))
    typed = {"file": SimpleUploadedFile("a.csv", content), "request_key": "k"}
    preview = maker.post("/instructions/imports/", typed, follow=True)
    address, seen_digest = (
        preview.request["PATH_INFO"],
        {"digest": preview.context["source"].digest},
    )

    assert "&lt;b&gt;" in preview.text
    assert maker.get(f"{address}file/").getvalue() == content
    assert "field-error" in maker.post(address, seen_digest).text
    assert "have not seen" in maker.post(address, {"digest": "old"}, follow=True).text
    assert not Instruction.objects.exists()
    for _click in range(2):
        done = maker.post(address, seen_digest | {"bank_code_check_digit": "on"}, follow=True)
        assert "Drafts imported: 1" in done.text
    assert Instruction.objects.count() == 1
    assert "field-error" in maker.post("/instructions/imports/", {"request_key": "k"}).text


def test_an_import_leads_each_role_to_exactly_its_own_set_and_hides_what_is_unsent(world):
    source, drafts = imported(world, 3)
    address, people = f"/instructions/imports/{source.pk}/", (world.checker, world.operator)
    checker, operator = map(world.client, people)
    world.submitted()
    signing.submit(actor=world.maker, seen=[seen(each) for each in drafts[:2]])

    def offered(client):
        return {each.name: each.totals["count"] for each in client.get(address).context["offers"]}

    assert offered(checker) == {"submit": 1, "sign": 2, "discard": 1}
    assert "sign" not in offered(world.client(world.approver))
    assert checker.get(f"/instructions/batch/sign/?import={source.pk}").context["count"] == 2
    assert checker.get("/instructions/batch/sign/?import=x").status_code == 404
    assert operator.get(address).status_code == 404

    signing.sign(actor=world.checker, seen=[seen(drafts[0])])
    world.work()
    assert offered(operator) == {"confirm": 1}
    assert [row["state"] for row in operator.get(address).context["states"]] == ["verified"]
    assert "a.csv" in operator.get("/instructions/imports/").text
    assert operator.get(f"{address}file/").status_code == 404
    assert world.client(world.other_maker).get(address).status_code == 404


def test_a_total_that_has_changed_since_the_review_refuses_the_whole(world):
    maker, address = world.client(world.maker), "/instructions/batch/discard/"
    kept, edited = world.draft(), world.draft()
    review = maker.get(address)
    drafting.edit(actor=world.maker, seen=seen(edited), content=world.content("9.00"))

    again = maker.post(address, as_shown(review))

    assert "Nothing was done" in again.text
    assert "out of date" in maker.post(address, as_shown(again, total="NaN")).text
    assert world.after_work(kept).state == "draft"
    maker.post(address, as_shown(again))
    assert [world.after_work(each).state for each in (kept, edited)] == ["discarded", "draft"]


def test_the_largest_batch_fits_in_a_request_and_its_outcomes_in_a_page(world, monkeypatch):
    maker, drafts = world.client(world.maker), [world.draft() for _ in range(3)]
    ids = [uuid.uuid4() for _ in range(LARGEST_BATCH - 1)]
    tokens = " ".join([as_token(drafts[0]), *(f"{pk}:{'0' * 64}" for pk in ids)])
    listed = " ".join(f"{pk}:{'9' * 35}" for pk in ids)
    review = maker.post(
        "/instructions/batch/discard/",
        f"seen={tokens}&listed={listed}".replace(":", "%3A").replace(" ", "+"),
        "application/x-www-form-urlencoded",
    )
    assert (review.context["count"], review.context["changed"]) == (1, LARGEST_BATCH - 1)

    monkeypatch.setattr(batch, "MOST_SHOWN", 2)
    review = maker.get("/instructions/batch/discard/")
    drafting.discard(actor=world.maker, seen=[seen(drafts[2])])
    outcomes = maker.post("/instructions/batch/discard/", as_shown(review)).context
    assert [each.id for each in outcomes["refused"]] == [drafts[2].pk]
    assert (len(outcomes["done"]), outcomes["not_shown"]) == (1, 1)


def test_references_come_from_a_table_which_must_be_right_in_every_row(world, monkeypatch):
    first, second, left = (world.paying() for _ in range(3))
    reviewer, address = world.client(world.reviewer), "/instructions/references/"
    by_hand = replace(batch.STEPS["record-payment"], largest=1)
    monkeypatch.setitem(batch.STEPS, "record-payment", by_hand)

    pasted = f"{first}\tB1\n{first} B2\nF-1,B3\n{second}\t6.22E+18\n{left}"
    (section,) = reviewer.post(address, {"pasted": pasted}).context["preview"].sections
    assert [row.number for row in section.rows if row.notes] == [2, 3, 4, 5]
    assert "Either paste" in reviewer.post(address, {}).text

    blank = reviewer.get(address, {"export": "csv"}).getvalue().decode().splitlines()
    filled = [blank[0], *(line[:-2] + f"00{n}" for n, line in enumerate(blank[1:3]))]
    file = SimpleUploadedFile("a.csv", "\n".join(filled).encode())
    review = reviewer.post(address, {"file": file})
    assert (review.context["count"], world.after_work(first).state) == (2, "paying")
    reviewer.post("/instructions/batch/record-payment/", as_shown(review))

    recorded = [world.after_work(each).bank_reference for each in (first, second, left)]
    assert recorded == ["000", "001", ""]
