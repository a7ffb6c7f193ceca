import uuid

import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import common.db


class Migration(migrations.Migration):
    dependencies = [
        ("accounting", "0001_valuations"),
        ("funds", "0004_rail"),
        ("ledger", "0002_expected_receipts"),
        ("supervision", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Dividend",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("proposed", "Awaiting a second person to send it"),
                            ("sent", "Awaiting the custodian's review"),
                            ("approved", "Review passed"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        max_length=12,
                    ),
                ),
                ("share_class", models.CharField(max_length=1)),
                ("per_ten_units", models.DecimalField(decimal_places=4, max_digits=8)),
                ("record_date", models.DateField()),
                ("payment_date", models.DateField()),
                ("cash_amount", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("reinvested_amount", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("proposed_at", models.DateTimeField()),
                ("sent_at", models.DateTimeField(null=True)),
                ("decided_at", models.DateTimeField(null=True)),
                ("note", models.CharField(blank=True, max_length=500)),
                ("reviewed", models.JSONField(default=dict)),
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
                    "fund",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="dividends",
                        to="funds.fund",
                    ),
                ),
                (
                    "payee",
                    models.ForeignKey(
                        null=True,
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
                (
                    "sent_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="RegistrarFigures",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("trade_date", models.DateField()),
                ("version", models.PositiveIntegerField()),
                ("direct_subscriptions", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("agency_subscriptions", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("switches_in", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("redemptions", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("redemption_fees", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("switches_out", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("switch_fees", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("reason", models.CharField(blank=True, max_length=500)),
                ("entered_at", models.DateTimeField()),
                (
                    "entered_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "fund",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="registrar_figures",
                        to="funds.fund",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Leg",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "stream",
                    models.CharField(
                        choices=[
                            ("direct_subscriptions", "Direct subscriptions"),
                            ("agency_subscriptions", "Agency subscriptions"),
                            ("switches_in", "Switches in"),
                            ("redemptions", "Redemptions paid out"),
                            ("redemption_fees", "Redemption fees"),
                            ("switches_out", "Switches out"),
                            ("switch_fees", "Switch fees"),
                        ],
                        max_length=24,
                    ),
                ),
                ("amount", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("date", models.DateField()),
                ("carried_from", models.DateField(null=True)),
                (
                    "fund",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="legs",
                        to="funds.fund",
                    ),
                ),
                (
                    "figures",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="legs",
                        to="accounting.registrarfigures",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Settlement",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("date", models.DateField()),
                ("net", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("due_at", models.DateTimeField()),
                (
                    "expected",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.expectedreceipt",
                    ),
                ),
                (
                    "fund",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="settlements",
                        to="funds.fund",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Payout",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("lineage", models.UUIDField(unique=True)),
                ("ended_at", models.DateTimeField(null=True)),
                ("was_stopped", models.BooleanField(default=False)),
                (
                    "dividend",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payouts",
                        to="accounting.dividend",
                    ),
                ),
                (
                    "fund",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payouts",
                        to="funds.fund",
                    ),
                ),
                (
                    "settlement",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payouts",
                        to="accounting.settlement",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ClearingAccount",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("first_date", models.DateField()),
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
                        related_name="clearing_accounts",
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
                        condition=models.Q(("confirmed_at__isnull", True), ("ended_at", None)),
                        fields=("fund",),
                        name="one_clearing_proposal",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("confirmed_at__isnull", False), ("ended_at", None)),
                        fields=("fund",),
                        name="one_clearing_account",
                    ),
                ],
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="clearingaccount",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="533162cd5739d3f7b86afe2c813dd8bbc6c30c75",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_58420",
                    table="accounting_clearingaccount",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="clearingaccount",
            trigger=pgtrigger.compiler.Trigger(
                name="content_frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."fund_id" IS DISTINCT FROM (NEW."fund_id") OR OLD."payee_id" IS DISTINCT FROM (NEW."payee_id"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="967a83cfd91f894e85d824e12c7ad030a5b76f9f",
                    operation="UPDATE",
                    pgid="pgtrigger_content_frozen_79652",
                    table="accounting_clearingaccount",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="dividend",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ["proposed", "sent", "approved"])),
                fields=("fund", "share_class", "record_date"),
                name="one_dividend_a_record_date",
            ),
        ),
        migrations.AddConstraint(
            model_name="dividend",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("sent_by", None),
                    models.Q(("sent_by", models.F("proposed_by")), _negated=True),
                    _connector="OR",
                ),
                name="dividend_sent_by_another",
            ),
        ),
        migrations.AddConstraint(
            model_name="dividend",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("cash_amount", 0),
                    models.Q(("cash_amount__gt", 0), ("payee__isnull", False)),
                    _connector="OR",
                ),
                name="cash_dividend_has_a_payee",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="dividend",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="7b27f50f4b580bbf2ad69ce1a3f97c9f0c24786a",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_00c20",
                    table="accounting_dividend",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="dividend",
            trigger=pgtrigger.compiler.Trigger(
                name="content_frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."fund_id" IS DISTINCT FROM (NEW."fund_id") OR OLD."payee_id" IS DISTINCT FROM (NEW."payee_id") OR OLD."share_class" IS DISTINCT FROM (NEW."share_class") OR OLD."per_ten_units" IS DISTINCT FROM (NEW."per_ten_units") OR OLD."record_date" IS DISTINCT FROM (NEW."record_date") OR OLD."payment_date" IS DISTINCT FROM (NEW."payment_date") OR OLD."cash_amount" IS DISTINCT FROM (NEW."cash_amount") OR OLD."reinvested_amount" IS DISTINCT FROM (NEW."reinvested_amount"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="6894b8c99ea839855f6a78831b3b042ee6582d7b",
                    operation="UPDATE",
                    pgid="pgtrigger_content_frozen_bd58e",
                    table="accounting_dividend",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="registrarfigures",
            constraint=models.UniqueConstraint(
                fields=("fund", "trade_date", "version"), name="one_figures_version"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="registrarfigures",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="1bd88463ce69afb209a2bc3ba302d20daa9c35bd",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_afc03",
                    table="accounting_registrarfigures",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="leg",
            index=models.Index(fields=["fund", "date"], name="legs_by_day"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="leg",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="4beeeb46657611844bb52184a02686e2c7a41cc4",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_65309",
                    table="accounting_leg",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="settlement",
            constraint=models.UniqueConstraint(fields=("fund", "date"), name="settled_once_a_day"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="settlement",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="aab9c244332eb2e6ca5614e1cc279667d3f48dd2",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_29ad8",
                    table="accounting_settlement",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="settlement",
            trigger=pgtrigger.compiler.Trigger(
                name="identity_frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."fund_id" IS DISTINCT FROM (NEW."fund_id") OR OLD."date" IS DISTINCT FROM (NEW."date"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="7f8846c2ec4c3f7b8872324ec76cf1167aa634f9",
                    operation="UPDATE",
                    pgid="pgtrigger_identity_frozen_af2c1",
                    table="accounting_settlement",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="payout",
            constraint=models.CheckConstraint(
                condition=models.Q(("settlement", None), ("dividend", None), _connector="XOR"),
                name="pays_one_debt",
            ),
        ),
        migrations.AddConstraint(
            model_name="payout",
            constraint=models.UniqueConstraint(
                condition=models.Q(("ended_at", None)),
                fields=("settlement",),
                name="one_payout_per_settlement",
            ),
        ),
        migrations.AddConstraint(
            model_name="payout",
            constraint=models.UniqueConstraint(
                condition=models.Q(("ended_at", None)),
                fields=("dividend",),
                name="one_payout_per_dividend",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payout",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="bfa8c52f0402c03a5afcb7a650198d7dc3232c13",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_829e2",
                    table="accounting_payout",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payout",
            trigger=pgtrigger.compiler.Trigger(
                name="identity_frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."fund_id" IS DISTINCT FROM (NEW."fund_id") OR OLD."settlement_id" IS DISTINCT FROM (NEW."settlement_id") OR OLD."dividend_id" IS DISTINCT FROM (NEW."dividend_id") OR OLD."lineage" IS DISTINCT FROM (NEW."lineage"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="8036a6df0aca82b01efd4ebcaac1fe07e765b569",
                    operation="UPDATE",
                    pgid="pgtrigger_identity_frozen_0fc58",
                    table="accounting_payout",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payout",
            trigger=pgtrigger.compiler.Trigger(
                name="ends_only_unpaid",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n                    IF NEW.ended_at IS NOT NULL AND EXISTS (\n                        SELECT FROM instructions_instruction WHERE lineage = NEW.lineage\n                        AND state IN ('draft', 'signing', 'received', 'held', 'verified', 'paying', 'executed')\n                    ) THEN RAISE EXCEPTION 'its instruction may pay or has paid'; END IF;\n                    RETURN NEW;\n                ",
                    hash="bd017139fe3ff4fe9a43b4868a2136fe696b98d2",
                    operation="UPDATE",
                    pgid="pgtrigger_ends_only_unpaid_21e1e",
                    table="accounting_payout",
                    when="BEFORE",
                ),
            ),
        ),
    ]
