import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import common.db


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("funds", "0004_rail"),
        ("instructions", "0005_rail"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Document",
            fields=[
                ("sha256", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="FiledPayment",
            fields=[
                (
                    "instruction",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="filing",
                        serialize=False,
                        to="instructions.instruction",
                    ),
                ),
                ("batch_id", models.CharField(max_length=35)),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("pending", "Pending at the bank"),
                            ("accepted", "Accepted, not yet settled"),
                            ("settled", "Settled by the bank"),
                            ("rejected", "Rejected by the bank"),
                            ("partial", "Partly accepted"),
                            ("unknown", "Answer not understood"),
                        ],
                        max_length=12,
                    ),
                ),
                ("bank_reference", models.CharField(blank=True, max_length=35)),
            ],
        ),
        migrations.CreateModel(
            name="Incident",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "oddity",
                    models.CharField(
                        choices=[
                            ("undeliverable", "The outgoing folder cannot be written"),
                            ("in_doubt", "The bank may or may not have the file"),
                            ("uncollected", "The bank has not collected a file"),
                            ("withheld", "A file was withheld"),
                            ("unreadable", "An incoming file cannot be read"),
                            ("unknown_file", "An answer to an unknown file"),
                            ("unknown_payment", "An answer names an unknown payment or batch"),
                            ("says_nothing", "An answer gives no payment a status"),
                            ("never_sent", "An answer to a file that was never sent"),
                            ("not_understood", "An unknown or self-contradictory status"),
                            ("amount_differs", "The bank's amount or currency differs"),
                            ("duplicate", "The bank rejected a second copy"),
                            ("contradicts", "An answer conflicts with an earlier one"),
                            ("declared", "An answer came after a declaration"),
                        ],
                        max_length=20,
                    ),
                ),
                ("particulars", models.JSONField(default=list)),
                ("raised_at", models.DateTimeField()),
                ("resolved_at", models.DateTimeField(null=True)),
                ("note", models.CharField(blank=True, max_length=500)),
            ],
        ),
        migrations.CreateModel(
            name="PaymentFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("message_id", models.CharField(max_length=35, unique=True)),
                ("count", models.PositiveIntegerField()),
                ("total", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("created_at", models.DateTimeField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("stored", "Waiting to be delivered"),
                            ("claimed", "Being delivered"),
                            ("delivered", "Delivered to the outgoing folder"),
                            ("in_doubt", "Delivery in doubt"),
                            ("withheld", "Withheld, never sent"),
                        ],
                        max_length=12,
                    ),
                ),
                ("claimed_at", models.DateTimeField(null=True)),
                ("delivered_at", models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="PaymentReport",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=35)),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("pending", "Pending at the bank"),
                            ("accepted", "Accepted, not yet settled"),
                            ("settled", "Settled by the bank"),
                            ("rejected", "Rejected by the bank"),
                            ("partial", "Partly accepted"),
                            ("unknown", "Answer not understood"),
                        ],
                        max_length=12,
                    ),
                ),
                ("reasons", models.JSONField()),
                ("bank_reference", models.CharField(blank=True, max_length=35)),
                ("stated_sum", models.CharField(blank=True, max_length=40)),
                (
                    "effect",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("noted", "Noted; not final"),
                            ("settles", "Passed for posting"),
                            ("rejects", "Reservation freed"),
                            ("nothing_new", "Repeated or overtaken; no change"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "oddity",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("undeliverable", "The outgoing folder cannot be written"),
                            ("in_doubt", "The bank may or may not have the file"),
                            ("uncollected", "The bank has not collected a file"),
                            ("withheld", "A file was withheld"),
                            ("unreadable", "An incoming file cannot be read"),
                            ("unknown_file", "An answer to an unknown file"),
                            ("unknown_payment", "An answer names an unknown payment or batch"),
                            ("says_nothing", "An answer gives no payment a status"),
                            ("never_sent", "An answer to a file that was never sent"),
                            ("not_understood", "An unknown or self-contradictory status"),
                            ("amount_differs", "The bank's amount or currency differs"),
                            ("duplicate", "The bank rejected a second copy"),
                            ("contradicts", "An answer conflicts with an earlier one"),
                            ("declared", "An answer came after a declaration"),
                        ],
                        max_length=20,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="FiledInstruction",
            fields=[],
            options={
                "proxy": True,
                "indexes": [],
                "constraints": [],
            },
            bases=("instructions.instruction",),
        ),
        migrations.CreateModel(
            name="BankAnswer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=120)),
                ("message_id", models.CharField(blank=True, max_length=35)),
                ("received_at", models.DateTimeField()),
                (
                    "uploaded_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "document",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="banking.document",
                    ),
                ),
            ],
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="document",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="85baf2ee00e23b350bdf5f5bed7f00a1c84f1a52",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_58be3",
                    table="banking_document",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddField(
            model_name="incident",
            name="answer",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="incidents",
                to="banking.bankanswer",
            ),
        ),
        migrations.AddField(
            model_name="incident",
            name="fund",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="funds.fund",
            ),
        ),
        migrations.AddField(
            model_name="incident",
            name="resolved_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="paymentfile",
            name="document",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="banking.document"
            ),
        ),
        migrations.AddField(
            model_name="paymentfile",
            name="fund",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="payment_files",
                to="funds.fund",
            ),
        ),
        migrations.AddField(
            model_name="incident",
            name="file",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="incidents",
                to="banking.paymentfile",
            ),
        ),
        migrations.AddField(
            model_name="filedpayment",
            name="file",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="payments",
                to="banking.paymentfile",
            ),
        ),
        migrations.AddField(
            model_name="bankanswer",
            name="file",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="answers",
                to="banking.paymentfile",
            ),
        ),
        migrations.AddField(
            model_name="paymentreport",
            name="answer",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="reports",
                to="banking.bankanswer",
            ),
        ),
        migrations.AddField(
            model_name="paymentreport",
            name="payment",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="reports",
                to="banking.filedpayment",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="filedinstruction",
            trigger=pgtrigger.compiler.Trigger(
                name="paying_in_a_file",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NEW.\"rail\" = 'iso20022' AND NEW.\"state\" = 'paying' AND OLD.\"state\" = 'verified')",
                    constraint="CONSTRAINT",
                    func="\n                    IF NOT EXISTS (SELECT FROM banking_filedpayment WHERE instruction_id = NEW.id)\n                    THEN RAISE EXCEPTION '% is paying, but in no payment file', NEW.number;\n                    END IF;\n                    RETURN NULL;\n                ",
                    hash="402fe265a08cdaa1a37fb4b049b8421f24be24fe",
                    operation="UPDATE",
                    pgid="pgtrigger_paying_in_a_file_2459d",
                    table="instructions_instruction",
                    timing="DEFERRABLE INITIALLY DEFERRED",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="paymentfile",
            index=models.Index(
                condition=models.Q(("state__in", ["stored", "claimed"])),
                fields=["id"],
                name="undelivered_files",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="paymentfile",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="f92e5e583b6acba7e35a9d2b6d9bcfc0a003ae94",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_c2ad9",
                    table="banking_paymentfile",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="paymentfile",
            trigger=pgtrigger.compiler.Trigger(
                name="content_frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."fund_id" IS DISTINCT FROM (NEW."fund_id") OR OLD."message_id" IS DISTINCT FROM (NEW."message_id") OR OLD."document_id" IS DISTINCT FROM (NEW."document_id") OR OLD."count" IS DISTINCT FROM (NEW."count") OR OLD."total" IS DISTINCT FROM (NEW."total") OR OLD."created_at" IS DISTINCT FROM (NEW."created_at"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="044938df3f2b39b23469bfdc071459bd8b2bcc7d",
                    operation="UPDATE",
                    pgid="pgtrigger_content_frozen_1a1b2",
                    table="banking_paymentfile",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="paymentfile",
            trigger=pgtrigger.compiler.Trigger(
                name="sent_at_most_once",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE _is_valid_transition BOOLEAN;",
                    func='SELECT CONCAT(OLD."state", \':\', NEW."state") = ANY(\'{stored:claimed,stored:withheld,claimed:delivered,claimed:in_doubt,in_doubt:delivered}\'::text[]) INTO _is_valid_transition; IF (_is_valid_transition IS FALSE AND OLD."state" IS DISTINCT FROM NEW."state") THEN RAISE EXCEPTION \'pgtrigger: Invalid transition of field "state" from "%" to "%" on table %\', OLD."state", NEW."state", TG_TABLE_NAME; ELSE RETURN NEW; END IF;',
                    hash="23eb8d40727cc6dbce180d633efda36ae7d1e4c6",
                    operation="UPDATE",
                    pgid="pgtrigger_sent_at_most_once_ff76c",
                    table="banking_paymentfile",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="incident",
            index=models.Index(
                condition=models.Q(("resolved_at", None)), fields=["id"], name="open_incidents"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="incident",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="75d252abd2df7775c49556bd13838bc0be496b5f",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_341c6",
                    table="banking_incident",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="incident",
            trigger=pgtrigger.compiler.Trigger(
                name="only_resolved",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."resolved_at" IS NOT NULL OR NEW."resolved_at" IS NULL)',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="61dccc0c2e6eb7881393fca055a487dca7bf9a1e",
                    operation="UPDATE",
                    pgid="pgtrigger_only_resolved_fec27",
                    table="banking_incident",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="filedpayment",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="251f6e6a14095f24dea0a32b5d429492da7977c7",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_01e5b",
                    table="banking_filedpayment",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="filedpayment",
            trigger=pgtrigger.compiler.Trigger(
                name="stays_in_its_file",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."instruction_id" IS DISTINCT FROM (NEW."instruction_id") OR OLD."file_id" IS DISTINCT FROM (NEW."file_id") OR OLD."batch_id" IS DISTINCT FROM (NEW."batch_id"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="f4ce275de4ecc9e69facc63ef1f4b859b546f92d",
                    operation="UPDATE",
                    pgid="pgtrigger_stays_in_its_file_72f23",
                    table="banking_filedpayment",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="bankanswer",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="2955bd6dc7e64972b4325079cd42c321d4b000f0",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_edb45",
                    table="banking_bankanswer",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="paymentreport",
            constraint=models.UniqueConstraint(
                fields=("answer", "payment"), name="one_report_per_answer"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="paymentreport",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="9b85d52ae30e77d85c13ecd0dacfd1a270c03a8a",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_7eec8",
                    table="banking_paymentreport",
                    when="BEFORE",
                ),
            ),
        ),
    ]
