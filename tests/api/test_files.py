import hashlib

from common.file_checks import LARGEST_FILE
from tests.support.api import created, instruction_body, ok, problem
from tests.support.world import png


def test_an_attachment_is_hashed_into_the_digest_and_served_with_its_instruction(world, api):
    maker, content = api(world.maker), png("red")
    file = created(maker.upload("合同.pdf", content))
    assert (file["name"], file["sha256"]) == ("合同.png", hashlib.sha256(content).hexdigest())
    body = instruction_body(world.fund, attachments=[file["handle"]])

    draft = created(maker.post("instructions/", body))

    assert draft["attachments"] == [file]
    trail = maker.rows(f"instructions/{draft['id']}/events/")
    assert trail[0]["data"]["attachments"][0]["sha256"] == file["sha256"]
    address = f"instructions/{draft['id']}/files/{file['id']}/"
    download = api(world.auditor).call("get", address, headers={"Accept": "image/png"})
    assert download.getvalue() == content
    problem(api(world.other_maker).get(address), 404, "not_found")
    problem(maker.get(f"instructions/{world.draft().pk}/files/{file['id']}/"), 404, "not_found")


def test_an_upload_is_judged_by_its_content(world, api):
    maker = api(world.maker)

    for content, code in [
        (b"<html></html>", "file_type"),
        (b"%PDF-1.7 and no more", "file_broken"),
        (png()[:30], "file_broken"),
        (b"", "empty"),
        (png() + bytes(LARGEST_FILE), "file_too_large"),
    ]:
        problem(maker.upload("scan.png", content), 400, code)
    problem(maker.call("post", "files/", {}), 400, "required")
    problem(maker.post("files/", {"file": "text"}), 415, "unsupported_media_type")


def test_a_file_is_usable_only_by_the_firm_that_has_it(world, api):
    theirs = created(api(world.other_maker).upload())
    ours = created(api(world.checker).upload())

    def attach(name):
        body = instruction_body(world.fund, attachments=[name])
        return api(world.maker).post("instructions/", body)

    for name in (theirs["handle"], theirs["id"], ours["id"]):
        problem(attach(name), 400, "unknown_file")
    created(attach(ours["handle"]))


def test_a_firm_can_reuse_a_file_that_it_was_shown(world, api):
    first, second = world.judged(), world.judged()
    advice = created(api(world.operator).upload())
    ok(api(world.operator).step(first, "reply", text="See this", file=advice["handle"]))
    maker = api(world.maker)

    (message,) = maker.rows(f"instructions/{first.pk}/messages/")

    ok(maker.step(second, "reply", text="And here", file=message["file"]["handle"]))


def test_a_specimen_cannot_be_attached_where_its_viewing_would_go_unlogged(world, api):
    body, maker = instruction_body(world.fund), api(world.maker)
    (notice,) = maker.rows("notices/")

    attaching = maker.post("instructions/", body | {"attachments": [notice["seal"]["handle"]]})

    problem(attaching, 400, "unknown_file")
