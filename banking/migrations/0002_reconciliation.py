import django.contrib.postgres.fields
import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import common.db


class Migration(migrations.Migration):
    dependencies = [
        ("banking", "0001_payment_files"),
        ("common", "0001_initial"),
        ("instructions", "0005_rail"),
        ("ledger", "0003_requests_from_statements"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Coverage",
            fields=[
                (
                    "account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        serialize=False,
                        to="ledger.cashaccount",
                    ),
                ),
                ("first_date", models.DateField()),
                ("last_date", models.DateField()),
                ("bank_opening", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("book_opening", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("last_entry", models.BigIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="Match",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("booked", "Booked from this line"),
                            ("number", "By instruction number"),
                            ("reference", "By bank reference"),
                            ("particulars", "By amount and particulars"),
                            ("hand", "Matched by hand"),
                        ],
                        max_length=12,
                    ),
                ),
                ("at", models.DateTimeField()),
                ("reason", models.CharField(blank=True, max_length=500)),
                (
                    "by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SignOff",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "side",
                    models.CharField(
                        choices=[
                            ("manager", "Manager"),
                            ("custodian", "Custodian"),
                            ("auditor", "Audit firm"),
                        ],
                        max_length=12,
                    ),
                ),
                ("digest", models.CharField(max_length=64)),
                ("bank_closing", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("book_closing", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("at", models.DateTimeField()),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.cashaccount",
                    ),
                ),
                (
                    "by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Day",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("bank_opening", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("bank_in", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("bank_out", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("book_opening", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("book_in", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("book_out", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("line_count", models.PositiveIntegerField()),
                ("matched_count", models.PositiveIntegerField()),
                ("break_count", models.PositiveIntegerField()),
                ("digest", models.CharField(max_length=64)),
                ("reopened_at", models.DateTimeField(null=True)),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="days",
                        to="ledger.cashaccount",
                    ),
                ),
                (
                    "custodian_sign_off",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="banking.signoff",
                    ),
                ),
                (
                    "manager_sign_off",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="banking.signoff",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Statement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_date", models.DateField()),
                ("last_date", models.DateField()),
                ("opening", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("closing", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("line_count", models.PositiveIntegerField()),
                ("new_count", models.PositiveIntegerField()),
                ("imported_at", models.DateTimeField()),
                ("withdrawn_at", models.DateTimeField(null=True)),
                ("reason", models.CharField(blank=True, max_length=500)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="statements",
                        to="ledger.cashaccount",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="common.storedfile",
                    ),
                ),
                (
                    "imported_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Item",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "origin",
                    models.CharField(
                        choices=[
                            ("bank", "Bank line"),
                            ("books", "Book entry"),
                            ("start", "Difference at the start"),
                        ],
                        max_length=5,
                    ),
                ),
                ("date", models.DateField()),
                ("amount", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("number", models.CharField(blank=True, max_length=70)),
                ("reference", models.CharField(blank=True, max_length=70)),
                ("counterparty_name", models.CharField(blank=True, max_length=70)),
                ("counterparty_account", models.CharField(blank=True, max_length=70)),
                ("description", models.CharField(blank=True, max_length=500)),
                ("position", models.IntegerField(default=0)),
                ("balance", common.db.MoneyField(decimal_places=2, max_digits=18, null=True)),
                ("reversal", models.BooleanField(default=False)),
                ("parts", models.JSONField(default=list)),
                (
                    "barred",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), default=list, size=None
                    ),
                ),
                (
                    "problem",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("not_in_books", "Bank line with no book entry"),
                            ("not_at_bank", "Book entry with no bank line"),
                            ("amounts_differ", "Amounts differ"),
                            ("still_paying", "Debited, but the instruction is still being paid"),
                            ("return_not_booked", "Returned, but the return is not booked"),
                            ("balances_differ", "Closing balances differ from the start"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "proposal",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("receipt", "Receipt"),
                            ("freeze", "Freeze"),
                            ("unfreeze", "Lifting of a freeze"),
                            ("charge", "Bank charge"),
                            ("opening", "Opening balance"),
                        ],
                        max_length=12,
                    ),
                ),
                ("explanation", models.CharField(blank=True, max_length=500)),
                ("explained_at", models.DateTimeField(null=True)),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.cashaccount",
                    ),
                ),
                (
                    "counterpart",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="banking.item",
                    ),
                ),
                (
                    "entry",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.entry",
                    ),
                ),
                (
                    "expected",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.expectedreceipt",
                    ),
                ),
                (
                    "explained_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "instruction",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instructions.instruction",
                    ),
                ),
                (
                    "request",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.cashrequest",
                    ),
                ),
                (
                    "match",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="items",
                        to="banking.match",
                    ),
                ),
                (
                    "statement",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="banking.statement",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="signoff",
            index=models.Index(fields=["account", "date"], name="sign_off_by_day"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="signoff",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="377c8c46482f88c29de5b75822199c3579beabcd",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_99826",
                    table="banking_signoff",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="day",
            constraint=models.UniqueConstraint(fields=("account", "date"), name="one_day"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="statement",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="1b4b532e0bdf72c54e141e84be267358263dd593",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_852c8",
                    table="banking_statement",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="item",
            index=models.Index(fields=["account", "date"], name="item_by_day"),
        ),
        migrations.AddIndex(
            model_name="item",
            index=models.Index(
                condition=models.Q(("match", None)), fields=["account", "id"], name="open_items"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.UniqueConstraint(
                condition=models.Q(("origin", "bank")),
                fields=("account", "date", "position"),
                name="one_line_per_place",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("match", None), models.Q(("problem", ""), ("proposal", "")), _connector="OR"
                ),
                name="matched_is_no_break",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="item",
            trigger=pgtrigger.compiler.Trigger(
                name="figures_frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."account_id" IS DISTINCT FROM (NEW."account_id") OR OLD."origin" IS DISTINCT FROM (NEW."origin") OR OLD."date" IS DISTINCT FROM (NEW."date") OR OLD."amount" IS DISTINCT FROM (NEW."amount") OR OLD."entry_id" IS DISTINCT FROM (NEW."entry_id"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="8f9ffaa3913f03fa3e65aee38017631f7523608d",
                    operation="UPDATE",
                    pgid="pgtrigger_figures_frozen_e7faf",
                    table="banking_item",
                    when="BEFORE",
                ),
            ),
        ),
    ]
