"""Writing, changing and discarding drafts."""

import uuid
from collections.abc import Collection, Sequence
from dataclasses import replace

from django.db import IntegrityError
from django.db.models import QuerySet

from common.compiled import compiled
from common.db import update_many
from common.digests import digest_of
from common.models import StoredFile
from common.money import check_amount
from common.phrases import Figures
from common.refusals import KEY_REUSED
from common.text import check_reason, check_request_key
from funds.models import User
from funds.queries import get_fund
from funds.rules.vocabulary import Kind, Role
from funds.services.work import Attempt, FundWork, require_role
from instructions import actions, refusals
from instructions.models import Instruction
from instructions.rules.content import Content, content_digest
from instructions.rules.states import UNSENT, Channel, State
from instructions.services import progress
from instructions.services.steps import LARGEST_BATCH, Batch, Outcome, Seen, Step, run, run_one
from ledger.models import CashAccount
from ledger.queries import accounts_of, pick_account

EDIT = Step(actions.EDITED, [Role.STAFF], UNSENT)
DISCARD = Step(actions.DISCARDED, [Role.STAFF], [State.DRAFT])
SEND_BACK = Step(actions.SENT_BACK, [Role.STAFF], [State.SIGNING])


def as_attachment(file: StoredFile) -> Figures:
    return {"id": str(file.pk), "name": file.name, "size": file.size, "sha256": file.sha256}


def create_draft(
    *,
    actor: User,
    fund_code: str,
    content: Content,
    channel: Channel = Channel.PORTAL,
    request_key: str = "",
) -> Instruction:
    (draft,) = create_drafts(
        actor=actor,
        fund_code=fund_code,
        contents=[content],
        channel=channel,
        request_key=request_key,
    )
    return draft


def create_drafts(
    *,
    actor: User,
    fund_code: str,
    contents: Sequence[Content],
    channel: Channel = Channel.PORTAL,
    request_key: str = "",
) -> list[Instruction]:
    """All or nothing. A repeat with the same key and contents gets the first result."""
    with Attempt(actor, actions.DRAFTED) as attempt:
        work = attempt.lock(get_fund(actor, fund_code).pk)
        require_role(actor, Role.STAFF)
        if not 1 <= len(contents) <= LARGEST_BATCH:
            raise refusals.BATCH_SIZE(limit=LARGEST_BATCH)
        request = Request(work, request_key, contents)
        return request.earlier_result() or write_drafts(request, channel)


class Request:
    """A request to make instructions, which may be a repeat of an earlier one."""

    def __init__(
        self, work: FundWork, key: str, contents: Sequence[Content], **more: object
    ) -> None:
        check_request_key(key)
        for content in contents:
            content.check()
        self.work, self.contents = work, contents
        self.keys = [key and (f"{key}\t{n}" if n else key) for n in range(len(contents))]
        records = [_fingerprint(content) for content in contents]
        self.digest = digest_of([work.fund.code, records, more]) if key else ""

    def earlier_result(self) -> list[Instruction]:
        if not self.digest:
            return []
        earlier = _made_under(self.work.actor.pk, self.keys) if self.work.actor else []
        if any(each.request_digest != self.digest for each in earlier):
            raise KEY_REUSED()
        return earlier

    def build(self, channel: Channel, replaces: Instruction | None = None) -> list[Instruction]:
        fund, accounts = self.work.fund, accounts_of(self.work.fund)
        instructions = []
        for key, content in zip(self.keys, self.contents, strict=True):
            pk = uuid.uuid4()
            instruction = Instruction(
                pk=pk,
                fund=fund,
                number=f"{fund.code}-{fund.instructions_issued + 1:06d}",
                channel=channel,
                state=State.DRAFT,
                replaces=replaces,
                lineage=replaces.lineage if replaces else pk,
                request_key=key,
                request_digest=self.digest,
                created_by=self.work.actor,
                created_at=self.work.now,
            )
            _fill(self.work, instruction, content, accounts)
            fund.instructions_issued += 1  # only now, so that a refusal leaves no gap
            instructions.append(instruction)
        return instructions

    def insert(self, instructions: Sequence[Instruction]) -> None:
        update_many([self.work.fund], ["instructions_issued"])
        try:
            Instruction.objects.bulk_create(instructions, batch_size=1000)
        except IntegrityError as error:
            # The same key at the same moment in another fund, which this lock does not cover.
            if "one_instruction_per_key" in str(error):
                raise KEY_REUSED() from error
            raise


@compiled
def _made_under(author_id: int, keys: Collection[str]) -> QuerySet[Instruction]:
    made = Instruction.objects.filter(created_by=author_id, request_key__any=keys)
    return made.exclude(request_key="").order_by("sequence")  # as the index does


def _fingerprint(content: Content) -> Figures:
    """A file that is sent twice is stored twice, so a repeat is known by the file's hash."""
    return {**content.record, "attachments": [each["sha256"] for each in content.attachments]}


def write_drafts(
    request: Request, channel: Channel, replaces: Instruction | None = None
) -> list[Instruction]:
    drafts = request.build(channel, replaces)
    request.insert(drafts)
    for draft in drafts:
        request.work.log(actions.DRAFTED, draft, **logged_content(draft))
    return drafts


def _fill(
    work: FundWork, instruction: Instruction, content: Content, accounts: Sequence[CashAccount]
) -> None:
    if (content.kind is Kind.CLEARING) != instruction.is_clearing:
        raise refusals.CLEARING_BY_CUSTODIAN(field="kind")
    account = pick_account(accounts, content.account)
    content = replace(content, account=account.number, amount=check_amount(content.amount))
    values = {**vars(content), "account": account, "attachments": list(content.attachments)}
    for name, value in values.items():
        setattr(instruction, name, value)
    progress.apply_terms(work, instruction)
    instruction.digest = content_digest(instruction.number, instruction.revision, content)


def logged_content(instruction: Instruction) -> Figures:
    return {
        **instruction.content.record,
        "channel": instruction.channel,
        "revision": instruction.revision,
        "digest": instruction.digest,
    }


def edit(*, actor: User, seen: Seen, content: Content) -> Instruction:
    """The result is a draft with a new digest, so every signature on it is void."""

    def act(work: FundWork, instruction: Instruction) -> None:
        content.check()
        _reopen(instruction)
        _fill(work, instruction, content, accounts_of(work.fund))
        instruction.save()
        work.log(actions.EDITED, instruction, **logged_content(instruction))

    return run_one(EDIT, actor, seen, act)


def send_back(*, actor: User, seen: Sequence[Seen], reason: str) -> list[Outcome]:
    def act(batch: Batch) -> None:
        check_reason(reason)
        for each in batch.instructions:
            _reopen(each)
            each.digest = content_digest(each.number, each.revision, each.content)
            batch.work.log(actions.SENT_BACK, each, reason=reason, digest=each.digest)

    return run(SEND_BACK, actor, seen, act)


def _reopen(instruction: Instruction) -> None:
    instruction.state, instruction.review_at = State.DRAFT, None
    instruction.revision += 1


def discard(*, actor: User, seen: Sequence[Seen]) -> list[Outcome]:
    def act(batch: Batch) -> None:
        for instruction in batch.instructions:
            instruction.state, instruction.ended_at = State.DISCARDED, batch.work.now
            batch.work.log(actions.DISCARDED, instruction)

    return run(DISCARD, actor, seen, act)
