from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("instructions", "0004_standing_authorities"),
    ]

    operations = [
        migrations.AddField(
            model_name="instruction",
            name="paying_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="instruction",
            name="rail",
            field=models.CharField(
                blank=True,
                choices=[
                    ("book", "Keyed into the bank's system"),
                    ("iso20022", "ISO 20022 payment files"),
                ],
                max_length=12,
            ),
        ),
    ]
