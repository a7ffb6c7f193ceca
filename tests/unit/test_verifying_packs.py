"""The verifier on stored packs of format 1, which must verify for ever, and on forgeries."""

import hashlib
import json
import subprocess
import sys
import zipfile

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from hypothesis import given, settings
from hypothesis import strategies as st

from audit.evidence import Unsound, archive
from audit.evidence.keys import as_pem, public_half, read_public_keys
from audit.evidence.statements import Checkpoint, Manifest, read_checkpoints
from audit.evidence.verifying import verify
from tests.support import second_verifier
from tests.support.demo import ROOT, clean_environment
from tests.support.evidence import STORED, events_of, repack, unpack, with_events

WHOLE, PERIOD, INSTRUCTION = (STORED / f"{n}.zip" for n in ("whole", "period", "instruction"))
KEY_FILE, CHECKPOINT_FILE = STORED / "public-key.pem", STORED / "checkpoint.json"
FINGERPRINT = "81c44c45e003fd4ea9419b85dad20e5607c9730bf75a6b2cdb710fc54d05ece3"
FORGER = Ed25519PrivateKey.from_private_bytes(bytes(32))
every_pack = pytest.mark.parametrize("pack", [WHOLE, PERIOD, INSTRUCTION], ids=lambda p: p.stem)


@pytest.fixture
def verdict(tmp_path):
    def verdict(files, **held):
        with pytest.raises(Unsound) as caught:
            verify(repack(files, tmp_path / "forged.zip"), **held)
        return str(caught.value)

    return verdict


def rehashed(events):
    previous = events[0]["previous_hash"]
    for event in events:
        event["previous_hash"] = previous
        event["hash"] = previous = hashlib.sha256(
            second_verifier.without("hash", event)
        ).hexdigest()
    return events


def signed_again(files, **changes):
    """Made whole again around its present events, by someone with a key of their own."""
    manifest, last = json.loads(files["manifest.json"]), events_of(files)[-1]
    same = {name: manifest[name] for name in ("chain", "signed_at")}
    head = Checkpoint.sign(FORGER, length=last["sequence"], head=last["hash"], **same)
    files = files | {"head.json": head.line, "checkpoints.jsonl": b""}
    digests = {
        name: hashlib.sha256(content).hexdigest()
        for name, content in files.items()
        if name not in ("manifest.json", "events.jsonl")
    }
    content = {
        "chain_length": changes.pop("chain_length", manifest["chain_length"]),
        "scope": manifest["scope"] | changes,
    }
    forged = Manifest.sign(FORGER, files=digests, missing=[], **content, **same)
    return files | {"manifest.json": forged.line}


def command(*arguments):
    program = "from portal.cli import *; s = main(); assert 'django' not in sys.modules; exit(s)"
    return subprocess.run(
        [sys.executable, "-c", program, "audit", "verify", *map(str, arguments)],
        cwd=ROOT,
        env=clean_environment(),
        capture_output=True,
        text=True,
    )


@pytest.mark.parametrize(("pack", "count"), [(WHOLE, 48), (PERIOD, 18), (INSTRUCTION, 11)])
def test_the_stored_packs_verify_here_and_in_a_verifier_written_from_the_manual(pack, count):
    held = {"keys": read_public_keys(KEY_FILE), "checkpoints": read_checkpoints(CHECKPOINT_FILE)}

    report = verify(pack, within=WHOLE, **held)

    assert (report.events, report.compared) == (count, held["checkpoints"])
    assert second_verifier.verify(pack) == (FINGERPRINT, count)


def test_the_command_needs_no_django_and_says_what_it_has_not_proved(tmp_path):
    bare = command(INSTRUCTION)
    full = command(
        INSTRUCTION, "--key", KEY_FILE, "--checkpoint", CHECKPOINT_FILE, "--within", WHOLE
    )
    files = unpack(WHOLE)
    files["events.jsonl"] = files["events.jsonl"].replace(b"5135631.21", b"5135631.12")
    changed = command(repack(files, tmp_path / "changed.zip"))

    assert [each.returncode for each in (bare, full, changed)] == [0, 0, 1]
    assert all(FINGERPRINT in each.stdout for each in (bare, full, changed))
    assert "NOT PROVED: that these are all the events of F00001-000002" in bare.stdout
    assert (bare.stdout.count("NOT PROVED"), full.stdout.count("NOT PROVED")) == (3, 0)
    assert "First bad event: 22." in changed.stderr
    assert "Intact" not in changed.stdout


