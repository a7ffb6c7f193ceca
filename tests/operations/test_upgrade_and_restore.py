"""A database of each release is migrated, then backed up and restored, on embedded servers."""

import json
import stat
import subprocess
import tarfile
from contextlib import contextmanager

import psycopg
import pytest
from django.db import connection

from portal.stack.builds import postgres_client
from portal.stack.folder import DataFolder
from portal.stack.postgres import Postgres
from tests.operations.releases import KEPT, facts
from tests.packaging.helpers import embedded_environment
from tests.support.demo import FROM_CHECKOUT, ROOT
from tests.support.servers import supervised

_SCHEMA = """
    SELECT concat_ws(' ', table_name, column_name, udt_name, character_maximum_length,
        numeric_precision, numeric_scale, is_nullable)
    FROM information_schema.columns WHERE table_schema = 'public' AND table_name <> 'demo_folder'
    UNION ALL SELECT indexdef FROM pg_indexes
    WHERE schemaname = 'public' AND tablename <> 'demo_folder' AND indexdef NOT LIKE '%WHERE%'
    UNION ALL SELECT conname FROM pg_constraint
    WHERE connamespace = 'public'::regnamespace AND contype IN ('c', 'f')
    UNION ALL SELECT concat_ws(' ', tgname, tgenabled, md5(prosrc))
    FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid WHERE NOT tgisinternal
"""


def tuoguan(folder, *arguments):
    env = {**embedded_environment(), "TUOGUAN_DATA": str(folder.path)}
    command = [*FROM_CHECKOUT, *arguments]
    return subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, timeout=300)


@contextmanager
def database_of(folder):
    with supervised(folder) as supervisor:
        Postgres(folder, durable=False).start(supervisor)
        with psycopg.connect(folder.database_url, autocommit=True) as database:
            yield database


def schema(cursor):
    cursor.execute(_SCHEMA)
    return set(cursor.fetchall())


def contents(folder, name):
    paths = filter(lambda path: path.is_file(), (folder.path / name).rglob("*"))
    return {path.relative_to(folder.path): path.read_bytes() for path in paths}


@pytest.fixture(scope="module", params=sorted(KEPT.glob("*.tar.xz")), ids=lambda path: path.name)
def upgraded(request, tmp_path_factory):
    folder = DataFolder(tmp_path_factory.mktemp("release"))
    with tarfile.open(request.param) as archive:
        archive.extractall(folder.path, filter="data")
    folder.create_identity()
    with database_of(folder):
        psql = [postgres_client("psql"), "-Xq", "-vON_ERROR_STOP=1", "-1", folder.database_url]
        subprocess.run([*psql, "-f", folder.path / "database.sql"], check=True, capture_output=True)
        migrated = tuoguan(folder, "migrate")
    assert migrated.returncode == 0, migrated.stderr
    return folder


@pytest.fixture(scope="module")
def restored(upgraded, tmp_path_factory):
    home = tmp_path_factory.mktemp("restored")
    archive, folder = home / "backup.zip", DataFolder(home / "data")
    backup = tuoguan(upgraded, "backup", f"--out={archive}")
    assert backup.returncode == 0, backup.stderr
    assert stat.S_IMODE(archive.stat().st_mode) == 0o600
    restore = tuoguan(folder, "restore", archive)
    assert restore.returncode == 0, restore.stderr
    assert "Every chain, balance and stored file has been verified." in restore.stdout
    return folder


def test_a_release_is_kept():
    assert list(KEPT.glob("*.tar.xz"))


def test_an_upgrade_changes_no_record_and_ends_with_the_tables_of_a_new_installation(upgraded, db):
    """It fails if a migration that has been released is edited."""
    with database_of(upgraded) as database, connection.cursor() as fresh:
        assert facts(database) == json.loads((upgraded.path / "facts.json").read_text())
        assert schema(database.cursor()) == schema(fresh)


def test_a_restore_brings_back_every_record_file_key_and_guard(upgraded, restored):
    with database_of(upgraded) as original, database_of(restored) as copy:
        before, after = facts(original), facts(copy)
        assert schema(copy.cursor()) == schema(original.cursor())
        paused = copy.execute("SELECT DISTINCT payments_paused FROM funds_fund").fetchall()

    assert set(before.pop("events")) < set(after.pop("events"))
    assert (after, paused) == (before, [(True,)])
    for name in ("files", "keys"):
        assert contents(restored, name) == contents(upgraded, name) != {}
    assert restored.read_secret_key() == upgraded.read_secret_key() != ""


def test_a_restore_overwrites_nothing_and_neither_does_a_backup(upgraded, restored):
    archive = restored.path.with_name("backup.zip")

    assert "is not empty" in tuoguan(upgraded, "restore", archive).stderr
    assert "replaces nothing" in tuoguan(upgraded, "backup", f"--out={archive}").stderr
    assert upgraded.cluster.exists()
