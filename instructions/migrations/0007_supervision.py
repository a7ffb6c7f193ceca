import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("instructions", "0006_imports"),
    ]

    operations = [
        pgtrigger.migrations.RemoveTrigger(
            model_name="instruction",
            name="frozen_once_signed",
        ),
        migrations.AddField(
            model_name="instruction",
            name="counterparty",
            field=models.CharField(blank=True, max_length=60),
        ),
        migrations.AddField(
            model_name="instruction",
            name="deposit_type",
            field=models.CharField(
                blank=True,
                choices=[
                    ("fixed_term", "Fixed-term deposit"),
                    ("withdrawable", "Deposit that can be withdrawn early"),
                    ("certificate", "Certificate of deposit"),
                ],
                max_length=20,
            ),
        ),
        migrations.AddField(
            model_name="instruction",
            name="maturity_date",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="instruction",
            name="trade_date",
            field=models.DateField(null=True),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="instruction",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen_once_signed",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (NOT (NEW."state" = \'draft\') AND (OLD."account_id" IS DISTINCT FROM (NEW."account_id") OR OLD."amount" IS DISTINCT FROM (NEW."amount") OR OLD."arrive_by" IS DISTINCT FROM (NEW."arrive_by") OR OLD."attachments" IS DISTINCT FROM (NEW."attachments") OR OLD."counterparty" IS DISTINCT FROM (NEW."counterparty") OR OLD."deposit_type" IS DISTINCT FROM (NEW."deposit_type") OR OLD."digest" IS DISTINCT FROM (NEW."digest") OR OLD."fee_month" IS DISTINCT FROM (NEW."fee_month") OR OLD."fee_type" IS DISTINCT FROM (NEW."fee_type") OR OLD."kind" IS DISTINCT FROM (NEW."kind") OR OLD."maturity_date" IS DISTINCT FROM (NEW."maturity_date") OR OLD."payee_account" IS DISTINCT FROM (NEW."payee_account") OR OLD."payee_bank" IS DISTINCT FROM (NEW."payee_bank") OR OLD."payee_bank_code" IS DISTINCT FROM (NEW."payee_bank_code") OR OLD."payee_name" IS DISTINCT FROM (NEW."payee_name") OR OLD."payment_date" IS DISTINCT FROM (NEW."payment_date") OR OLD."priority" IS DISTINCT FROM (NEW."priority") OR OLD."purpose" IS DISTINCT FROM (NEW."purpose") OR OLD."reference" IS DISTINCT FROM (NEW."reference") OR OLD."remark" IS DISTINCT FROM (NEW."remark") OR OLD."revision" IS DISTINCT FROM (NEW."revision") OR OLD."share_class" IS DISTINCT FROM (NEW."share_class") OR OLD."trade_date" IS DISTINCT FROM (NEW."trade_date") OR OLD."trade_number" IS DISTINCT FROM (NEW."trade_number") OR OLD."words_on_paper" IS DISTINCT FROM (NEW."words_on_paper")))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="9dda6e74fe9096450bb98290807219cea5d49d42",
                    operation="UPDATE",
                    pgid="pgtrigger_frozen_once_signed_d76d6",
                    table="instructions_instruction",
                    when="BEFORE",
                ),
            ),
        ),
    ]
