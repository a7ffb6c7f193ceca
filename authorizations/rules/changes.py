"""What one notice changes against another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from authorizations.rules.authority import Signer, Tier


@dataclass(frozen=True, kw_only=True)
class Version:
    """What a notice grants. Files stand as their hashes, and people as their ids."""

    signers: Mapping[int, Signer]
    specimens: Mapping[int, str]
    tiers: Sequence[Tier]
    seal: str
    phones: Sequence[str]
    emails: Sequence[str]
    ends_at: datetime | None


@dataclass(frozen=True)
class SignerChange:
    name: str
    before: Signer | None
    after: Signer | None
    new_specimen: bool = False

    @property
    def lifts_suspension(self) -> bool:
        return bool(
            self.before and self.after and self.before.suspended and not self.after.suspended
        )

    @property
    def alters_powers(self) -> bool:
        if self.before is None or self.after is None:
            return True
        return replace(self.before, suspended=self.after.suspended) != self.after


@dataclass(frozen=True)
class Changes:
    before: Version
    after: Version

    @property
    def signers(self) -> list[SignerChange]:
        changes = []
        for user_id, signer in {**self.before.signers, **self.after.signers}.items():
            old, new = self.before.specimens.get(user_id), self.after.specimens.get(user_id)
            change = SignerChange(
                signer.name,
                self.before.signers.get(user_id),
                self.after.signers.get(user_id),
                new_specimen=bool(old and new and old != new),
            )
            if change.alters_powers or change.new_specimen or change.lifts_suspension:
                changes.append(change)
        return changes

    @property
    def tiers(self) -> bool:
        return list(self.before.tiers) != list(self.after.tiers)

    @property
    def seal(self) -> bool:
        return self.before.seal != self.after.seal

    @property
    def phones(self) -> bool:
        return set(self.before.phones) != set(self.after.phones)

    @property
    def emails(self) -> bool:
        return set(self.before.emails) != set(self.after.emails)

    @property
    def end(self) -> bool:
        return self.before.ends_at != self.after.ends_at

    def __bool__(self) -> bool:
        return any((self.signers, self.tiers, self.seal, self.phones, self.emails, self.end))