@every_pack
def test_every_changed_removed_reordered_or_cut_off_event_is_named(pack, verdict):
    files = unpack(pack)
    events = events_of(files)
    for n, event in enumerate(events):
        before, after = events[:n], events[n + 1 :]
        forgeries = [[*before, event | {"actor": "somebody"}, *after], before + after, before]
        if after:
            forgeries.append([*before, after[0], event, *after[1:]])
        for forged in forgeries:
            assert f"First bad event: {event['sequence']}." in verdict(with_events(files, forged))


@every_pack
def test_no_field_of_an_event_can_be_changed_added_or_dropped(pack, verdict, tmp_path):
    files = unpack(pack)
    first, *rest = events_of(files)
    forgeries = [first | {name: "x"} for name in (*first, "note")]
    forgeries += [{k: v for k, v in first.items() if k != name} for name in first]

    for forged in forgeries:
        assert f"event: {first['sequence']}." in verdict(with_events(files, [forged, *rest]))
    with pytest.raises(AssertionError):
        second_verifier.verify(repack(with_events(files, rest), tmp_path / "second.zip"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"amount":', b'"amount":"1.00","amount":', "gives one name twice"),
        (b'"sequence":22', b'"sequence":22.0', "22.0 is not a whole number"),
        (b'"actor":"maker"', b'"actor":"\\ud800"', "no longer matches"),
        (b'"actor":"maker"', b'"actor":' + b"[" * 100_000, "nested too deeply"),
        (b'"actor":"maker"', b'"actor":"' + b"x" * 2**21 + b'"', "longer than the limit"),
        ("示例".encode(), "示例".encode("gbk"), "is not JSON"),
        (b"\n", b"\n[]\n", "is not an event"),
    ],
    ids=["repeat", "float", "surrogate", "deep", "long", "gbk", "list"],
)
def test_a_line_that_programs_could_read_differently_is_refused(verdict, old, new, message):
    files = unpack(INSTRUCTION)
    files["events.jsonl"] = files["events.jsonl"].replace(old, new, 1)

    assert message in verdict(files)


@every_pack
def test_an_event_added_at_the_end_is_found(pack, verdict):
    files = unpack(pack)
    events = events_of(files)
    events += rehashed([events[-1] | {"previous_hash": events[-1]["hash"], "sequence": 49}])

    assert f"Line {len(events)} of events.jsonl was added" in verdict(with_events(files, events))


def test_events_rewritten_with_all_their_hashes_are_placed_between_two_checkpoints(verdict):
    files = unpack(WHOLE)
    events = events_of(files)
    events[24]["actor"] = "somebody"

    assert "events 22 to 36" in verdict(with_events(files, rehashed(events)))


@every_pack
def test_every_other_file_is_bound_by_the_signature(pack, verdict):
    files = unpack(pack)
    one, other = (name for name in files if name.startswith("attachments/"))

    assert "was changed" in verdict(files | {one: files[other], other: files[one]})
    assert "'note.txt' was added" in verdict(files | {"note.txt": b""})
    for name in set(files) - {"events.jsonl", "manifest.json"}:
        assert f"{name} was changed" in verdict(files | {name: files[name] + b" "})
        assert f"{name} is missing" in verdict({n: c for n, c in files.items() if n != name})
    manifest = files["manifest.json"].replace(b'"chain_length":48', b'"chain_length":47')
    assert "manifest.json was changed" in verdict(files | {"manifest.json": manifest})


def test_a_pack_signed_again_is_found_with_the_key_or_with_a_checkpoint(verdict, tmp_path):
    files = unpack(WHOLE)
    events = events_of(files)
    events[40]["actor"] = "somebody"
    forged = signed_again(with_events(files, rehashed(events)))

    assert verify(repack(forged, tmp_path / "a.zip")).manifest.public_key == public_half(FORGER)
    assert "another key" in verdict(forged, keys=read_public_keys(KEY_FILE))
    assert "another key" in verdict(forged, checkpoints=read_checkpoints(CHECKPOINT_FILE))


class TestASignerWhoCheats:
    """The key is trusted, as the custodian's own would be."""

    @pytest.fixture
    def keys(self):
        return [*read_public_keys(KEY_FILE), public_half(FORGER)]

    def test_cannot_swap_an_attachment(self, verdict):
        files = unpack(INSTRUCTION)
        swapped = {name: b"other" for name in files if name.startswith("attachments/")}

        assert "attachment of event 22" in verdict(signed_again(files | swapped))

    def test_cannot_trim_either_end_of_a_period(self, verdict):
        files = unpack(PERIOD)
        events = events_of(files)

        assert "before number 22" in verdict(signed_again(with_events(files, events[1:]), first=22))
        assert "after number 37" in verdict(signed_again(with_events(files, events[:-1]), last=37))

    def test_cannot_end_the_chain_before_a_checkpoint_that_the_reader_holds(self, verdict, keys):
        files = unpack(WHOLE)
        short = signed_again(with_events(files, events_of(files)[:30]), last=30, chain_length=30)

        said = verdict(short, keys=keys, checkpoints=read_checkpoints(CHECKPOINT_FILE))

        assert "First bad event: 31. The event is missing." in said

    @pytest.mark.parametrize(("place", "sequence"), [(2, 24), (10, 37)])
    def test_is_shown_by_a_whole_pack_to_have_left_an_event_out(
        self, verdict, keys, place, sequence
    ):
        files = unpack(INSTRUCTION)
        events = events_of(files)
        del events[place]
        listed = [[each["sequence"], each["hash"]] for each in events]

        said = verdict(
            signed_again(with_events(files, events), events=listed), keys=keys, within=WHOLE
        )

        assert f"First bad event: {sequence}. The event is missing." in said


