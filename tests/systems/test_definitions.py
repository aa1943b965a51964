"""Reading a system's file: each fault gets a sentence that says where it lies."""

import re
from datetime import date

import pytest

from rexdb.errors import Refusal
from rexdb.studies.systems import SystemOptions, check_work, parse_definition, read_definition

ONE = 'top = "a"\nname = "Château"\nblocks.a = { rate = 0.5 }\n'
THREE = 'top = "all"\n' + "".join(f"blocks.{name}.rate = 1\n" for name in "abc")


def refusal(text):
    with pytest.raises(Refusal) as refused:
        SystemOptions().run(parse_definition(text))
    return str(refused.value)


@pytest.mark.parametrize(
    ("block", "says"),
    [
        ("3", "must be a table"),
        ("{}", "Give a reliability"),
        ("{ relability = 0.9 }", "Did you mean “reliability”"),
        ("{ reliability = 90 }", "between 0 and 1"),
        ("{ reliability = true }", "must be a number"),
        ('{ reliability = "0.9" }', "without quotes"),
        ("{ reliability = 0.9, age = 3 }", "“age” is not a key here"),
        ("{ reliability = 0.9, rate = 1 }", "not both"),
        ("{ rate = nan }", "finite"),
        ("{ rate = -inf }", "finite"),
        ("{ rate = 1" + "0" * 400 + " }", "finite"),
        ("{ rate = 1e-200 }", "too near zero"),
        ("{ rate = 0 }", "above 0"),
        ("{ rate = 1, age = -1 }", "0 or more"),
        ("{ rate = 1, duty = 0.5 }", "converts running hours"),
        ('{ rate = 1, clock = "days" }', 'unit = "days"'),
        ('{ rate = 1, clock = "starts", unit = "days" }', "calendar time only"),
        ('{ rate = 1, label = "a\\u0000" }', "on one line"),
        ('{ distribution = "weibul", shape = 1, scale = 1 }', "Did you mean “weibull”"),
        ('{ distribution = "weibull", shape = 1 }', "shape, scale"),
        ('{ distribution = "weibull", shape = 1, scale = 1, mu = 1 }', "“mu” is not a key"),
        ('{ distribution = "weibull", shape = 9, scale = 1, age = 1e4 }', "reached its age"),
        ('{ shape = 2, population = { class = "pump" } }', "not both"),
        ("{ population = {} }", "needs a class"),
        ('{ population = { class = "pump", untill = 2020-01-01 } }', "Did you mean “until”"),
        ('{ population = { class = "pump", until = 2020 } }', "must be a date"),
        ('{ population = { class = "pump", where = { fluid = [] } } }', "a name and a value"),
        ('{ population = { class = "pump" } }', "no database"),
        ("{ study = true }", "number or the name"),
        ('{ position = "P", age = 1 }', "“age” is not a key"),
    ],
)
def test_a_bad_block_is_named(block, says):
    text = refusal(f'top = "a"\nblocks.a = {block}')
    assert text.startswith("Block “a”: ")
    assert says in text


@pytest.mark.parametrize(
    ("group", "says"),
    [
        ('series = ["a", "z"]', "named “z”"),
        ('series = ["a", "all"]', "all → all"),
        ("series = []", "no member"),
        ('series = "a"', "list of names"),
        ('series = ["a"], parallel = ["b"]', "exactly one"),
        ('series = ["a"], switch = 1', "“switch” is not a key"),
        ('paralel = ["a"]', "Did you mean “parallel”"),
        ('k = 3, of = ["a", "b"]', "k is 3"),
        ('k = 1.5, of = ["a", "b"]', "whole number"),
        ('of = ["a", "b"]', "whole number"),
        ('standby = ["a", "b"], switch = 2', "between 0 and 1"),
        ('standby = ["a", "a"]', "“a” cannot wait"),
        ('links = [["in", "a"], ["b", "out"]]', "only: in, a"),
        ('links = [["in", "out"]]', "straight"),
        ('links = [["in", "a"], ["out", "a"]]', "out → a"),
        ('links = ["in", "a", "out"]', "list of pairs"),
    ],
)
def test_a_bad_group_is_named(group, says):
    text = refusal(f"{THREE}groups.all = {{ {group} }}")
    assert text.startswith("Group “all”: ")
    assert says in text


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("", "no block"),
        ("blocks.a.rate = 1", "top = "),
        (THREE, "named “all”"),
        (ONE + "groups.a.series = ['a']", "both a block and a group"),
        (ONE + "blocks.in.rate = 1", "Block “in”.*ends of a network"),
        (ONE + 'blocks."b\\u0000".rate = 1', "cannot be a name"),
        (ONE + "mision = 3", "Did you mean “mission”"),
        (ONE + "blocks.b = { rate = 0,5 }\n", "TOML.*line 4"),
        (ONE + "x = [", "TOML.*line 4"),
        pytest.param("x = " + "[" * 5000, "TOML", id="nested"),
        (ONE.encode("cp1252"), "Line 2 is not UTF-8"),
        pytest.param("#" * 1_100_000, "1 MB", id="large"),
    ],
)
def test_a_bad_file_is_explained(text, says):
    assert re.search(says, refusal(text))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_a_file_is_read_however_it_was_saved(encoding, ending):
    read = parse_definition(ONE.replace("\n", ending).encode(encoding))
    assert (read.name, read.blocks["a"].parameters) == ("Château", {"rate": 0.5})


def test_a_name_may_hold_a_joiner():
    name = "\N{MAN}\N{ZERO WIDTH JOINER}\N{WRENCH}"
    assert parse_definition(ONE.replace("Château", name)).name == name


def test_json_writes_dates_as_text():
    population = {"class": "pump", "until": "2021-12-31", "where": {"power": [7.5, "10..20"]}}
    read = read_definition({"top": "a", "blocks": {"a": {"population": population}}})
    found = read.blocks["a"].population
    assert found.until == date(2021, 12, 31)
    assert found.where == (("power", "7.5"), ("power", "10..20"))


def test_sizes_are_limited():
    def of(count, kind):
        blocks = {f"b{n}": {"rate": 1} for n in range(count)}
        groups = {"all": {kind: list(blocks)}}
        return read_definition({"top": "all", "blocks": blocks, "groups": groups})

    with pytest.raises(Refusal, match="2000 blocks"):
        of(2001, "series")
    with pytest.raises(Refusal, match=r"“all”.*50 blocks"):
        of(51, "standby")
    check_work(of(500, "series"))
    with pytest.raises(Refusal, match="The server takes 500"):
        check_work(of(501, "series"))
