"""A damaged backup is refused with its cause, before anything is written."""

import hashlib
import json
from zipfile import ZipFile

import pytest
from django.core.files.storage import default_storage

from audit.models import Event
from ledger.models import CashAccount
from portal import cli
from portal.backups import archive, restoring, tables
from portal.stack import StackError
from tests.support.database import triggers_off
from tests.support.world import START, at

TABLE = "database/audit_event.copy"


def snapshot(migrations=()):
    return archive.Snapshot(at(START), list(migrations), {"audit_event": ["id"]}, {})


@pytest.fixture
def backup(tmp_path):
    with archive.writing(path := tmp_path / "backup.zip") as writer:
        writer.add(TABLE, [b"1\n", b"2\n"])
        writer.add("folder/secret-key", [b"key"])
        writer.finish("0.1.0", snapshot())
    return path


def rewritten(path, changes, **in_manifest):
    with ZipFile(path) as original:
        members = {name: original.read(name) for name in original.namelist()} | changes
        comment = original.comment
    if in_manifest:
        manifest = json.dumps(json.loads(members["manifest.json"]) | in_manifest).encode()
        members["manifest.json"], comment = manifest, hashlib.sha256(manifest).hexdigest().encode()
    with ZipFile(path, "w") as copy:
        copy.comment = comment
        for name, content in members.items():
            if content is not None:
                copy.writestr(name, content)
    return path


def refusal(path, capsys):
    folder = path.with_name("data")
    assert cli.main(["restore", str(path), f"--data={folder}"]) == 1
    assert not folder.exists()
    return capsys.readouterr().err


def test_an_archive_is_checked_without_a_database(backup, capsys):
    assert cli.main(["restore", "--check", str(backup)]) == 0
    assert "intact. Taken at 2026-11-16 09:30:00" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("changes", "in_manifest", "cause"),
    [
        ({TABLE: b"1\n3\n"}, {}, f"{TABLE} does not match its checksum"),
        ({TABLE: b"1\n"}, {}, f"{TABLE} has not the size"),
        ({"folder/secret-key": None}, {}, "folder/secret-key is missing"),
        ({"folder/demo-clock": b"0"}, {}, "'folder/demo-clock' is not in the manifest"),
        ({"manifest.json": None}, {}, "it has no manifest.json"),
        ({"manifest.json": b"{}"}, {}, "manifest.json does not match its checksum"),
        ({}, {"format": 2}, "has format 2"),
        ({}, {"snapshot": None}, "manifest.json is malformed"),
        ({}, {"members": {"folder/../x": {"size": 0, "sha256": ""}}}, "is no name for a member"),
    ],
)
def test_a_damaged_archive_is_refused_with_its_cause(backup, capsys, changes, in_manifest, cause):
    assert cause in refusal(rewritten(backup, changes, **in_manifest), capsys)


def test_an_archive_that_was_cut_short_is_refused(backup, capsys):
    backup.write_bytes(backup.read_bytes()[:-100])

    assert "cut short" in refusal(backup, capsys)


def test_no_changed_byte_goes_unseen_unless_it_changes_no_content(backup):
    def contents():
        with archive.reading(backup) as reader:
            return reader.manifest, [b"".join(reader.chunks(n)) for n in reader.manifest.members]

    whole, expected, refusals = backup.read_bytes(), contents(), 0
    for place, byte in enumerate(whole):
        backup.write_bytes(whole[:place] + bytes([byte ^ 0x55]) + whole[place + 1 :])
        try:
            assert contents() == expected
        except StackError:
            refusals += 1
    assert refusals > len(whole) / 2


def test_a_backup_that_fails_leaves_no_file(tmp_path):
    with pytest.raises(OSError, match="full"), archive.writing(tmp_path / "backup.zip"):
        raise OSError("full")

    assert list(tmp_path.iterdir()) == []


def test_a_backup_of_a_newer_version_is_refused(db):
    with pytest.raises(StackError, match=r"funds\.9999_future, which this version lacks"):
        tables.create(snapshot([("funds", "9999_future")]))


def test_the_check_after_a_restore_finds_a_changed_event_balance_and_file(world):
    world.executed()
    assert list(restoring.faults()) == []
    with triggers_off("audit_event"):
        Event.objects.filter(chain="system", sequence=2).update(actor="nobody")
    CashAccount.objects.update(book=1)
    with default_storage.open((file := world.file("changed.png")).path, "r+b") as stored:
        stored.write(b"-")

    found = "\n".join(restoring.faults())

    assert "The chain system breaks at event 2." in found
    assert world.fund.accounts.get().number in found
    assert f"{file.path} has changed" in found
