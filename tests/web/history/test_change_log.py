from datetime import UTC, datetime

from rexdb.exchange.importing import ImportOptions, import_file
from rexdb.exchange.mapping import Mapping
from rexdb.records.accounts import api_tokens
from rexdb.records.models import Change, Equipment, Event, Photo, Position, SavedStudy, Site
from rexdb.records.models.log import CHANNELS
from rexdb.records.operations.systems import add_system
from rexdb.records.queries.change_log import JOURNALED
from rexdb.records.roles import Actor
from rexdb.reports.changes import labels
from tests.records.bench import load_bench
from tests.support import TESTER, counting_queries, save
from tests.web.history.reports import facts, report, story, table
from tests.web.records import alter, catalogue_of


def log(visitor, query=""):
    return [
        entry for ol in visitor.open(f"/changes?{query}").all(css="log") for entry in ol.all("li")
    ]


def test_every_table_column_and_channel_has_a_label():
    assert labels.TABLES.keys() == labels.COLUMNS.keys() == JOURNALED.keys()
    for name, model in JOURNALED.items():
        assert set(model.__table__.columns.keys()) - labels.UNSHOWN <= labels.COLUMNS[name].keys()
    assert tuple(labels.CHANNELS) == CHANNELS


def test_every_table_has_a_history(plant, visitor):
    load_bench(plant)
    with plant.writing(TESTER) as journal:
        image = {"media_type": "image/png", "content": b"x", "thumbnail": b"x", "digest": "d"}
        journal.create(Photo, {"event_id": 1, **image})
        api_tokens.make(journal, visitor.account_id, "CMMS")
        journal.create(SavedStudy, {"name": "Seals", "arguments": "class=pump"})
        add_system(journal, "Station", {"blocks": {}, "groups": {}})
    for name in JOURNALED:
        assert facts(story(visitor.open(f"/changes/{name}/1"))[0])
    for unknown in ("password/1", "event/99", "%00/1", "0", "999"):
        assert visitor.open(f"/changes/{unknown}").status == 404


def test_first_values_are_worked_back_and_sheets_differ_by_attribute(plant, visitor):
    for row in ("P1,pump,Acme,A,G", "P1,pump,Bolt,A,"):
        save(
            plant,
            "equipment",
            f"equipment,class,manufacturer,orientation,fluid\n{row}",
            update=True,
        )
    sheet = catalogue_of(plant).classes["pump"].attributes
    orientation, fluid = sheet["orientation"], sheet["fluid"]
    made, first, second = story(visitor.open("/changes/equipment/1"))
    assert facts(made)[orientation.label] == orientation.codes["B"].label
    assert facts(made)[fluid.label] == fluid.codes["G"].label
    assert "Manufacturer" not in facts(made)
    assert table(first) == {
        "Manufacturer": ["—", "Acme"],
        orientation.label: [orientation.codes["B"].label, orientation.codes["A"].label],
    }
    assert table(second)[fluid.label] == [fluid.codes["G"].label, "—"]


def test_values_are_in_the_site_s_zone_and_the_reader_s_language(plant, visitor):
    alter(plant, Site, 2, timezone="Asia/Tokyo", records_until=datetime(2022, 1, 1, 15, tzinfo=UTC))
    alter(plant, Event, 1, occurred_at=datetime(2020, 4, 10, 3, tzinfo=UTC), repair_hours=5.5)
    alter(plant, Position, 1, duty=0.07)
    assert table(story(visitor.open("/changes/position/1"))[1]) == {"Duty": ["100%", "7%"]}
    site = table(story(visitor.open("/changes/site/2"))[1])
    assert site["Records complete until"] == ["—", "1 Jan 2022"]
    changed = table(story(visitor.open("/changes/event/1?lang=fr"))[1])
    assert list(changed.values()) == [
        ["10 avr. 2020, 09:00", "10 avr. 2020, 12:00"],
        ["4,5", "5,5"],
    ]


def test_an_entry_is_told_by_what_it_did_and_found_by_person_and_channel(plant, visitor):
    report(plant)
    visitor.submit("/void/events/1", why="A test")
    voided, reported = log(visitor, "via=form")
    assert "Voided Failure of P1 on 10 Apr 2020" in voided.text
    assert "A test" in voided.text
    assert "Added Failure of P1 on 1 Mar 2022, 10:00" in reported.text
    assert "report a failure" not in reported.text
    assert [entry.text for entry in log(visitor, "person=tess")] == [reported.text]
    assert log(visitor, "person=%00&via=%00") == []


def test_an_import_is_one_entry_that_opens_to_paged_details(plant, visitor, tmp_path):
    file = tmp_path / "pumps.csv"
    rows = ["P1,pump,Acme", *(f"Q{number},pump," for number in range(60))]
    file.write_text("\n".join(["equipment,class,manufacturer", *rows]))
    import_file(
        plant, Actor("tester", "import"), "equipment", file, Mapping(), ImportOptions(update=True)
    )
    [entry] = log(visitor, "via=import")
    assert "pumps.csv" in entry.text
    assert "Equipment · 60 new records, 1 change" in entry.text
    first = visitor.open(entry.one("a", css="btn")["href"])
    last = visitor.open(first.one("a", rel="next")["href"]).all(css="step")
    assert (len(first.all(css="step")), len(last)) == (50, 11)
    assert table(last[-1]) == {"Manufacturer": ["—", "Acme"]}


def test_changes_to_accounts_are_for_administrators(plant, visitor, sign_in):
    engineer = sign_in("engineer", ["North"], "secret-agent")
    entry = log(visitor)[0]
    assert "Account secret-agent" in entry.text
    own_history = f"/changes/account/{engineer.account_id}"
    assert facts(story(visitor.open(own_history))[0])["Sites"] == "North"
    assert not any("Account" in each.text for each in log(engineer))
    assert engineer.open(entry.one("a", css="btn")["href"]).status == 404
    assert engineer.open(own_history).status == 403


def test_unknown_columns_and_tables_are_shown_by_their_names(plant, visitor):
    with plant.writing(TESTER) as journal:
        unknown = {
            "change_set_id": 1,
            "before": {"paint_colour": None},
            "after": {"paint_colour": 3},
        }
        journal.session.add(Change(id=901, record="equipment", record_id=1, **unknown))
        journal.session.add(Change(id=902, record="spare_part", record_id=1, **unknown))
    assert table(story(visitor.open("/changes/equipment/1"))[1]) == {"Paint colour": ["—", "3"]}
    assert "Spare part no. 1" in visitor.open("/changes/1?page=99").text


def test_long_histories_are_paged_with_a_fixed_number_of_queries(plant, visitor):
    counts = []
    for numbers in (range(2), range(2, 26)):
        for number in numbers:
            alter(plant, Event, report(plant, comment=str(number)), cost=1.0)
            for column in ("manufacturer", "serial"):
                alter(plant, Equipment, 1, **{column: str(number)})
        with counting_queries(plant) as statements:
            visitor.open("/changes?person=tess")
            page = visitor.open("/changes/equipment/1")
        counts.append(len(statements))
    assert counts[0] == counts[1]
    rest = story(visitor.open(page.one("a", rel="next")["href"]))
    assert (len(story(page)), len(rest)) == (50, 3)
    assert table(rest[-1]) == {"Serial number": ["24", "25"]}
