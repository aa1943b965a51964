"""Files of degradation readings."""

import pytest

from rexdb.errors import Refusal
from rexdb.exchange.mapping import Mapping
from rexdb.studies.testing.data_file import DataFile
from rexdb.studies.testing.paths import read_paths


def read(text, **more):
    return read_paths(DataFile(text.encode(), "paths.csv", **more))


def test_a_file_is_read_as_people_save_it():
    text = "Essai 4\nUnité;Temps (h);Usure (mm);lot\na1;0;-0,5;x\nA1 ;10;1,5;x\nB;0;2;y\n"
    paths = read(text, where=[("lot", "X")])
    assert paths.rows == [("a1", 0, -0.5), ("a1", 10, 1.5)]
    assert paths.measure == "Usure (mm)"
    assert read("time,value\n1,2\n").rows == [("1", 1, 2)]
    mapping = Mapping(columns={"equipment": "n", "time": "t", "value": "v"})
    assert read("n,t,v\nA,1,2\n", mapping=mapping).rows == [("A", 1, 2)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("pad,time,value\nA,1,2\n", "no column for equipment"),
        ("equipment,time,value\nA,1,\n", "empty"),
        ("equipment,time,value\nA,1,2\n,2,3\n", "empty"),
        ("equipment,time,value\nA,-1,2\n", "negative"),
        ("equipment,time,value\nA,1,worn\n", "not a number"),
        ("equipment,time,value\nA,1,2\nTotal,1,2\n", "sums up"),
        ("equipment,time,value\n", "no readings"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(text, cause):
    with pytest.raises(Refusal, match=cause):
        read(text)
