from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("ledger", "0002_expected_receipts"),
    ]

    operations = [
        migrations.AddField(
            model_name="cashrequest",
            name="from_statement",
            field=models.BooleanField(default=False),
        ),
    ]