def test_a_comparison_that_cannot_be_made_is_no_success(verdict):
    (held,) = read_checkpoints(CHECKPOINT_FILE)
    changed = Checkpoint.parse(held.line.replace(b":36", b":35"), "")
    elsewhere = Checkpoint.parse(held.line.replace(b"F00001", b"F00002"), "")

    assert "cannot be compared" in verdict(unpack(INSTRUCTION), checkpoints=[held])
    assert "does not match its signature" in verdict(unpack(WHOLE), checkpoints=[changed])
    assert "None of your checkpoints" in verdict(unpack(WHOLE), checkpoints=[elsewhere])
    assert "from event 1" in verdict(unpack(INSTRUCTION), within=PERIOD)


@pytest.mark.parametrize("folder", ["", "./", "证据包 (2)/", "evidence\\"])
def test_a_pack_that_was_unzipped_and_zipped_again_still_verifies(tmp_path, folder):
    files = {folder + name: content for name, content in sorted(unpack(WHOLE).items())}
    litter = [f"{folder}attachments/", f"{folder}.DS_Store", "__MACOSX/._manifest.json"]

    path = repack(files | dict.fromkeys(litter, b""), tmp_path / "again.zip")

    assert verify(path, keys=read_public_keys(KEY_FILE)).events == 48


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_keys_and_checkpoints_are_read_however_they_were_saved(tmp_path, encoding):
    record, file = json.loads(CHECKPOINT_FILE.read_bytes()), tmp_path / "saved"
    page = {"next": None, "results": [record]}
    file.write_text(
        f"{json.dumps(page, indent=2)}\n{json.dumps([record])}", encoding, newline="\r\n"
    )
    assert read_checkpoints(file) == read_checkpoints(CHECKPOINT_FILE) * 2

    both = KEY_FILE.read_text() + as_pem([public_half(FORGER)]).decode()
    file.write_text(f"From the bank:\n{both}", encoding, newline="\r\n")
    assert read_public_keys(file) == [*read_public_keys(KEY_FILE), public_half(FORGER)]


def test_the_wrong_kind_of_file_is_refused_by_name():
    for read, path, message in [
        (verify, KEY_FILE, "not a ZIP file"),
        (read_public_keys, CHECKPOINT_FILE, "holds no public key"),
        (read_public_keys, WHOLE, "cannot be read"),
        (read_checkpoints, KEY_FILE, "not a file of checkpoints"),
    ]:
        with pytest.raises(Unsound, match=message):
            read(path)


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("MOST_FILES", "files"),
        ("_LARGEST_INDEX", "files"),
        ("MOST_BYTES", "16 GB"),
        ("LARGEST_MANIFEST", "8 MB"),
    ],
)
def test_a_pack_past_a_limit_is_refused_before_it_is_read(monkeypatch, limit, message):
    monkeypatch.setattr(archive, limit, 5)

    with pytest.raises(Unsound, match=f"the limit of .*{message}"):
        verify(WHOLE)


def test_two_files_of_one_name_are_refused_since_programs_differ_on_which_counts(tmp_path):
    path = repack(unpack(WHOLE), tmp_path / "twice.zip")
    with zipfile.ZipFile(path, "a") as pack, pytest.warns(UserWarning, match="Duplicate"):
        pack.writestr("events.jsonl", b"")

    with pytest.raises(Unsound, match="two files named"):
        verify(path)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.integers(-1500, 3000), st.integers(1, 255))
def test_a_damaged_byte_is_refused_or_changes_nothing(tmp_path_factory, place, flip):
    content, path = bytearray(INSTRUCTION.read_bytes()), tmp_path_factory.getbasetemp() / "x.zip"
    content[place] ^= flip
    path.write_bytes(content)

    try:
        report = verify(path)
    except Unsound:
        return
    assert report == verify(INSTRUCTION)
