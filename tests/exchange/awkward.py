"""A plant that holds everything an export could get wrong."""

from datetime import UTC, date, datetime

from sqlalchemy import select

from rexdb.records.catalogue_file import load_catalogue
from rexdb.records.models import Base
from rexdb.records.operations import corrections, save_one
from tests.records.bench import load_bench
from tests.support import TESTER, load_plant

CATALOGUE = """
[class.fan]
[class.fan.attributes.fluid]
kind = "number"
[class.fan.attributes.blades]
label = { en = "Type" }
codes = { "07" = { en = "Seven" }, "7" = { en = "Odd" }, "9" = { en = "Old", retired = true } }
[class.fan.attributes.note]
kind = "text"
[class.fan.modes]
GONE = { en = "Old mode", retired = true }
"""
TEXTS = [
    *("=1+1", "+33 1", "-5", "@home", "'=kept", "''+2", "'plain", '="007"', "4,5", "007", "1e5"),
    *("two\r\nlines\rand a third", 'é;"q"\t|', "<r>x</r>", "_x0041_", "a\x01b", "TRUE", "#N/A"),
    *("pasted\N{ZERO WIDTH SPACE}", "a  b", "2021-01-02", "😀"),
]
# Paris had 02:30 twice that night.
FIRST_HOUR, SECOND_HOUR = (datetime(2021, 10, 31, hour, 30, tzinfo=UTC) for hour in (0, 1))


def load_awkward_plant(database):
    load_plant(database)
    load_bench(database)
    with database.writing(TESTER) as journal:
        load_catalogue(journal, CATALOGUE.encode())

        def add(record_kind, /, **values):
            return save_one(journal, record_kind, values)

        add("sites", site="Paris", timezone="Europe/Paris", records_until=date(2023, 6, 30))
        add("sites", site="=Tokyo", timezone="Asia/Tokyo", records_until=datetime(2023, 1, 1, 12))
        add("positions", position="N-1", site="Paris", description="a\r\nb", duty=1 / 3)
        add("positions", position="001", site="=Tokyo", duty=0.0)
        fan = {"class": "fan"}
        add("equipment", equipment="007", serial="000123", fluid=0.0, blades="07", **fan)
        add("equipment", equipment="7", fluid=-1.234, blades="9", age_known=False, **fan)
        add("equipment", equipment="-spare", fluid=1e22, blades="7", note="'=x", **fan)
        paris, tokyo = {"position": "N-1", "site": "Paris"}, {"position": "001", "site": "=Tokyo"}
        add("installations", equipment="007", start=date(1890, 5, 1), end=SECOND_HOUR, **paris)
        add("installations", equipment="7", start=date(1880, 1, 1), end=FIRST_HOUR, **tokyo)
        add("installations", equipment="7", start=SECOND_HOUR, **paris)
        failure = {"kind": "failure", "equipment": "007"}
        add("events", date=FIRST_HOUR, mode="GONE", cost=0.1 + 0.2, **failure)
        add("events", date=SECOND_HOUR, last_ok=FIRST_HOUR, repair_hours=1.234, **failure)
        add("events", date=datetime(1900, 2, 28, 23, 59, 59), ref="0042", cost=0.0, **failure)
        add("events", equipment="7", kind="failure", date=date(1885, 1, 1), renewed=True)
        add("events", equipment="7", kind="failure", date=date(2022, 1, 1), awaiting_repair=True)
        add("events", equipment="-spare", kind="inspection", date=date(2022, 1, 1), cost=1e-7)
        for second, text in enumerate(TEXTS):
            moment = datetime(2022, 3, 4, 23, 59, second)
            add("events", equipment="P6", kind="maintenance", date=moment, comment=text)
        for moment, value in ((FIRST_HOUR, 100.125), (SECOND_HOUR, 101.125)):
            add("readings", equipment="007", meter="hours", date=moment, value=value)
        add("readings", equipment="7", meter="km", date=date(2020, 1, 1), value=123456789.12345679)

        add("measurements", equipment="P1", indicator="vibration", date=SECOND_HOUR, value=1.234)
        # It came late, yet stands before the result that was entered ahead of it.
        for order in (9.0, 7.0):
            add("test-results", campaign="SEQ", unit="=A", outcome="pass", order=order)

        wrong = add("events", equipment="P6", kind="failure", date=date(2020, 5, 5), ref="WRONG")
        corrections.void(journal, "events", wrong)
        ghost = add("equipment", equipment="Ghost", in_service=date(2020, 1, 1), **fan)
        add("readings", equipment="Ghost", meter="km", date=date(2020, 2, 1), value=1.0)
        corrections.void(journal, "equipment", ghost)


def contents(database, leaving_out=()):
    """Every row of every table, as the models read it."""
    with database.reading() as session:
        return {
            name: [
                tuple(row) for row in session.execute(select(table).order_by(*table.primary_key))
            ]
            for name, table in Base.metadata.tables.items()
            if name not in leaving_out
        }
