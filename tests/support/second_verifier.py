"""A verifier written from docs/evidence.md alone. It imports nothing of the product."""

import hashlib
import json
import zipfile

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

ESCAPES = {c: f"\\{letter}" for c, letter in zip('"\\\b\f\n\r\t', '"\\bfnrt', strict=True)}


def canonical(value):
    match value:
        case None | bool():
            return {None: "null", True: "true", False: "false"}[value]
        case int():
            return str(value)
        case str():
            escaped = (ESCAPES.get(c) or (f"\\u{ord(c):04x}" if c < " " else c) for c in value)
            return f'"{"".join(escaped)}"'
        case list():
            return f"[{','.join(map(canonical, value))}]"
    return "{" + ",".join(f"{canonical(k)}:{canonical(value[k])}" for k in sorted(value)) + "}"


def without(name, record):
    return canonical({k: v for k, v in record.items() if k != name}).encode()


def signed(text, kind):
    statement = json.loads(text)
    assert (statement["type"], statement["format"]) == (kind, 1)
    key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(statement["public_key"]))
    key.verify(bytes.fromhex(statement["signature"]), without("signature", statement))
    return statement


def verify(path):
    """Return the key's fingerprint and the number of events, or raise."""
    with zipfile.ZipFile(path) as pack:
        files = {name: pack.read(name) for name in pack.namelist()}
    manifest = signed(files.pop("manifest.json"), "tuoguan.pack")
    events = [json.loads(line) for line in files.pop("events.jsonl").splitlines()]
    assert {n: hashlib.sha256(c).hexdigest() for n, c in files.items()} == manifest["files"]
    for event in events:
        assert event["chain"] == manifest["chain"]
        assert hashlib.sha256(without("hash", event)).hexdigest() == event["hash"]

    scope, hashes = manifest["scope"], {event["sequence"]: event["hash"] for event in events}
    head = signed(files["head.json"], "tuoguan.checkpoint")
    if scope["kind"] == "excerpt":
        assert [[event["sequence"], event["hash"]] for event in events] == scope["events"]
    else:
        assert [e["sequence"] for e in events] == list(range(scope["first"], scope["last"] + 1))
        assert [e["previous_hash"] for e in events[1:]] == [e["hash"] for e in events[:-1]]
        assert scope["first"] > 1 or events[0]["previous_hash"] == "0" * 64
        assert (head["length"], head["head"]) == (scope["last"], events[-1]["hash"])
        for line in files["checkpoints.jsonl"].splitlines():
            checkpoint = signed(line, "tuoguan.checkpoint")
            assert hashes[checkpoint["length"]] == checkpoint["head"]
    der = bytes.fromhex("302a300506032b6570032100" + manifest["public_key"])
    return hashlib.sha256(der).hexdigest(), len(events)
