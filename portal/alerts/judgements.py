"""What the checks found. Checks run again and again, so only a new finding is told."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import cast

from audit.queries import events_in
from common.phrases import Figures
from funds.services.work import FundWork
from instructions import actions
from instructions.models import Instruction
from instructions.rules import findings
from instructions.rules.findings import Effect, Finding, Result
from notifications.topics import Topic
from portal.alerts import topics
from portal.alerts.announcing import Alert
from portal.alerts.audiences import (
    BOTH_SIDES,
    MANAGER,
    OTHER_THAN_KEYER,
    SIGNERS,
    Audience,
)

Telling = tuple[Topic, tuple[Audience, ...]]

_JUDGED = (actions.VERIFIED, actions.HELD, actions.RECHECKED)
_HOLD: Telling = (topics.HELD, BOTH_SIDES)

# Any other finding that holds an instruction is told to both sides as a hold.
ON_FINDING: dict[Finding, Sequence[Telling]] = {
    findings.SHORT: [(topics.SHORT, (MANAGER,))],
    findings.SHORT_AND_UNKEPT: [(topics.SHORT, (MANAGER,))],
    findings.BEHIND: [(topics.SHORT, (MANAGER,))],
    findings.UNKEPT: [(topics.TO_KEEP, (MANAGER,))],
    findings.PAST_TARGET: [(topics.PAST_TARGET, BOTH_SIDES)],
    findings.AUTHORITY_CHANGED: [_HOLD, (topics.TO_SIGN_AGAIN, (SIGNERS,))],
    findings.NO_LONGER_COVERED: [_HOLD, (topics.TO_SIGN_AGAIN, (SIGNERS,))],
    findings.SEAL_CHECK: [(topics.TO_INSPECT, (OTHER_THAN_KEYER,))],
    findings.ENTRY_CHECK: [(topics.TO_INSPECT, (OTHER_THAN_KEYER,))],
    # The steps that cause these have been told.
    findings.REVOCATION_PENDING: [],
    findings.SUSPENDED: [],
}


def alerts_of(work: FundWork) -> Iterator[Alert]:
    judged = [
        (cast(Instruction, entry.subject), _noteworthy(entry.data["checks"]))
        for entry in work.entries
        if entry.action in _JUDGED
    ]
    known = _found_before(work, [instruction for instruction, results in judged if results])
    for instruction, results in judged:
        before = known.get(instruction.audit_key, set())
        known[instruction.audit_key] = _keys(results)
        reasons: dict[Telling, list[Figures]] = defaultdict(list)
        for result in results:
            if result.key not in before:
                for telling in ON_FINDING.get(result.finding, [_HOLD] if result.stops else []):
                    reasons[telling].append({"key": result.key, "figures": result.figures})
        for (topic, audiences), these in reasons.items():
            yield Alert(topic, audiences, instruction, {"reasons": these})


def _noteworthy(checks: list[Figures]) -> list[Result]:
    results = (Result(**each) for each in checks)
    return [each for each in results if each.stops or _is_told_flag(each.finding)]


def _is_told_flag(finding: Finding) -> bool:
    return finding.effect is Effect.FLAGS and finding in ON_FINDING


def _keys(results: Sequence[Result]) -> set[str]:
    keys = {each.key for each in results}
    if findings.SHORT_AND_UNKEPT.key in keys:
        keys.add(findings.SHORT.key)  # once it is kept, it is still the same shortfall
    return keys


def _found_before(work: FundWork, instructions: Sequence[Instruction]) -> dict[str, set[str]]:
    """From the trail, to which this change's events have not been added yet."""
    if not instructions:
        return {}
    events = events_in([work.fund.audit_key]).filter(
        subject__in=[each.audit_key for each in instructions],
        action__in=[action.code for action in _JUDGED],
    )
    latest = events.order_by("subject", "-id").distinct("subject").values_list("subject", "data")
    return {subject: _keys(_noteworthy(data["checks"])) for subject, data in latest}
