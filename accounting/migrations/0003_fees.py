import uuid

import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

# This app's rule on a table of the app below it, so no model declares it. A returned payment is
# outside the index, since its fee is owed again. Only the sales service fee is by class.
ONE_PAYMENT_A_MONTH = """
CREATE UNIQUE INDEX one_payment_per_fee_month ON instructions_instruction (
    fund_id,
    fee_type,
    fee_month,
    (CASE WHEN fee_type = 'sales_service' THEN share_class ELSE '' END)
) WHERE kind = 'fee' AND state IN ('paying', 'executed')
"""


class Migration(migrations.Migration):
    dependencies = [
        ("accounting", "0002_settlement_and_dividends"),
        ("funds", "0003_proposals_and_invitations"),
        ("instructions", "0003_raised_by_the_portal"),
        ("supervision", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="FeePayee",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "fee_type",
                    models.CharField(
                        choices=[
                            ("management", "Management fee"),
                            ("custody", "Custody fee"),
                            ("sales_service", "Sales service fee"),
                        ],
                        max_length=20,
                    ),
                ),
                ("share_class", models.CharField(blank=True, max_length=1)),
                ("first_month", models.CharField(max_length=7)),
                ("proposed_at", models.DateTimeField()),
                ("confirmed_at", models.DateTimeField(null=True)),
                ("ended_at", models.DateTimeField(null=True)),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "fund",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="fee_payees",
                        to="funds.fund",
                    ),
                ),
                (
                    "payee",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="supervision.payee",
                    ),
                ),
                (
                    "proposed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("confirmed_at__isnull", False), ("ended_at", None)),
                        fields=("fund", "fee_type", "share_class"),
                        name="one_fee_payee",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("confirmed_at__isnull", True), ("ended_at", None)),
                        fields=("fund", "fee_type", "share_class"),
                        name="one_proposed_fee_payee",
                    ),
                ],
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="feepayee",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="60bcc67445524e730054f22a6f087d91b27d0a2f",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_827b7",
                    table="accounting_feepayee",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="feepayee",
            trigger=pgtrigger.compiler.Trigger(
                name="content_frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."fund_id" IS DISTINCT FROM (NEW."fund_id") OR OLD."fee_type" IS DISTINCT FROM (NEW."fee_type") OR OLD."share_class" IS DISTINCT FROM (NEW."share_class") OR OLD."payee_id" IS DISTINCT FROM (NEW."payee_id") OR OLD."first_month" IS DISTINCT FROM (NEW."first_month"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="fe9757a339e505cde948cae1a90775d9c9676691",
                    operation="UPDATE",
                    pgid="pgtrigger_content_frozen_adfa0",
                    table="accounting_feepayee",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.RunSQL(ONE_PAYMENT_A_MONTH, "DROP INDEX one_payment_per_fee_month"),
    ]
