import uuid

import django.contrib.postgres.fields
import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import common.db


class Migration(migrations.Migration):
    dependencies = [
        ("authorizations", "0001_initial"),
        ("common", "0001_initial"),
        ("funds", "0003_proposals_and_invitations"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="StandingAuthority",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("number", models.CharField(max_length=30, unique=True)),
                ("digest", models.CharField(max_length=64)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("prepared", "Awaiting sending"),
                            ("sent", "Awaiting call-back"),
                            ("called_back", "Awaiting approval"),
                            ("confirmed", "Confirmed"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        max_length=12,
                    ),
                ),
                ("notice_date", models.DateField()),
                ("stated_at", models.DateTimeField(null=True)),
                ("ends_at", models.DateTimeField(null=True)),
                ("delegate", models.CharField(blank=True, max_length=60)),
                ("request_key", models.CharField(blank=True, max_length=200)),
                ("prepared_at", models.DateTimeField()),
                ("sent_at", models.DateTimeField(null=True)),
                ("called_at", models.DateTimeField(null=True)),
                ("call_contact", models.CharField(blank=True, max_length=60)),
                ("call_address", models.CharField(blank=True, max_length=254)),
                ("confirmed_at", models.DateTimeField(null=True)),
                ("closing_reason", models.CharField(blank=True, max_length=500)),
                (
                    "kinds",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("fee", "Fee"),
                                ("redemption", "Redemption"),
                                ("dividend", "Dividend"),
                            ],
                            max_length=20,
                        ),
                        size=None,
                    ),
                ),
                ("limit", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("monthly_limit", common.db.MoneyField(decimal_places=2, max_digits=18, null=True)),
                ("effective_at", models.DateTimeField(null=True)),
                ("ended_at", models.DateTimeField(null=True)),
                ("ending_reason", models.CharField(blank=True, max_length=500)),
            ],
            options={
                "verbose_name_plural": "standing authorities",
            },
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="notice",
            name="content_frozen",
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="notice",
            trigger=pgtrigger.compiler.Trigger(
                name="content_frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."number" IS DISTINCT FROM (NEW."number") OR OLD."digest" IS DISTINCT FROM (NEW."digest") OR OLD."notice_date" IS DISTINCT FROM (NEW."notice_date") OR OLD."stated_at" IS DISTINCT FROM (NEW."stated_at") OR OLD."ends_at" IS DISTINCT FROM (NEW."ends_at") OR OLD."scan_id" IS DISTINCT FROM (NEW."scan_id") OR OLD."delegate" IS DISTINCT FROM (NEW."delegate") OR OLD."power_of_attorney_id" IS DISTINCT FROM (NEW."power_of_attorney_id") OR OLD."prepared_by_id" IS DISTINCT FROM (NEW."prepared_by_id") OR OLD."prepared_at" IS DISTINCT FROM (NEW."prepared_at") OR OLD."manager_id" IS DISTINCT FROM (NEW."manager_id") OR OLD."signing_rule" IS DISTINCT FROM (NEW."signing_rule") OR OLD."phones" IS DISTINCT FROM (NEW."phones") OR OLD."emails" IS DISTINCT FROM (NEW."emails") OR OLD."seal_id" IS DISTINCT FROM (NEW."seal_id"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="5fa3b8d2d25fa1193086b8048bf08b06ddaed95e",
                    operation="UPDATE",
                    pgid="pgtrigger_content_frozen_4c091",
                    table="authorizations_notice",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddField(
            model_name="standingauthority",
            name="called_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="standingauthority",
            name="confirmed_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="standingauthority",
            name="ended_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="standingauthority",
            name="fund",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="standing_authorities",
                to="funds.fund",
            ),
        ),
        migrations.AddField(
            model_name="standingauthority",
            name="power_of_attorney",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="common.storedfile",
            ),
        ),
        migrations.AddField(
            model_name="standingauthority",
            name="prepared_by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="standingauthority",
            name="scan",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="common.storedfile",
            ),
        ),
        migrations.AddField(
            model_name="standingauthority",
            name="sent_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddConstraint(
            model_name="standingauthority",
            constraint=models.CheckConstraint(
                condition=models.Q(("sent_by", models.F("prepared_by")), _negated=True),
                name="standing_sent_by_another",
            ),
        ),
        migrations.AddConstraint(
            model_name="standingauthority",
            constraint=models.CheckConstraint(
                condition=models.Q(("confirmed_by", models.F("called_by")), _negated=True),
                name="standing_confirmed_by_another",
            ),
        ),
        migrations.AddConstraint(
            model_name="standingauthority",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("called_at__isnull", False),
                        ("called_by__isnull", False),
                        ("confirmed_at__isnull", False),
                        ("confirmed_by__isnull", False),
                        ("effective_at__isnull", False),
                        ("sent_at__isnull", False),
                        ("sent_by__isnull", False),
                        ("state", "confirmed"),
                    ),
                    models.Q(
                        models.Q(("state", "confirmed"), _negated=True),
                        ("effective_at", None),
                        ("ended_at", None),
                    ),
                    _connector="OR",
                ),
                name="standing_starts_once_confirmed",
            ),
        ),
        migrations.AddConstraint(
            model_name="standingauthority",
            constraint=models.UniqueConstraint(
                condition=models.Q(("request_key", ""), _negated=True),
                fields=("prepared_by", "request_key"),
                name="one_standing_authority_per_key",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="standingauthority",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="52abfae82c9011be5ba3c74b136989e9d2575073",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_b1b1b",
                    table="authorizations_standingauthority",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="standingauthority",
            trigger=pgtrigger.compiler.Trigger(
                name="content_frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."number" IS DISTINCT FROM (NEW."number") OR OLD."digest" IS DISTINCT FROM (NEW."digest") OR OLD."notice_date" IS DISTINCT FROM (NEW."notice_date") OR OLD."stated_at" IS DISTINCT FROM (NEW."stated_at") OR OLD."ends_at" IS DISTINCT FROM (NEW."ends_at") OR OLD."scan_id" IS DISTINCT FROM (NEW."scan_id") OR OLD."delegate" IS DISTINCT FROM (NEW."delegate") OR OLD."power_of_attorney_id" IS DISTINCT FROM (NEW."power_of_attorney_id") OR OLD."prepared_by_id" IS DISTINCT FROM (NEW."prepared_by_id") OR OLD."prepared_at" IS DISTINCT FROM (NEW."prepared_at") OR OLD."fund_id" IS DISTINCT FROM (NEW."fund_id") OR OLD."kinds" IS DISTINCT FROM (NEW."kinds") OR OLD."limit" IS DISTINCT FROM (NEW."limit") OR OLD."monthly_limit" IS DISTINCT FROM (NEW."monthly_limit"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="d5119085ea8031a6458ae200ae5447cf9d1a206e",
                    operation="UPDATE",
                    pgid="pgtrigger_content_frozen_d25f0",
                    table="authorizations_standingauthority",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="standingauthority",
            trigger=pgtrigger.compiler.Trigger(
                name="legal_transitions",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE _is_valid_transition BOOLEAN;",
                    func='SELECT CONCAT(OLD."state", \':\', NEW."state") = ANY(\'{prepared:sent,sent:called_back,called_back:confirmed,sent:declined,called_back:declined,prepared:withdrawn,sent:withdrawn,called_back:withdrawn}\'::text[]) INTO _is_valid_transition; IF (_is_valid_transition IS FALSE AND OLD."state" IS DISTINCT FROM NEW."state") THEN RAISE EXCEPTION \'pgtrigger: Invalid transition of field "state" from "%" to "%" on table %\', OLD."state", NEW."state", TG_TABLE_NAME; ELSE RETURN NEW; END IF;',
                    hash="612a38eac3f89addf7ec7a998da4735e686c9746",
                    operation="UPDATE",
                    pgid="pgtrigger_legal_transitions_f7b0e",
                    table="authorizations_standingauthority",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="standingauthority",
            trigger=pgtrigger.compiler.Trigger(
                name="starts_prepared",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NOT (NEW.\"state\" = 'prepared'))",
                    func="RAISE EXCEPTION 'pgtrigger: Cannot insert rows from % table', TG_TABLE_NAME;",
                    hash="559ea9e8d46bb2c99c1742f220b5162c0cffd809",
                    operation="INSERT",
                    pgid="pgtrigger_starts_prepared_a9304",
                    table="authorizations_standingauthority",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="standingauthority",
            trigger=pgtrigger.compiler.Trigger(
                name="start_frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."state" = \'confirmed\' AND (OLD."called_at" IS DISTINCT FROM (NEW."called_at") OR OLD."called_by_id" IS DISTINCT FROM (NEW."called_by_id") OR OLD."confirmed_at" IS DISTINCT FROM (NEW."confirmed_at") OR OLD."confirmed_by_id" IS DISTINCT FROM (NEW."confirmed_by_id") OR OLD."effective_at" IS DISTINCT FROM (NEW."effective_at") OR OLD."sent_at" IS DISTINCT FROM (NEW."sent_at") OR OLD."sent_by_id" IS DISTINCT FROM (NEW."sent_by_id")))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="fdd7bbc6ee58ef0e265374685c755c6e906f788c",
                    operation="UPDATE",
                    pgid="pgtrigger_start_frozen_4e1d9",
                    table="authorizations_standingauthority",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="standingauthority",
            trigger=pgtrigger.compiler.Trigger(
                name="ended_for_good",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."ended_at" IS NOT NULL)',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="7a743688f66b41ecf4f902b22c7abb33ea4216ad",
                    operation="UPDATE",
                    pgid="pgtrigger_ended_for_good_57c4b",
                    table="authorizations_standingauthority",
                    when="BEFORE",
                ),
            ),
        ),
    ]
