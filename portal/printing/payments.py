"""An instruction's voucher, and the receipt for its execution."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from authorizations.rules.authority import SigningRole
from common import wording
from common.money import format_amount
from common.pdf import Cell, Document, Row, Style, Table, columns, fields
from common.phrases import translatable
from common.refusals import conflict
from funds.models import Firm, User
from funds.rules.vocabulary import FirmKind, Kind
from instructions.models import Instruction
from instructions.queries.lookup import Signatures
from instructions.rules.content import FeeType
from instructions.rules.states import UNSENT, Channel, State
from portal.printing.parts import when, who_and_when

NOT_EXECUTED = conflict(
    "wrong_state/no_receipt",
    translatable(
        "There is a receipt only once an instruction is executed. This one is: %(state)s."
    ),
)

_IN_GOOD_STANDING = (State.RECEIVED, State.VERIFIED, State.PAYING, State.EXECUTED)
# As on a bank's paper forms, and in Chinese like the capital words. The first box is for the ¥.
_PLACES = " 千百十亿千百十万千百十元角分"


def voucher(instruction: Instruction, reader: User) -> Document:
    state = wording.label(State(instruction.state))
    return Document(
        title=_("Payment instruction"),
        number=instruction.number,
        state=state,
        digest=instruction.digest,
        printed_by=reader.name,
        warning=_warning(instruction),
        watermark="" if instruction.state in _IN_GOOD_STANDING else state,
        tables=[
            Table("", [*_parties(instruction), *_amount(instruction), *_particulars(instruction)]),
            _attachments(instruction),
            _signatures(instruction),
            Table(_("The custodian's handling"), _handling(instruction)),
        ],
        note=_(
            "This is a copy of the portal's record, which governs. "
            "It is not a further instruction: never pay on this paper."
        ),
    )


def receipt(instruction: Instruction, reader: User) -> Document:
    if instruction.state not in (State.EXECUTED, State.RETURNED):
        raise NOT_EXECUTED(state=instruction.state)
    state, returned = wording.label(State(instruction.state)), instruction.state == State.RETURNED
    outcome = [
        fields(
            (_("Bank reference"), instruction.bank_reference),
            (_("Posted at"), when(instruction.executed_at)),
        ),
        _operators(instruction),
    ]
    if returned:
        outcome.append(fields((_("Returned at"), when(instruction.ended_at))))
    return Document(
        title=_("Execution receipt"),
        number=instruction.number,
        state=state,
        digest=instruction.digest,
        printed_by=reader.name,
        warning=_warning(instruction),
        watermark=state if returned else "",
        tables=[
            Table("", [*_parties(instruction), *_amount(instruction), *_particulars(instruction)]),
            Table(_("The custodian's handling"), outcome),
        ],
        note=_(
            "This receipt shows that the custodian paid the instruction. It does not prove that "
            "the payee was credited. It can be printed again: do not book it twice."
        ),
    )


def _warning(instruction: Instruction) -> str:
    if instruction.state in _IN_GOOD_STANDING:
        return ""
    if instruction.state in UNSENT:
        return _("This has not been fully signed and sent. It is not a valid instruction.")
    headline = {
        State.HELD: _("This instruction is held, and must not be paid until the hold ends."),
        State.RETURNED: _("The money came back, and the payment has been reversed."),
    }.get(State(instruction.state), _("This instruction is void, and must not be paid."))
    reasons = (wording.sentence(each.key, each.figures) for each in instruction.reasons)
    return "\n".join([headline, *(" ".join(reason.split()) for reason in reasons)])


def _parties(instruction: Instruction) -> list[Row]:
    fund, account = instruction.fund, instruction.account
    custodian = Firm.objects.get(kind=FirmKind.CUSTODIAN)
    return [
        fields((_("Manager"), fund.manager), (_("Custodian"), custodian)),
        fields((_("Fund"), fund)),
        fields((_("Payer name"), account.name), (_("Payee name"), instruction.payee_name)),
        fields(
            (_("Paying account"), account.number), (_("Payee account"), instruction.payee_account)
        ),
        fields((_("Payer's bank"), account.bank), (_("Payee bank"), instruction.payee_bank)),
        fields((_("Currency"), _("Renminbi")), (_("CNAPS code"), instruction.payee_bank_code)),
    ]


def _amount(instruction: Instruction) -> Iterator[Row]:
    yield fields((_("Amount in words"), f"人民币{instruction.amount_in_words}"), style=Style.LARGE)
    yield from _in_boxes(instruction.amount)
    if instruction.words_on_paper:
        yield fields((_("Words on the paper"), instruction.words_on_paper))


def _in_boxes(amount: Decimal) -> list[Row]:
    digits = f"¥{amount:.2f}".replace(".", "").rjust(len(_PLACES))
    boxes = [0.036] * len(_PLACES)
    rest = 1 - sum(boxes)
    return [
        [
            Cell(_("Amount in figures"), rest, Style.LABEL),
            *columns(boxes, *_PLACES, style=Style.LABEL),
        ],
        [
            Cell(f"¥{format_amount(amount)}", rest, Style.CENTRED),
            *columns(boxes, *digits, style=Style.CENTRED),
        ],
    ]


def _particulars(instruction: Instruction) -> Iterator[Row]:
    arrival = f"{instruction.arrive_by:%H:%M}" if instruction.arrive_by else _("Same day")
    yield fields((_("Payment date"), instruction.payment_date), (_("Arrival time"), arrival))
    yield fields(
        (_("Kind of payment"), wording.label(Kind(instruction.kind))),
        (_("Channel of the instruction"), wording.label(Channel(instruction.channel))),
    )
    yield fields((_("Purpose"), instruction.purpose))
    yield fields((_("Remark"), instruction.remark))
    optional = [
        (_("Type of fee"), instruction.fee_type and wording.label(FeeType(instruction.fee_type))),
        (_("Month of the fee"), instruction.fee_month),
        (_("Share class"), instruction.share_class),
        (_("Trade number"), instruction.trade_number),
        (_("Counterparty or deposit bank"), instruction.counterparty),
        (_("Trade date"), instruction.trade_date),
        (_("Type of deposit"), instruction.get_deposit_type_display()),
        (_("Maturity date"), instruction.maturity_date),
        (_("Priority"), instruction.priority),
        (_("Manager's reference"), instruction.reference),
        (_("Replaces"), instruction.replaces),
    ]
    given = [pair for pair in optional if pair[1]]
    for first in range(0, len(given), 2):
        yield fields(*given[first : first + 2])


def _attachments(instruction: Instruction) -> Table:
    rows = [
        [Cell(each["name"], 0.44), Cell(each["sha256"], 0.56, Style.SMALL)]
        for each in instruction.attachments
    ]
    header = columns((0.44, 0.56), _("Name of the file"), "SHA-256", style=Style.LABEL)
    return Table(_("Attachments"), rows, header)


def _signatures(instruction: Instruction) -> Table:
    """A box for each role, as on paper. Only signatures on this very content are shown."""
    if instruction.is_clearing:
        return Table("", [])
    if instruction.rests_on_standing_authority:
        authority = fields((_("Standing authority"), instruction.standing_authority))
        return Table(_("Stands in place of signatures"), [authority])
    on_paper = instruction.channel == Channel.PAPER and instruction.signing_round == 1
    signatures = Signatures([instruction]).rows(instruction)
    boxes = []
    for role in SigningRole:
        signed = [
            f"{each.name}\n{_('on the paper') if on_paper else when(each.at)}"
            for each in signatures
            if each.role == role
        ]
        text = "\n".join(signed) or wording.NOTHING
        boxes.append(Cell(text, 1 / 3, Style.CENTRED, least_height=16))
    header = columns([1 / 3] * 3, *map(wording.label, SigningRole), style=Style.LABEL)
    rows: list[Row] = [boxes]
    if instruction.notice:
        rows.append(fields((_("Authorization notice"), instruction.notice)))
    return Table(_("The manager's signatures"), rows, header)


def _handling(instruction: Instruction) -> list[Row]:
    if instruction.received_at is None:
        return []
    deadline = _("To be funded by") if instruction.is_clearing else _("Cut-off")
    call = instruction.callback
    return [
        fields(
            (_("Received at"), when(instruction.received_at)),
            (_("Deemed received"), when(instruction.deemed_received_at)),
        ),
        fields(
            (deadline, when(instruction.cutoff_at)),
            (_("Call-back"), call and f"{call}\n{when(call.at)}"),
        ),
        _operators(instruction),
        fields(
            (_("Bank reference"), instruction.bank_reference),
            (_("Posted at"), when(instruction.executed_at)),
        ),
    ]


def _operators(instruction: Instruction) -> list[Cell]:
    return fields(
        (_("Confirmed by"), who_and_when(instruction.confirmed_by, instruction.confirmed_at)),
        (_("Executed by"), who_and_when(instruction.released_by, instruction.released_at)),
    )
