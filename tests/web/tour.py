"""A plant whose every text is markup, and a walk through every kind of page that shows it."""

import json
from datetime import UTC, datetime, timedelta
from functools import partial
from io import BytesIO
from urllib.parse import parse_qsl, urlencode, urljoin, urlsplit

from PIL import Image

from rexdb.records.accounts import api_tokens
from rexdb.records.accounts.operations import add_account, invite, set_disabled
from rexdb.records.catalogue_file import load_catalogue
from rexdb.records.operations import corrections, save_one
from rexdb.records.operations.photos import add_photos, read_picture
from rexdb.records.roles import Actor
from tests.web.imports.steps import leave_imports
from tests.web.visitor import Page

# It would break out of a quoted attribute, a script or a text area, or run as a template.
MARKUP = "\"' x-broke=1></script></textarea><x-broke>{{7*191}}&amp;"
# These answer with a file, a redirect or a line of JSON.
NOT_PAGES = {
    *("imports.static", "imports.check", "imports.rejected"),
    *("static", "bootstrap.static", "studies.static", "studies.chart_library", "health.healthz"),
    *("events.export", "labels.pdf", "studies.lives", "photos.show", "photos.thumbnail"),
    *("studies.document", "studies.size"),
    *("saved.lives", "saved.document", "saved.report"),
    *("exports.download", "exports.blank"),
    *("reports.study", "reports.item", "condition.report"),
    *("campaigns.static", "campaigns.report", "campaigns.document"),
    *("systems.static", "systems.report", "systems.document", "systems.file"),
    "systems.what_if_report",
    *("testing.static", "testing.document", "testing.report"),
    *("home.static", "home.handbook", "scan.equipment", "scan.position", "api.openapi"),
}
# Each of these forms links to itself in dozens of shapes. One of each kind of block is enough.
_SHAPED = {"systems.block", "systems.group", "systems.what_if"}


def marked(name):
    return name + MARKUP


def _entry(name, **more):
    labels = {"en": marked(name), "fr": marked(f"le {name}"), **more}
    return "{" + ", ".join(f"{key} = {json.dumps(text)}" for key, text in labels.items()) + "}"


def _catalogue():
    def key(name):
        return json.dumps(marked(name))

    owner = f"class.{key('class')}"
    lists = [f"{owner}.modes", f"{owner}.parts", f"{owner}.attributes.kind.codes"]
    lists += ["meters", "mechanisms", "causes", "detections"]
    return "\n".join(
        [
            f"[{owner}]\nlabel = {_entry('class')}",
            f"[{owner}.attributes.kind]\nkind = 'code'\nlabel = {_entry('kind')}",
            f"[{owner}.attributes.remark]\nkind = 'text'\nlabel = {_entry('remark')}",
            f"[{owner}.attributes.size]\nkind = 'number'\nlabel = {_entry('size')}",
            f"unit = {key('u')}",
            f"[{owner}.indicators.{key('indicator')}]\nlabel = {_entry('indicator')}",
            f"unit = {key('u')}\nthreshold = 7.1",
            *(f"[{name}]\n{key('code')} = {_entry('label')}" for name in lists),
        ]
    )


def load_marked_plant(database):
    """Gives the path of an unused one-time link."""
    start, code = datetime.now(UTC) - timedelta(days=900), marked("code")
    place = {"site": marked("site"), "position": marked("tag")}
    with database.writing(Actor(marked("boss"), "command"), marked("summary")) as journal:
        load_catalogue(journal, _catalogue().encode())
        save_one(journal, "sites", {"site": place["site"], "timezone": "Europe/Paris"})
        save_one(journal, "positions", place | {"description": marked("description")})
        for name in ("item", "spare"):
            sheet = {key: marked(key) for key in ("manufacturer", "model", "serial", "remark")}
            item = {"equipment": marked(name), "class": marked("class"), "kind": code, "size": 3.5}
            save_one(journal, "equipment", item | sheet)
        item = {"equipment": marked("item")}
        save_one(journal, "installations", item | place | {"start": start})
        save_one(journal, "readings", item | {"meter": code, "date": start, "value": 0.0})
        for day, value in ((630, 2.0), (700, 3.1), (760, 3.9), (850, 5.2)):
            taken = {"date": start + timedelta(days=day), "value": value, "comment": marked("seen")}
            save_one(journal, "measurements", item | taken | {"indicator": marked("indicator")})
        author = add_account(journal, marked("tech"), "technician", full_name=marked("Name"))
        token = invite(journal, author)
        api_tokens.make(journal, author, marked("token"), days=30)
        set_disabled(journal, add_account(journal, marked("gone"), "viewer"), True)

    with database.writing(Actor(marked("tech"), "form", "technician", author)) as journal:
        coded = dict.fromkeys(("mode", "part", "mechanism", "cause", "detection"), code)
        for day in (100, 100.01, 350, 500, 620, 880):
            report = item | coded | {"kind": "failure", "date": start + timedelta(days=day)}
            report |= {"ref": marked(f"order {day}"), "comment": marked("comment")}
            work = {"awaiting_repair": True} if day == 880 else {"replaced": code}
            event = save_one(journal, "events", report | work)
            if day == 350:
                corrections.void(journal, "events", event)
        corrections.correct(journal, "events", event, None, report | {"comment": marked("later")})
        Image.new("RGB", (40, 30), "teal").save(photo := BytesIO(), "PNG")
        add_photos(journal, event, [read_picture(marked("photo"), photo.getvalue())])
    return f"/sign-in/{token}"


