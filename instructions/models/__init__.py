from instructions.models.imports import Import, ImportedRow
from instructions.models.instruction import CallBack, Instruction, Template
from instructions.models.records import (
    Declaration,
    Inspection,
    Message,
    Query,
    Revocation,
    Signature,
)
from instructions.models.search import SearchTerms

__all__ = [
    "CallBack",
    "Declaration",
    "Import",
    "ImportedRow",
    "Inspection",
    "Instruction",
    "Message",
    "Query",
    "Revocation",
    "SearchTerms",
    "Signature",
    "Template",
]
