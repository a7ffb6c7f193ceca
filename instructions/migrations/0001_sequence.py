from django.db import migrations


class Migration(migrations.Migration):
    operations = [
        migrations.RunSQL(
            "CREATE SEQUENCE instruction_sequence", "DROP SEQUENCE instruction_sequence"
        ),
    ]
