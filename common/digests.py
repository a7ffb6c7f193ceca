import hashlib
import json

from common.phrases import plain

_CANONICAL = json.JSONEncoder(sort_keys=True, separators=(",", ":"), ensure_ascii=False)


def canonical_json(value: object) -> bytes:
    """UTF-8 JSON with sorted keys and no spaces. Stored hashes depend on this staying so."""
    return _CANONICAL.encode(plain(value)).encode()


def digest_of(value: object) -> str:
    return hashlib.sha256(canonical_json(value)).hexdigest()
