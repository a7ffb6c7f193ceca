import uuid

import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import common.db


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("authorizations", "0001_initial"),
        ("common", "0001_initial"),
        ("funds", "0001_initial"),
        ("instructions", "0001_sequence"),
        ("ledger", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="CallBack",
            fields=[
                ("id", models.UUIDField(editable=False, primary_key=True, serialize=False)),
                ("at", models.DateTimeField()),
                ("contact", models.CharField(max_length=60)),
                ("phone", models.CharField(max_length=30)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Instruction",
            fields=[
                ("payee_name", models.CharField(max_length=60)),
                ("payee_account", models.CharField(max_length=32)),
                ("payee_bank", models.CharField(max_length=60)),
                ("payee_bank_code", models.CharField(max_length=12)),
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "sequence",
                    models.BigIntegerField(
                        db_default=models.Func(
                            models.Value("instruction_sequence"), function="nextval"
                        ),
                        unique=True,
                    ),
                ),
                ("number", models.CharField(max_length=35, unique=True)),
                (
                    "channel",
                    models.CharField(
                        choices=[
                            ("portal", "Portal"),
                            ("api", "API"),
                            ("paper", "Paper"),
                            ("clearing", "Clearing-house notice"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("signing", "Signing"),
                            ("received", "Received"),
                            ("held", "Held"),
                            ("verified", "Verified"),
                            ("paying", "Paying"),
                            ("executed", "Executed"),
                            ("rejected", "Rejected"),
                            ("revoked", "Revoked"),
                            ("returned", "Returned"),
                            ("discarded", "Discarded"),
                        ],
                        max_length=12,
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=1)),
                ("digest", models.CharField(max_length=64)),
                ("signing_round", models.PositiveSmallIntegerField(default=1)),
                ("lineage", models.UUIDField(db_index=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("investment", "Investment"),
                            ("interbank", "Interbank trade"),
                            ("deposit", "Bank deposit"),
                            ("ipo", "Offline IPO payment"),
                            ("t0_settlement", "T+0 non-guaranteed settlement"),
                            ("futures_margin", "Futures margin"),
                            ("clearing", "Clearing-house settlement"),
                            ("redemption", "Redemption"),
                            ("dividend", "Dividend"),
                            ("fee", "Fee"),
                            ("other", "Other payment"),
                        ],
                        max_length=20,
                    ),
                ),
                ("amount", common.db.MoneyField(decimal_places=2, max_digits=18)),
                ("payment_date", models.DateField()),
                ("arrive_by", models.TimeField(null=True)),
                ("purpose", models.CharField(max_length=140)),
                ("remark", models.CharField(blank=True, max_length=140)),
                ("priority", models.PositiveSmallIntegerField(null=True)),
                ("reference", models.CharField(blank=True, max_length=35)),
                (
                    "fee_type",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("management", "Management fee"),
                            ("custody", "Custody fee"),
                            ("sales_service", "Sales service fee"),
                        ],
                        max_length=20,
                    ),
                ),
                ("fee_month", models.CharField(blank=True, max_length=7)),
                ("share_class", models.CharField(blank=True, max_length=4)),
                ("trade_number", models.CharField(blank=True, max_length=35)),
                ("attachments", models.JSONField(default=list)),
                ("words_on_paper", models.CharField(blank=True, max_length=60)),
                ("request_key", models.CharField(blank=True, max_length=210)),
                ("request_digest", models.CharField(blank=True, max_length=64)),
                ("created_at", models.DateTimeField()),
                ("target_at", models.DateTimeField()),
                ("cutoff_at", models.DateTimeField()),
                ("received_at", models.DateTimeField(null=True)),
                ("deemed_received_at", models.DateTimeField(null=True)),
                (
                    "verdict",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("on_time", "On time"),
                            ("past_target", "Past its target"),
                            ("past_cutoff", "Past its cut-off"),
                        ],
                        max_length=12,
                    ),
                ),
                ("checks", models.JSONField(default=list)),
                ("kept_at", models.DateTimeField(null=True)),
                ("review_at", models.DateTimeField(null=True)),
                ("confirmed_at", models.DateTimeField(null=True)),
                ("released_at", models.DateTimeField(null=True)),
                ("bank_reference", models.CharField(blank=True, max_length=35)),
                ("executed_at", models.DateTimeField(null=True)),
                ("ended_at", models.DateTimeField(null=True)),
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
                    "callback",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instructions.callback",
                    ),
                ),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "created_by",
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
                        related_name="instructions",
                        to="funds.fund",
                    ),
                ),
                (
                    "notice",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="authorizations.notice",
                    ),
                ),
                (
                    "released_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "replaces",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="amendments",
                        to="instructions.instruction",
                    ),
                ),
                (
                    "terms_version",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="funds.termsversion",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Inspection",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
                ("comparisons", models.JSONField()),
                ("note", models.CharField(blank=True, max_length=500)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "notice",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="authorizations.notice",
                    ),
                ),
                (
                    "instruction",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="inspection",
                        to="instructions.instruction",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Declaration",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("paid", "The bank paid it"),
                            ("failed", "The payment failed"),
                            ("returned", "The money came back"),
                        ],
                        max_length=12,
                    ),
                ),
                ("evidence", models.CharField(max_length=500)),
                ("bank_reference", models.CharField(blank=True, max_length=35)),
                ("declared_at", models.DateTimeField()),
                ("approved", models.BooleanField(null=True)),
                ("decided_at", models.DateTimeField(null=True)),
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
                    "declared_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="common.storedfile",
                    ),
                ),
                (
                    "instruction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="declarations",
                        to="instructions.instruction",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Message",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
                ("text", models.CharField(max_length=2000)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="common.storedfile",
                    ),
                ),
                (
                    "instruction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="messages",
                        to="instructions.instruction",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Query",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("text", models.CharField(max_length=500)),
                ("suspends", models.BooleanField()),
                ("wants_documents", models.BooleanField()),
                ("reply_by", models.DateTimeField(null=True)),
                ("raised_at", models.DateTimeField()),
                ("answered_at", models.DateTimeField(null=True)),
                ("closed_at", models.DateTimeField(null=True)),
                (
                    "instruction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="queries",
                        to="instructions.instruction",
                    ),
                ),
                (
                    "raised_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Revocation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("signing", "Collecting signatures"),
                            ("signed", "Awaiting the custodian"),
                            ("confirmed", "Confirmed"),
                            ("withdrawn", "Withdrawn"),
                            ("refused", "Refused"),
                            ("lapsed", "Lapsed"),
                        ],
                        max_length=12,
                    ),
                ),
                ("reason", models.CharField(max_length=500)),
                ("requested_at", models.DateTimeField()),
                ("decided_at", models.DateTimeField(null=True)),
                ("answer", models.CharField(blank=True, max_length=500)),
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
                    "instruction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="revocations",
                        to="instructions.instruction",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Signature",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64)),
                ("signing_round", models.PositiveSmallIntegerField()),
                ("name", models.CharField(max_length=60)),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("maker", "Maker"),
                            ("checker", "Checker"),
                            ("approver", "Approver"),
                        ],
                        max_length=12,
                    ),
                ),
                ("at", models.DateTimeField()),
                (
                    "instruction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signatures",
                        to="instructions.instruction",
                    ),
                ),
                (
                    "revocation",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signatures",
                        to="instructions.revocation",
                    ),
                ),
                (
                    "signer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Template",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("name", models.CharField(max_length=60)),
                ("values", models.JSONField()),
                (
                    "fund",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="templates",
                        to="funds.fund",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="callback",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="2bb6d94204f8a710e7edf5483092996145b0b8c2",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_8b804",
                    table="instructions_callback",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(fields=["fund", "sequence"], name="instruction_by_fund"),
        ),
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(
                fields=["payment_date", "fund", "amount"], name="instruction_by_date"
            ),
        ),
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(
                condition=models.Q(
                    ("state__in", ["draft", "signing", "received", "held", "verified", "paying"])
                ),
                fields=["fund", "state"],
                name="open_instructions",
            ),
        ),
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(
                condition=models.Q(("review_at__isnull", False)),
                fields=["review_at", "fund"],
                name="instructions_to_review",
            ),
        ),
        migrations.AddConstraint(
            model_name="instruction",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gt", 0)), name="pays_something"
            ),
        ),
        migrations.AddConstraint(
            model_name="instruction",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("state__in", ["paying", "executed", "returned"]), _negated=True),
                    models.Q(
                        ("confirmed_by__isnull", False),
                        ("released_by__isnull", False),
                        models.Q(("released_by", models.F("confirmed_by")), _negated=True),
                    ),
                    _connector="OR",
                ),
                name="paid_by_two_operators",
            ),
        ),
        migrations.AddConstraint(
            model_name="instruction",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ["paying", "executed", "returned"])),
                fields=("lineage",),
                name="one_payment_per_lineage",
            ),
        ),
        migrations.AddConstraint(
            model_name="instruction",
            constraint=models.UniqueConstraint(
                condition=models.Q(("request_key", ""), _negated=True),
                fields=("created_by", "request_key"),
                name="one_instruction_per_key",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="instruction",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="2588ee33e9d1f681030e01fbba609e9d9be338cb",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_f022e",
                    table="instructions_instruction",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="instruction",
            trigger=pgtrigger.compiler.Trigger(
                name="starts_at_the_start",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NOT (NEW.\"state\" = 'draft') AND NOT (NEW.\"channel\" IN ('paper', 'clearing') AND NEW.\"state\" = 'received'))",
                    func="RAISE EXCEPTION 'pgtrigger: Cannot insert rows from % table', TG_TABLE_NAME;",
                    hash="026e475dc83bfbb74894f2f16c4b87652abaf331",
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
                name="legal_transitions",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE _is_valid_transition BOOLEAN;",
                    func='SELECT CONCAT(OLD."state", \':\', NEW."state") = ANY(\'{draft:signing,draft:discarded,signing:draft,signing:received,signing:rejected,received:verified,received:held,received:rejected,held:verified,held:rejected,held:revoked,verified:held,verified:paying,verified:rejected,paying:executed,paying:rejected,executed:returned}\'::text[]) INTO _is_valid_transition; IF (_is_valid_transition IS FALSE AND OLD."state" IS DISTINCT FROM NEW."state") THEN RAISE EXCEPTION \'pgtrigger: Invalid transition of field "state" from "%" to "%" on table %\', OLD."state", NEW."state", TG_TABLE_NAME; ELSE RETURN NEW; END IF;',
                    hash="fb1f79be7f16c6a4545ce582e0f4481785f6813b",
                    operation="UPDATE",
                    pgid="pgtrigger_legal_transitions_cb7cb",
                    table="instructions_instruction",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="instruction",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen_once_signed",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (NOT (NEW."state" = \'draft\') AND (OLD."account_id" IS DISTINCT FROM (NEW."account_id") OR OLD."amount" IS DISTINCT FROM (NEW."amount") OR OLD."arrive_by" IS DISTINCT FROM (NEW."arrive_by") OR OLD."attachments" IS DISTINCT FROM (NEW."attachments") OR OLD."digest" IS DISTINCT FROM (NEW."digest") OR OLD."fee_month" IS DISTINCT FROM (NEW."fee_month") OR OLD."fee_type" IS DISTINCT FROM (NEW."fee_type") OR OLD."kind" IS DISTINCT FROM (NEW."kind") OR OLD."payee_account" IS DISTINCT FROM (NEW."payee_account") OR OLD."payee_bank" IS DISTINCT FROM (NEW."payee_bank") OR OLD."payee_bank_code" IS DISTINCT FROM (NEW."payee_bank_code") OR OLD."payee_name" IS DISTINCT FROM (NEW."payee_name") OR OLD."payment_date" IS DISTINCT FROM (NEW."payment_date") OR OLD."priority" IS DISTINCT FROM (NEW."priority") OR OLD."purpose" IS DISTINCT FROM (NEW."purpose") OR OLD."reference" IS DISTINCT FROM (NEW."reference") OR OLD."remark" IS DISTINCT FROM (NEW."remark") OR OLD."revision" IS DISTINCT FROM (NEW."revision") OR OLD."share_class" IS DISTINCT FROM (NEW."share_class") OR OLD."trade_number" IS DISTINCT FROM (NEW."trade_number") OR OLD."words_on_paper" IS DISTINCT FROM (NEW."words_on_paper")))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="4112eb743e0173ac7c36ce4b0453537a81f197c1",
                    operation="UPDATE",
                    pgid="pgtrigger_frozen_once_signed_d76d6",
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
                    condition='WHEN (OLD."fund_id" IS DISTINCT FROM (NEW."fund_id") OR OLD."number" IS DISTINCT FROM (NEW."number") OR OLD."channel" IS DISTINCT FROM (NEW."channel") OR OLD."lineage" IS DISTINCT FROM (NEW."lineage") OR OLD."created_at" IS DISTINCT FROM (NEW."created_at"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="faf174d05bbc8af81750a0bb4b3aabb26b081bef",
                    operation="UPDATE",
                    pgid="pgtrigger_identity_frozen_7cd10",
                    table="instructions_instruction",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="instruction",
            trigger=pgtrigger.compiler.Trigger(
                name="receipt_frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."received_at" IS NOT NULL AND (OLD."cutoff_at" IS DISTINCT FROM (NEW."cutoff_at") OR OLD."received_at" IS DISTINCT FROM (NEW."received_at") OR OLD."target_at" IS DISTINCT FROM (NEW."target_at") OR OLD."terms_version_id" IS DISTINCT FROM (NEW."terms_version_id")))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="cd95005614b4281b438a73bc855f66d66ddb8650",
                    operation="UPDATE",
                    pgid="pgtrigger_receipt_frozen_3111c",
                    table="instructions_instruction",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="inspection",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="3c090b32c63c0a8d41e9bde4d8574d358457ca73",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_89975",
                    table="instructions_inspection",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="declaration",
            constraint=models.UniqueConstraint(
                condition=models.Q(("approved", None)),
                fields=("instruction",),
                name="one_pending_declaration",
            ),
        ),
        migrations.AddConstraint(
            model_name="declaration",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("approved", True), ("decided_by", models.F("declared_by")), _negated=True
                ),
                name="declaration_approved_by_another",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="declaration",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="cd4255bc40d5fdd184ec596eff44a7fab5d96495",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_2e4b6",
                    table="instructions_declaration",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="message",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="bbc4542c3ae8608a7ff3832151f8ee472eca8abd",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_15b10",
                    table="instructions_message",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="query",
            constraint=models.UniqueConstraint(
                condition=models.Q(("closed_at", None)),
                fields=("instruction",),
                name="one_open_query",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="query",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="b7d37040d1983af4cb4aad61242371c9f117fc7c",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_9054c",
                    table="instructions_query",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="revocation",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ["signing", "signed"])),
                fields=("instruction",),
                name="one_pending_revocation",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="revocation",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% keeps all its rows', TG_TABLE_NAME;",
                    hash="7816e237f1b21429ee20aa5b6dcafed0fe7601d4",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_never_deleted_ac2bf",
                    table="instructions_revocation",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="signature",
            constraint=models.UniqueConstraint(
                condition=models.Q(("revocation", None)),
                fields=("instruction", "digest", "signing_round", "signer"),
                name="one_place_each",
            ),
        ),
        migrations.AddConstraint(
            model_name="signature",
            constraint=models.UniqueConstraint(
                condition=models.Q(("revocation__isnull", False)),
                fields=("revocation", "signer"),
                name="one_revoking_place_each",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="signature",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="341dbfa855e819d756ec8a49081253c682ec5dfc",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_7dced",
                    table="instructions_signature",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="template",
            constraint=models.UniqueConstraint(fields=("fund", "name"), name="one_template_name"),
        ),
    ]
