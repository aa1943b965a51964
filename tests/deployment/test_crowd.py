"""Twenty people report while an import and a study run."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import date, timedelta

from rexdb.exchange.importing import ImportOptions, import_file
from rexdb.exchange.mapping import Mapping
from rexdb.records.models import Event
from tests.deployment import crowd
from tests.deployment.servers import started
from tests.records.stored import column
from tests.support import TESTER

ROWS = 1500


def test_no_report_is_refused_lost_or_doubled(plant, location, tmp_path):
    rows = "".join(f"R{n},P1,inspection,2021-04-01\n" for n in range(ROWS))
    data = f"ref,equipment,kind,date\n{rows}".encode()
    days = (date(2022, 1, 1) + timedelta(days=10 * n) for n in range(2 * crowd.REPORTERS))
    sent = {}

    with (
        started(tmp_path / "server", REXDB_DB=location) as server,
        ThreadPoolExecutor(crowd.REPORTERS) as pool,
    ):
        reader, *people = crowd.gather(plant, server, crowd.REPORTERS + 1)

        def all_report(progress):
            if progress.stage in ("reading", "waiting") or progress.stage in sent:
                return
            forms = [crowd.filled_form(person, 6, next(days)) for person in people]
            sending = [
                pool.submit(crowd.send, person, *form)
                for person, form in zip(people, forms, strict=True)
            ]
            sent[progress.stage] = sending
            assert reader.open("/study?class=pump").all(css="headline")
            if progress.stage == "checking":  # which needs no lock, so nobody waits
                assert not wait(sending, 100).not_done
            else:
                assert not any(each.done() for each in sending)

        result = import_file(
            plant, TESTER, "events", data, Mapping(), ImportOptions(), watch=all_report
        )
        answers = [each.result() for sending in sent.values() for each in sending]

    assert [answer.status for answer in answers] == [303] * 2 * crowd.REPORTERS
    assert crowd.stored_reports(plant) == Counter({answer.comment for answer in answers})
    assert len(column(plant, Event.id, Event.created_in == result.change_set)) == ROWS
    assert "Traceback" not in server.errors
