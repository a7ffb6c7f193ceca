import uuid
from decimal import Decimal

import django.db.models.deletion
import django.db.models.expressions
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import common.db


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("funds", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="CashAccount",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=32, unique=True)),
                ("name", models.CharField(max_length=60)),
                ("bank", models.CharField(max_length=60)),
                ("is_main", models.BooleanField()),
                (
                    "book",
                    common.db.MoneyField(decimal_places=2, default=Decimal("0.00"), max_digits=18),
                ),
                (
                    "frozen",
                    common.db.MoneyField(decimal_places=2, default=Decimal("0.00"), max_digits=18),
                ),
                (
                    "reserved",
                    common.db.MoneyField(decimal_places=2, default=Decimal("0.00"), max_digits=18),
                ),
                (
                    "fund",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="accounts",
                        to="funds.fund",
                    ),
                ),
            ],
            options={
                "ordering": ["-is_main", "number"],
            },
        ),
        migrations.CreateModel(
            name="CashRequest",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "kind",
                    models.CharField(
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
                ("amount", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("reference", models.CharField(max_length=35)),
                ("note", models.CharField(blank=True, max_length=200)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("pending", "Awaiting a second operator"),
                            ("approved", "Approved"),
                            ("declined", "Declined"),
                        ],
                        db_index=True,
                        max_length=12,
                    ),
                ),
                ("request_key", models.CharField(blank=True, max_length=200)),
                ("entered_at", models.DateTimeField()),
                ("decided_at", models.DateTimeField(null=True)),
                ("reason", models.CharField(blank=True, max_length=500)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="requests",
                        to="ledger.cashaccount",
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "entered_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("opening", "Opening balance"),
                            ("receipt", "Receipt"),
                            ("payment", "Payment"),
                            ("charge", "Bank charge"),
                            ("return", "Returned payment"),
                        ],
                        max_length=12,
                    ),
                ),
                ("source", models.UUIDField()),
                ("amount", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("balance_after", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("at", models.DateTimeField()),
                ("reference", models.CharField(max_length=35)),
                ("description", models.CharField(blank=True, max_length=200)),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="ledger.cashaccount",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Posting",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("book", models.CharField(max_length=12)),
                ("amount", common.db.MoneyField(decimal_places=2, max_digits=18)),
                (
                    "entry",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="postings",
                        to="ledger.entry",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Reservation",
            fields=[
                ("key", models.UUIDField(primary_key=True, serialize=False)),
                ("amount", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("lane", models.PositiveSmallIntegerField()),
                ("priority", models.PositiveSmallIntegerField(null=True)),
                ("received_at", models.DateTimeField()),
                ("number", models.CharField(max_length=35)),
                ("committed", models.BooleanField(default=False)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reservations",
                        to="ledger.cashaccount",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="TopUp",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("at", models.DateTimeField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="top_ups",
                        to="ledger.cashaccount",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="cashaccount",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_main", True)), fields=("fund",), name="one_main_account"
            ),
        ),
        migrations.AddConstraint(
            model_name="cashaccount",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "book__gte",
                        django.db.models.expressions.CombinedExpression(
                            models.F("frozen"), "+", models.F("reserved")
                        ),
                    ),
                    ("frozen__gte", 0),
                    ("reserved__gte", 0),
                ),
                name="no_overdraft",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="cashaccount",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="a5d5ba49f0c43632f4d7044103ffd0eef2019cd8",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_3026f",
                    table="ledger_cashaccount",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="cashaccount",
            trigger=pgtrigger.compiler.Trigger(
                name="stays_with_its_fund",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."fund_id" IS DISTINCT FROM (NEW."fund_id") OR OLD."number" IS DISTINCT FROM (NEW."number"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="1ce3e93cccb533e6886411aadffca226bdaeb0df",
                    operation="UPDATE",
                    pgid="pgtrigger_stays_with_its_fund_db055",
                    table="ledger_cashaccount",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="cashrequest",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gt", 0)), name="moves_something"
            ),
        ),
        migrations.AddConstraint(
            model_name="cashrequest",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("state", "approved"), _negated=True),
                    models.Q(
                        ("decided_by__isnull", False),
                        models.Q(("decided_by", models.F("entered_by")), _negated=True),
                    ),
                    _connector="OR",
                ),
                name="approved_by_another",
            ),
        ),
        migrations.AddConstraint(
            model_name="cashrequest",
            constraint=models.UniqueConstraint(
                condition=models.Q(("request_key", ""), _negated=True),
                fields=("entered_by", "request_key"),
                name="one_cash_request_per_key",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="cashrequest",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="0c34c0e13e877c0e82ef81c23cbdd4b039cd0cd2",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_2d1c2",
                    table="ledger_cashrequest",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="cashrequest",
            trigger=pgtrigger.compiler.Trigger(
                name="content_frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."account_id" IS DISTINCT FROM (NEW."account_id") OR OLD."kind" IS DISTINCT FROM (NEW."kind") OR OLD."amount" IS DISTINCT FROM (NEW."amount") OR OLD."reference" IS DISTINCT FROM (NEW."reference"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="f8067237462c7af58fda74f3b588e0c0726f6e5b",
                    operation="UPDATE",
                    pgid="pgtrigger_content_frozen_756d6",
                    table="ledger_cashrequest",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="cashrequest",
            trigger=pgtrigger.compiler.Trigger(
                name="decided_once",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NOT (OLD.\"state\" = 'pending'))",
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="67266b6c2f7c6bc5f24103e5857cd30d82fdc4b6",
                    operation="UPDATE",
                    pgid="pgtrigger_decided_once_0df21",
                    table="ledger_cashrequest",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["account", "id"], name="entry_by_account"),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=models.UniqueConstraint(fields=("source", "kind"), name="posted_once"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="entry",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="a077a4be117d23c9751731433d32f46567298032",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_af900",
                    table="ledger_entry",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="posting",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="f3e3565ece8a678930631519f93208b09d50133a",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_f2ff5",
                    table="ledger_posting",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="posting",
            trigger=pgtrigger.compiler.Trigger(
                name="balanced",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n                    IF EXISTS (SELECT FROM added GROUP BY entry_id HAVING sum(amount) <> 0) THEN\n                        RAISE EXCEPTION 'The postings of an entry must balance';\n                    END IF;\n                    RETURN NULL;\n                ",
                    hash="bfdacc9c5cf9497fc4b7151f9f9f14c29b373af9",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_balanced_945d5",
                    referencing="REFERENCING NEW TABLE AS added ",
                    table="ledger_posting",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="reservation",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gt", 0)), name="reserves_something"
            ),
        ),
    ]
