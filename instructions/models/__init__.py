from instructions.models.instruction import CallBack, Instruction, Template
from instructions.models.records import (
    Declaration,
    Inspection,
    Message,
    Query,
    Revocation,
    Signature,
)

__all__ = [
    "CallBack",
    "Declaration",
    "Inspection",
    "Instruction",
    "Message",
    "Query",
    "Revocation",
    "Signature",
    "Template",
]
