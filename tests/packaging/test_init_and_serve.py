from http.client import HTTPConnection
from urllib.parse import urlsplit

import psycopg
import pytest
from django.db import connection as test_database

from portal.stack.folder import DataFolder
from tests.packaging.helpers import tuoguan
from tests.support.access import key_in
from tests.support.installation import Installation

PUBLIC = "https://tuoguan.example.com"
NAMED = ("--code=BANK", "--name=示例托管银行", "--admin", "first", "安示例")


def get(listening, link, **headers):
    connection = HTTPConnection(urlsplit(listening).netloc, timeout=30)
    try:
        headers = {"Host": urlsplit(PUBLIC).netloc, **headers}
        connection.request("GET", link.removeprefix(PUBLIC), headers=headers)
        return connection.getresponse()
    finally:
        connection.close()


def refusal(result):
    assert result.returncode == 1
    assert "Traceback" not in result.stderr
    return result.stderr


def assert_has_the_schema_of_the_test_database(installation):
    """`init` migrates in the ordinary way; demos and tests take the quick one."""
    query = """
        SELECT concat_ws(' ', table_name, column_name, udt_name, character_maximum_length,
                         is_nullable, column_default)
            FROM information_schema.columns WHERE table_schema = 'public'
        UNION SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
        UNION SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint
            WHERE connamespace = 'public'::regnamespace
        UNION SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE NOT tgisinternal
        UNION SELECT proname || prosrc FROM pg_proc WHERE pronamespace = 'public'::regnamespace
    """
    with psycopg.connect(DataFolder(installation.folder).database_url) as ordinary:
        made = {line for (line,) in ordinary.execute(query)}
    with test_database.cursor() as quick:
        quick.execute(query)
        assert made == {line for (line,) in quick}


def test_an_installation_is_created_once_and_is_secure_behind_a_proxy(tmp_path, env, db):
    installation = Installation(tmp_path, env)
    # The mistyped and the repeated username are asked for again.
    typed = "No Good\nfirst\nsecond\n卫示例\n"
    first_links = installation.links_from("init", *NAMED, f"--url={PUBLIC}/", typed=typed)
    assert "already holds an installation" in refusal(installation.run("init", *NAMED))
    assert "not a demo's folder" in refusal(installation.run("demo", "--port=0"))
    (while_stopped,) = installation.links_from("invite", "--reset=first")

    with installation.serving() as listening:
        assert_has_the_schema_of_the_test_database(installation)
        proxied = {"X-Forwarded-Proto": "https"}
        assert get(listening, first_links[0], **proxied).status == 410
        page = get(listening, while_stopped, **proxied)
        assert page.status == 200
        assert "Secure" in page.headers["Set-Cookie"]
        assert page.headers["Strict-Transport-Security"]
        assert get(listening, "/login/").headers["Location"] == f"{PUBLIC}/login/"
        assert get(listening, "/login/", Host="other.example.com", **proxied).status == 400

        fresh = installation.links_from("invite")
        assert [get(listening, link, **proxied).status for link in fresh] == [200, 200]
        assert get(listening, first_links[1], **proxied).status == 410

    logs = "".join(path.read_text() for path in (installation.folder / "logs").iterdir())
    assert not any(key_in(link) in logs for link in [*first_links, while_stopped, *fresh])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--code=bank"], "capital letters"),
        ([*NAMED, "--admin", "first", "Again"], "already in use"),
        (NAMED, "Administrator 2's username is missing"),
        (["--url=http://tuoguan.example.com"], "unprotected"),
        (["--url=https://tuoguan.example.com/portal"], "no path"),
    ],
)
def test_a_bad_answer_is_refused_before_anything_is_created(tmp_path, env, options, cause):
    installation = Installation(tmp_path, env)
    assert cause in refusal(installation.run("init", *options))
    assert not installation.folder.exists()


@pytest.mark.parametrize(
    ("command", "file", "cause"),
    [
        (["init"], "demo-clock", "holds a demo"),
        (["serve"], "demo-clock", "holds a demo"),
        (["invite"], "demo-clock", "holds a demo"),
        (["init"], "notes.txt", "is not empty"),
        (["serve"], "notes.txt", "holds no installation"),
        (["serve", "--host=192.0.2.1"], "installation", "listens on 127.0.0.1 only"),
    ],
)
def test_the_wrong_folder_is_refused_and_left_as_it_was(tmp_path, command, file, cause):
    (tmp_path / file).touch()
    assert cause in refusal(tuoguan(*command, f"--data={tmp_path}"))
    assert [path.name for path in tmp_path.iterdir()] == [file]
