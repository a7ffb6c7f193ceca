from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("ledger", "0003_requests_from_statements"),
    ]

    operations = [
        migrations.AddField(
            model_name="cashrequest",
            name="last_entry",
            field=models.BigIntegerField(default=0),
        ),
    ]
