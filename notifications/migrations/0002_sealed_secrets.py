from django.db import migrations

import common.sealing


class Migration(migrations.Migration):
    dependencies = [("notifications", "0001_initial")]

    operations = [
        migrations.RemoveField(model_name="webhook", name="secret"),
        migrations.AddField(
            model_name="webhook",
            name="sealed_secret",
            field=common.sealing.SealedField(blank=True),
        ),
    ]
