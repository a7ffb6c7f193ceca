"""A pain.001 message laid out as a table, one payment a row, to be judged like any other."""

from decimal import Decimal

from common.business_time import ZONE
from common.phrases import plain
from common.phrases import translatable as _
from common.refusals import bad_input
from common.tables import refusals
from common.tables.sheets import MOST_ROWS, Line, Sheet
from common.xml import Node, read_message
from funds.rules.vocabulary import Kind
from instructions.rules.reading.columns import KINDS

CONTROL_DISAGREES = bad_input(
    "total_disagrees/control",
    _("Line %(line)s: %(element)s says %(value)s, but the payments come to %(actual)s."),
)

_AMOUNT = "Amt/InstdAmt"
# A CNAPS code starts with its bank's number. Messages often give the code and no name.
_BANKS = {
    "102": "中国工商银行", "103": "中国农业银行", "104": "中国银行", "105": "中国建设银行",
    "301": "交通银行", "302": "中信银行", "303": "中国光大银行", "304": "华夏银行",
    "305": "中国民生银行", "306": "广发银行", "307": "平安银行", "308": "招商银行",
    "309": "兴业银行", "310": "上海浦东发展银行", "403": "中国邮政储蓄银行",
}  # fmt: skip


def as_sheet(content: bytes) -> Sheet:
    """A row's number is the payment's place in the message."""
    message = read_message(content, "CstmrCdtTrfInitn", "pain.001")
    batches = [(batch, batch.all("CdtTrfTxInf")) for batch in message.all("PmtInf")]
    everything = [payment for _batch, payments in batches for payment in payments]
    if len(everything) > MOST_ROWS:
        raise refusals.TOO_MANY_ROWS(limit=f"{MOST_ROWS:,}")
    _check_controls(message.need("GrpHdr"), everything)
    rows = []
    for batch, payments in batches:
        _check_controls(batch, payments)
        shared = _of_batch(batch)
        rows += [_of_payment(payment, shared) for payment in payments]
    if not rows:
        raise refusals.EMPTY()
    lines = [Line(number, list(row.values())) for number, row in enumerate(rows, start=1)]
    return Sheet(lines=[Line(0, list(rows[0])), *lines])


def _check_controls(group: Node, payments: list[Node]) -> None:
    def amounts() -> Decimal:
        return sum((payment.need(_AMOUNT).decimal() for payment in payments), Decimal(0))

    for name in ("NbOfTxs", "CtrlSum"):
        if control := group.find(name):
            actual = amounts() if name == "CtrlSum" else len(payments)
            if control.decimal() != actual:
                raise CONTROL_DISAGREES(
                    line=control.line, element=name, value=control.text(), actual=actual
                )


def _of_batch(batch: Node) -> dict[str, str]:
    if (method := batch.find("PmtMtd")) and method.text() not in ("TRF", "TRA"):
        raise method.invalid()
    when = batch.need("ReqdExctnDt/Dt", "ReqdExctnDt/DtTm", "ReqdExctnDt").moment()
    when = when.astimezone(ZONE) if when.tzinfo else when
    identities = batch.all("Dbtr/Id/OrgId/Othr")
    return {
        "fund": next((i.text("Id") for i in identities if i.text("SchmeNm/Prtry") == "FUND"), ""),
        "account": batch.need("DbtrAcct/Id/Othr/Id", "DbtrAcct/Id/IBAN").text(),
        "payment_date": f"{when:%Y-%m-%d}",
        "arrive_by": f"{when:%H:%M}" if when.hour or when.minute else "",
        "kind": batch.text("PmtTpInf/CtgyPurp/Prtry"),
    }


def _of_payment(payment: Node, shared: dict[str, str]) -> dict[str, str]:
    amount = payment.need(_AMOUNT)
    own_purpose = payment.text("Purp/Prtry")
    named = (own_purpose, payment.text("PmtTpInf/CtgyPurp/Prtry"), shared["kind"])
    remark = " ".join(payment.texts("RmtInf/Ustrd"))
    purpose = "".join(payment.texts("RmtInf/Strd/AddtlRmtInf"))
    bank_code = payment.text("CdtrAgt/FinInstnId/ClrSysMmbId/MmbId", "CdtrAgt/FinInstnId/Othr/Id")
    reference = payment.text("PmtId/EndToEndId")
    return shared | {
        "kind": next(filter(None, map(KINDS.get, named)), Kind.OTHER).value,
        "amount": plain(amount.decimal()),
        "currency": amount.attribute("Ccy") or "?",
        "payee_name": payment.text("Cdtr/Nm"),
        "payee_account": payment.text("CdtrAcct/Id/Othr/Id", "CdtrAcct/Id/IBAN"),
        "payee_bank": payment.text("CdtrAgt/FinInstnId/Nm") or _BANKS.get(bank_code[:3], ""),
        "payee_bank_code": bank_code,
        "purpose": purpose or remark or own_purpose or payment.text("Purp/Cd"),
        "remark": remark,
        "reference": "" if reference == "NOTPROVIDED" else reference,
    }
