"""An index for finding part of a text, which needs no extension of PostgreSQL."""

import pgtrigger
from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchVectorField
from django.db import models

TERM_LENGTH = 3


class SearchTerms(models.Model):
    """Every run of three characters in an instruction's number, payee and purpose, and its account.

    They have a table of their own because each step on an instruction adds to all its indexes.
    """

    sequence = models.BigIntegerField(primary_key=True)  # the instruction's
    terms = SearchVectorField()

    class Meta:
        indexes = [GinIndex(fields=["terms"], name="instructions_by_term")]

    def __str__(self) -> str:
        return str(self.sequence)


def terms_of(row: str) -> str:
    """As SQL. Runs at the very end are shorter, so that every character starts one."""
    return f"""array_to_tsvector(upper({row}.payee_account)::text || ARRAY(
        SELECT upper(substr(whole, place, {TERM_LENGTH}))
        FROM concat_ws(' ', {row}.number, {row}.payee_name, {row}.purpose) AS whole,
            generate_series(1, length(whole)) AS place
    ))"""  # noqa: S608 - no input reaches it


def keep_search_terms() -> pgtrigger.Trigger:
    edits = pgtrigger.UpdateOf("payee_name", "payee_account", "purpose")  # type: ignore[no-untyped-call]
    return pgtrigger.Trigger(
        name="keep_search_terms",
        when=pgtrigger.After,
        operation=pgtrigger.Insert | edits,
        func=f"""
            INSERT INTO instructions_searchterms (sequence, terms)
            VALUES (NEW.sequence, {terms_of("NEW")})
            ON CONFLICT (sequence) DO UPDATE SET terms = EXCLUDED.terms;
            RETURN NULL;
        """,  # noqa: S608
    )
