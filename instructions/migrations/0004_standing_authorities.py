import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("authorizations", "0002_standing_authorities"),
        ("funds", "0003_proposals_and_invitations"),
        ("instructions", "0003_raised_by_the_portal"),
        ("ledger", "0002_expected_receipts"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        pgtrigger.migrations.RemoveTrigger(
            model_name="instruction",
            name="starts_at_the_start",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="instruction",
            name="identity_frozen",
        ),
        migrations.AddField(
            model_name="instruction",
            name="standing_authority",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="authorizations.standingauthority",
            ),
        ),
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(
                condition=models.Q(("standing_authority__isnull", False)),
                fields=["standing_authority", "sequence"],
                name="instructions_by_authority",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="instruction",
            trigger=pgtrigger.compiler.Trigger(
                name="starts_at_the_start",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NOT (NEW.\"state\" = 'draft') AND NOT (NEW.\"channel\" IN ('paper', 'clearing', 'standing') AND NEW.\"state\" = 'received'))",
                    func="RAISE EXCEPTION 'pgtrigger: Cannot insert rows from % table', TG_TABLE_NAME;",
                    hash="0ea9902c2839bea6fbba4fd6d0bcd688c59b463f",
                    operation="INSERT",
                    pgid="pgtrigger_starts_at_the_start_ce14c",
                    table="instructions_instruction",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="instruction",
            trigger=pgtrigger.compiler.Trigger(
                name="raised_under_authority",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NEW.\"channel\" = 'standing')",
                    func="\nIF NEW.state <> 'received' OR NEW.received_at IS DISTINCT FROM NEW.created_at OR NOT EXISTS (\n    SELECT FROM authorizations_standingauthority AS given\n    WHERE given.id = NEW.standing_authority_id\n        AND given.fund_id = NEW.fund_id\n        AND given.effective_at <= NEW.received_at\n        AND (given.ends_at IS NULL OR NEW.received_at < given.ends_at)\n        AND given.ended_at IS NULL\n        AND NOT EXISTS (\n            SELECT FROM authorizations_standingauthority AS later\n            WHERE later.fund_id = given.fund_id\n                AND (later.confirmed_at, later.number) > (given.confirmed_at, given.number)\n                AND later.effective_at <= LEAST(NEW.received_at, later.ended_at)\n        )\n        AND NEW.kind = ANY (given.kinds)\n        AND NEW.amount <= given.\"limit\"\n        AND (given.monthly_limit IS NULL OR given.monthly_limit >= NEW.amount + (\n            SELECT COALESCE(SUM(raised.amount), 0) FROM instructions_instruction AS raised\n            WHERE raised.fund_id = NEW.fund_id\n                AND raised.channel = 'standing'\n                AND raised.kind = ANY (given.kinds)\n                AND raised.state NOT IN ('rejected', 'revoked')\n                AND date_trunc('month', raised.payment_date) = date_trunc('month', NEW.payment_date)\n        ))\n) OR NOT EXISTS (\n    SELECT FROM supervision_payee AS payee\n    WHERE payee.fund_id = NEW.fund_id\n        AND payee.payee_name = NEW.payee_name\n        AND payee.payee_account = NEW.payee_account\n        AND payee.payee_bank_code = NEW.payee_bank_code\n        AND payee.confirmed_at IS NOT NULL\n        AND payee.removed_at IS NULL\n) THEN\n    RAISE EXCEPTION 'No standing authority covers instruction %', NEW.number;\nEND IF;\nRETURN NEW;\n",
                    hash="cbd91648f2a035c7156e0a0a256c27b07c21b3f7",
                    operation="INSERT",
                    pgid="pgtrigger_raised_under_authority_41610",
                    table="instructions_instruction",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="instruction",
            trigger=pgtrigger.compiler.Trigger(
                name="identity_frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."fund_id" IS DISTINCT FROM (NEW."fund_id") OR OLD."number" IS DISTINCT FROM (NEW."number") OR OLD."channel" IS DISTINCT FROM (NEW."channel") OR OLD."lineage" IS DISTINCT FROM (NEW."lineage") OR OLD."created_by_id" IS DISTINCT FROM (NEW."created_by_id") OR OLD."created_at" IS DISTINCT FROM (NEW."created_at") OR OLD."standing_authority_id" IS DISTINCT FROM (NEW."standing_authority_id"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="c250019445c35e509c9f9defb1d4c7377a15c6d0",
                    operation="UPDATE",
                    pgid="pgtrigger_identity_frozen_7cd10",
                    table="instructions_instruction",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="instruction",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("channel", "standing"),
                        ("created_by", None),
                        ("standing_authority__isnull", False),
                    ),
                    models.Q(("channel", "portal"), ("standing_authority", None)),
                    models.Q(
                        models.Q(("channel", "standing"), _negated=True),
                        ("created_by__isnull", False),
                        ("standing_authority", None),
                    ),
                    _connector="OR",
                ),
                name="has_an_author_or_an_authority",
            ),
        ),
    ]
