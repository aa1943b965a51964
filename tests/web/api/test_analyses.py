import json

import click
import pytest

from rexdb.cli import rexdb
from rexdb.web.api.analyses import ANALYSES
from rexdb.web.api.values import Choice, Pairs, Several
from tests.support import EXAMPLES, save

on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])

# They take a source, and write a document instead of JSON.
NOT_ANALYSES = {"report", "handbook"}
# What belongs to a terminal or to a file's bytes. Life data holds no dates.
NOT_ARGUMENTS = {"json", "output", "language", "encoding", "sheet", "dates"}

LIVES = "time,status,maker,mode\n" + "".join(
    f"{time},{'S' if n % 4 == 3 else 'F'},{'AB'[n % 2]},{'xy'[n % 3 == 0]}\n"
    for n, time in enumerate([12.5, 40, 31, 95, 55, 71, 18, 120, 64, 88, 23, 101, 47, 150, 9.125])
)
PUMPS = {"class": "pump", "until": "2022-01-01", "unit": "days"}


def analysis_commands(group=rexdb, path=()):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        words = (*path, name)
        flags = {flag for option in command.params for flag in option.opts}
        if isinstance(command, click.Group):
            yield from analysis_commands(command, words)
        elif name not in NOT_ANALYSES and (
            {"--repairs", "--json"} <= flags or words[0] in ("test", "system")
        ):
            yield " ".join(words), command


def test_every_analysis_command_has_a_route():
    assert set(dict(analysis_commands())) == set(ANALYSES)


@pytest.mark.parametrize("name", ANALYSES)
def test_every_option_is_an_argument_with_the_same_choices(name):
    options = {
        max(option.opts, key=len).lstrip("-").replace("-", "_"): option
        for option in dict(analysis_commands())[name].params
        if isinstance(option, click.Option)
    }
    arguments = {value.data_key or key: value for key, value in ANALYSES[name].body.items()}
    assert set(arguments) - {"data", "data_name"} == set(options) - NOT_ARGUMENTS
    for key in set(options) - NOT_ARGUMENTS:
        option, argument = options[key], arguments[key]
        assert argument.required == option.required, key
        if option.multiple and option.callback is None:
            assert isinstance(argument, Several | Pairs), key
        if isinstance(option.type, click.Choice):
            each = argument.each if isinstance(argument, Several) else argument
            assert isinstance(each, Choice), key
            assert set(each.choices) == set(option.type.choices), key


def printed(run, *words):
    return json.loads(run(*words, "--json").stdout)


def assert_same(answer, expected):
    assert json.dumps(answer) == json.dumps(expected)  # in the same order too


@pytest.mark.parametrize(
    ("words", "arguments"),
    [
        (
            "lives --site North --where fluid=G --mode ELP,VIB --from 2020-02-01",
            {
                "site": "North",
                "where": {"fluid": "G"},
                "mode": ["ELP", "VIB"],
                "from": "2020-02-01",
            },
        ),
        ("estimate --by site --repairs renew", {"by": "site", "repairs": "renew"}),
        (
            "fit --dist weibull --at 100 --b-life 5 --part seal --one-sided lower",
            {"dist": "Weibull", "at": [100], "b_life": [5], "part": "seal", "one_sided": "lower"},
        ),
        ("compare --by site --as-found", {"by": "site", "as_found": True}),
        (
            "regress --on site --reference site=South",
            {"on": ["site"], "reference": {"site": "South"}},
        ),
    ],
)
def test_a_population_gives_the_command_s_json(connect, plant, run, words, arguments):
    command, *flags = words.split()
    source = ["--class", "pump", "--until", "2022-01-01", "--unit", "days"]
    answer = connect("viewer", read_only=True).post(f"/{command}", PUMPS | arguments, 200)
    assert answer["failures"] >= 2
    assert_same(answer, printed(run, command, *source, *flags))


@on_sqlite
def test_life_data_as_text_or_as_rows_gives_the_command_s_json(api, run, tmp_path):
    (tmp_path / "lives.csv").write_text(LIVES)
    headings, *lines = (line.split(",") for line in LIVES.splitlines())
    rows = [dict(zip(headings, [float(time), *rest], strict=True)) for time, *rest in lines]
    for words, arguments in [
        ("lives --skip maker=B", {"skip": {"maker": "B"}}),
        (
            "estimate --method life-table --edges 0,50,200",
            {"method": "life-table", "edges": [0, 50, 200]},
        ),
        ("estimate --method ranks --position mean", {"method": "ranks", "position": "mean"}),
        ("fit --mode x --value status:S=F", {"mode": "x", "value": {"status": {"S": "F"}}}),
        (
            "fit --dist lognormal --by mode --survived 10",
            {"dist": ["lognormal"], "by": "mode", "survived": 10},
        ),
        ("compare --by maker --from-age 10", {"by": "maker", "from_age": 10}),
        ("regress --on maker --dist lognormal", {"on": "maker", "dist": "lognormal"}),
    ]:
        command, *flags = words.split()
        expected = printed(run, command, "lives.csv", *flags)
        for data in (LIVES, rows):
            sent = {"data": data, "data_name": "lives.csv", **arguments}
            assert_same(api.post(f"/{command}", sent, 200), expected)


