from django.db import migrations

from funds.rules.announced_years import ANNOUNCED_YEARS, PROVISIONAL_YEARS, announced_year


def load_announced_years(apps, schema_editor):
    calendar_year = apps.get_model("funds", "CalendarYear")
    for year in ANNOUNCED_YEARS:
        days = {name: sorted(dates) for name, dates in vars(announced_year(year)).items()}
        calendar_year.objects.create(year=year, provisional=year in PROVISIONAL_YEARS, **days)


class Migration(migrations.Migration):
    dependencies = [("funds", "0001_initial")]

    operations = [migrations.RunPython(load_announced_years, migrations.RunPython.noop)]
