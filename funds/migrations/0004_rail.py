from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("funds", "0003_proposals_and_invitations"),
    ]

    operations = [
        migrations.AddField(
            model_name="fund",
            name="rail",
            field=models.CharField(
                choices=[
                    ("book", "Keyed into the bank's system"),
                    ("iso20022", "ISO 20022 payment files"),
                ],
                default="book",
                max_length=12,
            ),
        ),
    ]
