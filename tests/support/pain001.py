"""Reads a payment file as a bank would, with none of the portal's code."""

from decimal import Decimal
from typing import NamedTuple
from xml.etree import ElementTree


class Transfer(NamedTuple):
    file: str
    batch: str
    number: str
    amount: Decimal
    payee_account: str


def transfers_in(content):
    def text(node, path):
        return node.findtext("/".join(f"{{*}}{name}" for name in path.split("/")))

    message = ElementTree.fromstring(content)[0]
    return [
        Transfer(
            text(message, "GrpHdr/MsgId"),
            text(batch, "PmtInfId"),
            text(each, "PmtId/EndToEndId"),
            Decimal(text(each, "Amt/InstdAmt")),
            text(each, "CdtrAcct/Id/Othr/Id"),
        )
        for batch in message.findall("{*}PmtInf")
        for each in batch.findall("{*}CdtTrfTxInf")
    ]
