import uuid

import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("funds", "0005_payments_paused"),
        ("instructions", "0007_supervision"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Pack",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("from_date", models.DateField(null=True)),
                ("to_date", models.DateField(null=True)),
                ("language", models.CharField(max_length=10)),
                ("requested_at", models.DateTimeField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Being prepared"),
                            ("ready", "Ready to download"),
                            ("failed", "Could not be made"),
                            ("expired", "No longer kept"),
                        ],
                        db_index=True,
                        max_length=12,
                    ),
                ),
                ("tries", models.PositiveSmallIntegerField(default=0)),
                ("made_at", models.DateTimeField(null=True)),
                ("events", models.PositiveBigIntegerField(null=True)),
                ("size", models.PositiveBigIntegerField(null=True)),
                ("sha256", models.CharField(blank=True, max_length=64)),
                ("path", models.CharField(blank=True, max_length=120)),
                ("failure", models.JSONField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="CheckRequest",
            fields=[
                ("chain", models.CharField(max_length=40, primary_key=True, serialize=False)),
                ("requested_at", models.DateTimeField()),
                (
                    "requested_by",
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
            name="Comparison",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("chain", models.CharField(max_length=40)),
                ("at", models.DateTimeField()),
                ("count", models.PositiveBigIntegerField()),
                ("disagreements", models.JSONField()),
            ],
            options={
                "indexes": [
                    models.Index(fields=["chain", "id"], name="comparison_by_chain"),
                    models.Index(fields=["at"], name="comparison_by_time"),
                ],
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="comparison",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="7b08c96a73388f3fbf12b2d4dd9f94e89a683c87",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_f2ac2",
                    table="evidence_comparison",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddField(
            model_name="pack",
            name="fund",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="funds.fund",
            ),
        ),
        migrations.AddField(
            model_name="pack",
            name="instruction",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="instructions.instruction",
            ),
        ),
        migrations.AddField(
            model_name="pack",
            name="requested_by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddConstraint(
            model_name="pack",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("instruction", None),
                    models.Q(("from_date", None), ("to_date", None)),
                    _connector="OR",
                ),
                name="of_a_period_or_an_instruction",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="pack",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="0df559d47b55390cc675461bb97f3d2581098bd9",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_326a1",
                    table="evidence_pack",
                    when="BEFORE",
                ),
            ),
        ),
    ]