@on_sqlite
def test_rows_keep_their_values(api):
    rows = [{"time": 1.234, "status": True, "lot": "a;b,\n“c”"}, {"time": 2e-7, "lot": "=1"}]
    rows.append({"time": 3, "status": False, "lot": 7})
    found = api.post("/lives", {"data": rows}, 200)["rows"]
    assert [(row["time"], row["status"], row["lot"]) for row in found] == [
        (1.234, "failure", "a;b, “c”"),
        (2e-7, "failure", "=1"),
        (3, "suspension", "7"),
    ]
    fit = api.post("/fit", {"data": [{"time": 10}, {"time": 30}], "dist": "exponential"}, 200)
    assert fit["fits"][0]["parameters"]["rate"]["value"] == pytest.approx(2 / 40)


@on_sqlite
def test_no_law_that_fits_is_an_answer_with_its_reasons(api):
    answer = api.post("/fit", {"data": "time\n5+\n", "dist": "weibull"}, 200)
    assert (answer["fits"], [law["distribution"] for law in answer["refused"]]) == ([], ["weibull"])


@on_sqlite
def test_a_path_is_never_opened(api):
    path = str(EXAMPLES / "ten-failures.csv")
    assert api.post("/lives", {"data": path}, 422)["field"] == "data"
    assert api.post("/lives", {"file": path}, 422)["field"] == "file"
    assert api.post("/lives", {"data_name": path}, 422)["field"] == "class"


def test_a_refusal_names_the_argument(api, plant):
    save(plant, "equipment", "equipment,class\nM1,motor")
    data, many = {"data": LIVES}, ",".join(map(str, range(1500)))
    for path, sent, field in [
        ("/fit", PUMPS | {"dist": ["cauchy"]}, "dist"),
        ("/fit", PUMPS | {"method": "guess"}, "method"),
        ("/fit", PUMPS | {"b_life": [100]}, "b_life"),
        ("/fit", PUMPS | {"from_age": -1}, "from_age"),
        ("/fit", PUMPS | {"confidence": float("nan")}, "confidence"),
        ("/fit", PUMPS | {"mode": []}, "mode"),
        ("/fit", PUMPS | {"by": ""}, "by"),
        ("/fit", PUMPS | {"by": "colour", "where": {"fluid": "G"}}, "by"),
        ("/fit", PUMPS | {"by": "site", "where": {"colour": "G"}}, "where"),
        ("/fit", PUMPS | {"where": {"fluid": "?"}}, "where"),
        ("/fit", PUMPS | {"where": {"position": "?"}}, "where"),
        ("/fit", PUMPS | {"until": "9999-12-31"}, "until"),
        ("/fit", PUMPS | {"clock": "sundial"}, "clock"),
        ("/fit", PUMPS | {"map": {"time": "t"}}, "map"),
        ("/fit", PUMPS | data, "class"),
        ("/fit", {"class": "motor", "where": {"power": many}}, "where"),
        ("/estimate", data | {"edges": [0, 1]}, "edges"),
        ("/estimate", data | {"method": "life-table", "edges": [1, 2, 1.7e308]}, "edges"),
        ("/estimate", {"data": [{"time": 2e-320}], "method": "life-table"}, "data.0.time"),
        ("/lives", {"data": [{"time": 1e300, "count": 10**9}]}, "data.0.time"),
        ("/compare", data, "by"),
        ("/regress", data | {"on": ["colour"]}, "on"),
        ("/regress", data | {"on": ["maker"], "reference": {"maker": "Z"}}, "reference"),
        ("/lives", {"data": [{"time": 1}, {"time": -1}]}, "data.1.time"),
        ("/lives", {"data": [{"time": 1}, {"time": None}]}, "data.1"),
        ("/lives", {"data": [{"time": [1]}]}, "data.0.time"),
        ("/lives", {"data": "time\n1\n-1\n"}, "data.line 3.time"),
    ]:
        assert api.post(path, sent, 422)["field"] == field, sent