def _send(client, url, **typed):
    return client.post(url, data=Page(client.get(url)).values | typed).location


def _leave_campaign(client):
    send = partial(_send, client)
    texts = {name: marked(name) for name in ("campaign", "objective", "conditions")}
    campaign = send("/campaigns/new?kind=life", **texts, **{"class": marked("class")})
    send(f"{campaign}/add/test-units", unit=marked("waiting"), comment=marked("comment"))
    failure = {"outcome": "failure", "time": "900", "mode": marked("mode")}
    send(f"{campaign}/add/test-results", unit=marked("unit"), **failure)
    return [f"{campaign}/field?running=2000&clock=calendar", f"{campaign}/reopen"]


def _leave_saved_study(client):
    url = "/saved/new?" + urlencode({"class": marked("class"), "question": "rates", "by": "kind"})
    typed = {"name": marked("study"), "remark": marked("remark")}
    saved = _send(client, url, **typed)
    return [saved, f"{saved}/restore"]


def _leave_system(client):
    send = partial(_send, client)
    system = send("/systems/new", name=marked("system"), mission="100").removesuffix("/edit")
    send(f"{system}/block?kind=rate", name=marked("block"), rate="0.001", count="2", k="1")
    spare = urlencode({"of": marked("block") + " 1", "change": "spare", "how": "cold", "try": 1})
    return [system, f"{system}/what-if?{spare}", f"{system}/restore"]


def walk(app, client, stranger, link):
    """Follow links from the home page. Gives each page found, with its endpoint, by URL.

    A few of each kind are enough: a kind is an endpoint with the names of its arguments.
    """
    adapter = app.url_map.bind("localhost")
    study = "/study?" + urlencode({"class": marked("class"), "by": "kind", "repairs": "renew"})
    searches = [f"{path}?{urlencode({'q': MARKUP})}" for path in ("/equipment", "/report")]
    waiting, pages, visits = ["/", "/equipment", "/quality/open-report", study, *searches], {}, {}
    waiting += leave_imports(client, marked)
    waiting += _leave_saved_study(client)
    waiting += _leave_campaign(client)
    waiting += _leave_system(client)
    while waiting:
        url = waiting.pop(0)
        parts = urlsplit(url)
        endpoint, arguments = adapter.match(parts.path)
        words = sorted(value for value in arguments.values() if isinstance(value, str))
        kind = (endpoint, *words, *sorted(name for name, _value in parse_qsl(parts.query)))
        enough = 8
        if endpoint in _SHAPED:
            asked = dict(parse_qsl(parts.query))
            kind, enough = (endpoint, asked.get("kind"), "of" in asked, "try" in asked), 1
        seen = visits.setdefault(kind, [])
        if endpoint in NOT_PAGES or url in seen or len(seen) >= enough:
            continue
        visits[kind].append(url)
        page = Page(client.get(url, follow_redirects=True))
        assert page.status == 200, url
        pages[page.url.rstrip("?")] = adapter.match(page.path)[0], page
        links = [urljoin(url, anchor["href"]).partition("#")[0] for anchor in page.all("a")]
        waiting += [link for link in links if link.startswith("/") and "lang=" not in link]
    outside = {"/sign-in": "accounts.sign_in", link: "accounts.follow_link"}
    return pages | {url: (endpoint, stranger.open(url)) for url, endpoint in outside.items()}


def page_endpoints(app):
    readable = {rule.endpoint for rule in app.url_map.iter_rules() if "GET" in rule.methods}
    return {endpoint for endpoint in readable - NOT_PAGES if not endpoint.startswith("api.")}
