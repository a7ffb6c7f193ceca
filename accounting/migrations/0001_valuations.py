import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import common.db


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("funds", "0003_proposals_and_invitations"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ValuationEntry",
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
                        choices=[("manager", "Manager"), ("custodian", "Custodian")], max_length=12
                    ),
                ),
                ("total_assets", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("classes", models.JSONField()),
                ("reason", models.CharField(blank=True, max_length=500)),
                ("entered_at", models.DateTimeField()),
                (
                    "entered_by",
                    models.ForeignKey(
                        db_index=False,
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
                        related_name="valuation_entries",
                        to="funds.fund",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Valuation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("awaiting_manager", "Awaiting the manager's figures"),
                            ("awaiting_custodian", "Awaiting the custodian's figures"),
                            ("differs", "Figures differ"),
                            ("agreed", "Figures agree"),
                            ("disputed", "Stands, disputed"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "severity",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("error", "Valuation error"),
                            ("report", "Error to report to the regulator"),
                            ("announce", "Error to report and announce"),
                        ],
                        max_length=12,
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=0)),
                ("dispute", models.CharField(blank=True, max_length=500)),
                ("changed_at", models.DateTimeField()),
                (
                    "fund",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="valuations",
                        to="funds.fund",
                    ),
                ),
                (
                    "custodian_entry",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounting.valuationentry",
                    ),
                ),
                (
                    "manager_entry",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounting.valuationentry",
                    ),
                ),
                (
                    "standing_entry",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounting.valuationentry",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="valuationentry",
            index=models.Index(fields=["fund", "date"], name="valuation_entries_by_day"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="valuationentry",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="7fc0ee5df883859224c6873e753c0cd97cc7d10d",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_55ae0",
                    table="accounting_valuationentry",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="valuation",
            index=models.Index(
                condition=models.Q(("state__in", ["agreed", "disputed"]), _negated=True),
                fields=["date"],
                name="unsettled_valuations",
            ),
        ),
        migrations.AddConstraint(
            model_name="valuation",
            constraint=models.UniqueConstraint(fields=("fund", "date"), name="one_valuation_a_day"),
        ),
        migrations.AddConstraint(
            model_name="valuation",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("standing_entry", None), ("custodian_entry__isnull", False), _connector="OR"
                ),
                name="stands_only_once_reviewed",
            ),
        ),
        migrations.AddConstraint(
            model_name="valuation",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("state__in", ["agreed", "disputed"]), _negated=True),
                    models.Q(
                        ("standing_entry", models.F("manager_entry")),
                        ("standing_entry__isnull", False),
                    ),
                    _connector="OR",
                ),
                name="the_managers_figure_stands",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="valuation",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="500c2b64ad2d215f6825aa64d5aa031fc5c22395",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_adbcc",
                    table="accounting_valuation",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="valuation",
            trigger=pgtrigger.compiler.Trigger(
                name="identity_frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."fund_id" IS DISTINCT FROM (NEW."fund_id") OR OLD."date" IS DISTINCT FROM (NEW."date"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="aacb0232cde423dbb4c4c393f771f8ce629725e1",
                    operation="UPDATE",
                    pgid="pgtrigger_identity_frozen_6fa60",
                    table="accounting_valuation",
                    when="BEFORE",
                ),
            ),
        ),
    ]
