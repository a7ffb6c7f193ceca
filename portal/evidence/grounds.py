"""The terms and notices behind a fund's events, as the events themselves record them.

They are not read from their tables, which no signature covers.
"""

from collections.abc import Iterable, Iterator

from audit.evidence.encoding import Record
from authorizations import actions as notice_actions
from funds import actions as fund_actions

TERMS_ACTIONS = [
    fund_actions.FUND_ADDED.code,
    fund_actions.TERMS_PROPOSED.code,
    fund_actions.TERMS_APPROVED.code,
]
_PREPARED = (notice_actions.PREPARED.code, notice_actions.STANDING_PREPARED.code)
_NOT_STEPS = (notice_actions.SPECIMEN_VIEWED.code, notice_actions.STANDING_VIEWED.code)


class Grounds:
    def __init__(self, events: Iterable[Record] = ()) -> None:
        self.terms: dict[int, Record] = {}
        self.notices: dict[str, Record] = {}  # and standing authorities, by subject
        self._proposed: dict[str, Record] = {}
        for event in events:
            self.note(event)

    def note(self, event: Record) -> None:
        action, data = event["action"], event["data"]
        if action == fund_actions.FUND_ADDED.code:
            self._enact(1, event, event)
        elif action == fund_actions.TERMS_PROPOSED.code:
            self._proposed[data["proposal"]] = event
        elif action == fund_actions.TERMS_APPROVED.code:
            self._enact(data["version"], self._proposed.pop(data["proposal"]), event)
        elif action in _PREPARED:
            self.notices[event["subject"]] = {
                "number": event["subject_name"],
                "digest": data["digest"],
                "content": data["content"],
                "events": [event],
            }
        elif event["subject"] in self.notices and action not in _NOT_STEPS:
            self.notices[event["subject"]]["events"].append(event)

    def files(self, cited_by: list[Record] | None) -> Iterator[tuple[str, Record]]:
        """Those that some events name, or else all."""
        named = [event["data"] for event in cited_by or ()]
        versions = {data.get("terms_version") for data in named}
        numbers = {data.get(key) for data in named for key in ("notice", "authority")}
        # What was never received has no version yet, and was drawn up under the latest.
        versions = versions - {None} or {max(self.terms, default=0)}
        for version, terms in self.terms.items():
            if cited_by is None or version in versions:
                yield f"terms/v{version}.json", terms
        for notice in self.notices.values():
            if cited_by is None or notice["number"] in numbers:
                yield f"notices/{notice['number']}.json", notice

    def _enact(self, version: int, proposal: Record, approval: Record) -> None:
        self.terms[version] = {
            "version": version,
            "effective_at": approval["at"],
            "terms": proposal["data"]["terms"],
            "events": [proposal] if proposal is approval else [proposal, approval],
        }
