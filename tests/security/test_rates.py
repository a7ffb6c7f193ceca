from datetime import timedelta
from functools import partial

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client, RequestFactory

from common import clock, rates
from common.models import StoredFile, Usage
from portal.client_address import client_address
from portal.tasks import forget_ended
from tests.support.api import Api, created, ok, problem
from tests.support.races import race, refusal_codes
from tests.support.world import png


@pytest.fixture
def limit(settings):
    def limit(**limits):
        settings.RATE_LIMITS = settings.RATE_LIMITS | limits

    return limit


def wait(world, **time):
    world.move_to(clock.now() + timedelta(**time))


def test_a_token_past_its_rate_is_told_when_to_return_and_others_go_on(world, limit):
    limit(api=2)
    busy, calm = Api(world.maker), Api(world.maker)
    ok(busy.get("me/")), ok(busy.get("me/"))
    wait(world, seconds=20)

    refusal = busy.get("me/")

    problem(refusal, 429, "rate_limited")
    assert refusal["Retry-After"] == "40"
    ok(calm.get("me/"))
    wait(world, seconds=40)
    assert [busy.get("me/").status_code for _ in range(3)] == [200, 200, 429]


def test_counting_takes_one_statement_and_a_limit_of_zero_none(
    db, limit, django_assert_num_queries
):
    with django_assert_num_queries(1):
        rates.API_CALLS.spend(1)
    limit(api=0)
    with django_assert_num_queries(0):
        rates.API_CALLS.spend(1)


def test_separate_connections_share_one_limit_exactly(committing_db, limit):
    limit(api=5)
    assert refusal_codes(race(*[partial(rates.API_CALLS.spend, 1)] * 8)) == ["rate_limited"] * 3


def test_one_address_cannot_try_a_password_on_every_name_nor_shut_out_another(world, limit):
    limit(logins=2)

    def send(username, address):
        typed = {"username": username, "password": "wrong"}
        return Client().post("/login/", typed, headers={"X-Forwarded-For": address}).status_code

    assert [send(name, "192.0.2.1") for name in ("a", "b", "c")] == [200, 200, 429]
    assert send("d", "192.0.2.2") == 200


@pytest.mark.parametrize(
    ("proxies", "peer", "forwarded", "believed"),
    [
        (["127.0.0.1"], "192.0.2.1", "198.51.100.1", "192.0.2.1"),
        (["127.0.0.1"], "127.0.0.1", "198.51.100.1, 192.0.2.1", "192.0.2.1"),
        (["10.0.0.0/8"], "10.0.0.1", "198.51.100.1, 192.0.2.1, 10.0.0.2", "192.0.2.1"),
        (["*"], "10.0.0.1", "198.51.100.1, 192.0.2.1", "192.0.2.1"),
        (["127.0.0.1"], "127.0.0.1", "nonsense", "127.0.0.1"),
        (["127.0.0.1"], "", "2001:db8::1:2", "2001:db8::/64"),
    ],
)
def test_only_our_own_proxy_is_believed_about_an_address(
    settings, proxies, peer, forwarded, believed
):
    settings.TRUSTED_PROXIES = proxies
    request = RequestFactory().get("/", REMOTE_ADDR=peer, headers={"X-Forwarded-For": forwarded})
    assert client_address(request) == believed


def test_pdfs_and_exports_share_a_limit_that_stops_no_other_page(world, limit):
    limit(documents=2)
    client, voucher = (
        world.client(world.maker),
        f"/print/instructions/{world.draft().pk}/voucher.pdf",
    )
    export = "/instructions/?export=csv"

    answers = [client.get(each) for each in (export, export, export, voucher, "/instructions/")]

    assert [each.status_code for each in answers] == [200, 200, 429, 429, 200]
    assert "Try again in 60 seconds" in answers[3].text


def test_files_that_are_never_attached_spend_one_quota_on_pages_and_in_the_api(world, limit):
    limit(upload_mb=1)
    api, client, large = Api(world.maker), world.client(world.maker), png() + bytes(600_000)
    created(api.upload(content=large))
    stored = StoredFile.objects.count()

    problem(api.upload(content=large), 429, "upload_quota")
    page = client.post("/instructions/new/", {"attachments": SimpleUploadedFile("a.png", large)})

    assert (page.status_code, StoredFile.objects.count()) == (429, stored)
    assert "at most 1 MB in 24 hours" in page.text
    created(api.upload())  # what was refused is not counted
    created(Api(world.checker).upload(content=large))
    wait(world, hours=24)
    created(api.upload(content=large))


def test_a_stranger_cannot_make_the_portal_take_in_a_large_body(db):
    file = SimpleUploadedFile("a.png", bytes(3 * 1024 * 1024))
    assert Client().post("/login/", {"file": file}).status_code == 413


def test_counts_are_forgotten_once_their_period_has_ended(world):
    rates.LOGINS.spend("192.0.2.1")
    rates.UPLOADED_BYTES.spend(1)
    wait(world, minutes=1)

    forget_ended()

    assert [usage.key for usage in Usage.objects.all()] == ["upload_mb:1"]
