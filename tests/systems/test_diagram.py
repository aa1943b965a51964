"""A diagram is read back from its geometry alone, and must mean what the system does."""

import io
from itertools import pairwise
from xml.etree import ElementTree

import pypdfium2
import pytest
from hypothesis import given, settings

from rexdb.reports.documents.document import Document
from rexdb.reports.documents.drawing import draw
from rexdb.reports.documents.pages import as_pdf
from rexdb.reports.layout import Layout
from rexdb.reports.systems.diagram import block_diagram
from rexdb.reports.systems.diagram_geometry import ROOM, Geometry
from rexdb.reports.systems.diagram_outline import outline
from rexdb.reports.systems.diagram_spec import SHADES
from rexdb.stats.systems import Network, Standby, Vote
from tests.systems.plain_systems import systems, truth_table, works
from tests.systems.reading_diagrams import check_clear, reader, touches


def series(*members):
    return Vote(len(members), members)


def parallel(*members):
    return Vote(1, members)


def network(text):
    return Network(tuple(tuple(link.split(">")) for link in text.split()))


def names(count, start="b"):
    return tuple(f"{start}{n}" for n in range(count))


BRIDGE = network("in>a in>b a>c b>d a>e b>e e>c e>d c>out d>out")


def drawn(groups, top="top"):
    return Geometry().draw(outline(top, groups, {}))


def rows(chart, layer):
    found = [each for each in chart.spec()["layer"] if each["name"] == layer]
    return found[0]["data"]["values"] if found else []


def texts(chart, layer):
    return [row["text"] for row in rows(chart, layer)]


@settings(max_examples=40, deadline=None)
@given(systems())
def test_random_systems_are_drawn_clear_and_wired_as_they_work(system):
    top, groups, chances = system
    drawing = drawn(groups, top)
    check_clear(drawing)
    if any(shape.part.folded for shape in drawing.shapes):
        return
    leads_through = reader(drawing)
    # Failing the blocks one by one, and sparing those that matter, keeps to the telling states.
    up = set(chances)
    for block in sorted(chances, key=chances.get):
        left = up - {block}
        expected = works(top, groups, left)
        assert leads_through(lambda name, left=left: works(name, groups, left)) == expected
        up = left if expected else up


@pytest.mark.parametrize(
    "groups",
    [
        {"top": BRIDGE, "a": parallel("x", "y")},
        {"top": network("in>a in>b a>b b>a a>c b>d c>e e>a d>out e>out")},
        {"top": network("in>a a>g g>b b>a g>c c>g in>c b>out"), "g": Vote(2, ("x", "y", "z"))},
        {"top": parallel("s", "x"), "s": series(*names(7))},
    ],
    ids=["bridge", "cycles", "group-in-cycles", "wrapped"],
)
def test_a_drawing_has_its_systems_truth_table(groups):
    drawing = drawn(groups)
    check_clear(drawing)
    leads_through = reader(drawing)
    blocks = sorted({name for group in groups.values() for name in group.members} - {*groups})
    for up, expected in truth_table("top", groups, blocks).items():
        assert leads_through(up.__contains__) == expected, up


def test_the_bridge_is_the_textbooks():
    a, b, c, d, e = (
        shape.centre for shape in sorted(drawn({"top": BRIDGE}).shapes, key=lambda s: s.part.name)
    )
    assert a[0] == b[0] < e[0] < c[0] == d[0]
    assert a[1] == c[1] < e[1] < b[1] == d[1]
    check_clear(drawn({"top": BRIDGE, "e": parallel("x", "y")}))


def test_a_one_way_crossing_is_not_drawn_as_a_bridge():
    groups = {"top": network("in>a in>b a>c b>d a>e e>d c>out d>out")}
    leads_through = reader(drawn(groups))
    assert leads_through({"a", "e", "d"}.__contains__)
    assert not leads_through({"b", "e", "c"}.__contains__)


def test_only_the_spares_of_a_standby_are_dashed():
    groups = {"top": Standby(("duty", "spare"), 0.98)}
    drawing = drawn(groups)
    check_clear(drawing)
    dashed = {
        shape.part.name: {w.dashed for w in drawing.wires for p in w.points if touches(shape, p)}
        for shape in drawing.shapes
    }
    assert dashed == {"duty": {False}, "spare": {True}, "top": {False}}
    assert texts(block_diagram("top", groups, {}), "small") == ["98%"]


def test_a_long_series_wraps():
    drawing = drawn({"top": series(*names(20))})
    assert len(drawing.shapes) == 20
    assert drawing.width <= ROOM + 20


def test_sixty_like_blocks_fold_and_the_most_important_stays():
    importance = dict.fromkeys(names(60), 0.02) | {"b30": 0.6}
    chart = block_diagram("top", {"top": Vote(50, names(60))}, {"top": "Fans"}, importance)
    shown = [text for text in texts(chart, "title") if text not in ("in", "out")]
    assert shown == ["b0", "b1", "b2", "b3", "… 52 more", "b30", "b57", "b58", "b59"]
    assert "50/60" in texts(chart, "small")
    assert {"60%", "max. 2%"} <= {*texts(chart, "figure")}
    assert "one box in: Fans. Blocks with a box of their own: 8 of 60." in chart.caption


def test_shared_groups_do_not_multiply_over_fifty_levels():
    groups = {
        f"g{n}": (series if n % 2 else parallel)(f"g{n + 1}", f"g{n + 1}", *names(40, f"b{n}-"))
        for n in range(49)
    }
    chart = block_diagram("g0", groups, {}, {"b48-0": 0.9})
    assert len(rows(chart, "box")) < 130
    assert chart.spec()["height"] < 1400
    assert "of 1,961." in chart.caption
    assert "blocks in common" in chart.caption
    assert "max. 90%" in texts(chart, "figure")


def test_the_caption_names_what_a_network_leaves_out():
    chain = pairwise(("in", *names(100), "out"))
    groups = {"top": network("in>a a>pipe pipe>out a>stub"), "pipe": Network(tuple(chain))}
    caption = block_diagram("top", groups, {}).caption
    assert "Groups drawn as one box: pipe." in caption
    assert "on no path through a network: stub." in caption


def test_a_shared_block_is_marked_at_each_place():
    groups = {"top": parallel("x", "y"), "x": series("a", "power"), "y": series("b", "power")}
    marks = rows(block_diagram("top", groups, {}), "small")
    assert [(row["text"], row["tooltip"][:5]) for row in marks] == [("=1", "power")] * 2


def test_blocks_are_coloured_by_importance_and_neutral_without():
    groups = {"top": series(*"abcdefg")}
    shares = dict(zip("abcdefg", [0, 0.03, 0.1, 0.3, 1, None, float("nan")], strict=True))
    chart, plain = block_diagram("top", groups, {}, shares), block_diagram("top", groups, {})
    (neutral,) = {row["fill"] for row in rows(plain, "box")}
    scale = [fill for fill, _ in SHADES]
    assert [row["fill"] for row in rows(chart, "box")] == [*scale, neutral, neutral, *scale]
    assert texts(chart, "figure") == ["0%", "3%", "10%", "30%", "100%"]
    assert texts(plain, "figure") == []


def test_the_shades_darken_in_grey_and_their_text_can_be_read():
    def light(colour):  # WCAG's relative luminance, plus its allowance for flare
        parts = [value / 255 for value in bytes.fromhex(colour[1:])]
        r, g, b = (v / 12.92 if v <= 0.04045 else ((v + 0.055) / 1.055) ** 2.4 for v in parts)
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05

    assert all(light(a) / light(b) > 1.2 for (a, _), (b, _) in pairwise(SHADES))
    assert all(max(map(light, pair)) / min(map(light, pair)) >= 4.5 for pair in SHADES)


def test_labels_stay_text_and_long_ones_keep_their_end():
    labels = {"a": "<b>'+datum.x\x07", "b": "Main cooling water circulation pump P-101A"}
    svg = draw(block_diagram("top", {"top": series("a", "b")}, labels), "c")
    written = [each.text for each in ElementTree.fromstring(svg).iterfind(".//{*}text")]
    assert "<b>'+datum.x\ufffd" in written
    assert any(text.endswith("pump P-101A") and text[0] == "…" for text in written)


def test_a_pdf_keeps_a_small_diagram_small_and_a_wide_one_on_the_page():
    wide = Network(tuple(pairwise(("in", *names(8, "wide"), "out"))))
    charts = [block_diagram("tiny", {}, {}), block_diagram("top", {"top": wide}, {})]
    pdf = as_pdf(Document("Report", "", [Layout("", "", charts=charts)]))
    page = pypdfium2.PdfDocument(io.BytesIO(pdf))[0]
    text = page.get_textpage()

    def first_letter(word):
        return text.get_charbox(text.search(word).get_next()[0])

    _, bottom, _, top = first_letter("tiny")
    assert top - bottom < 9
    assert first_letter("wide7")[2] < page.get_width() - 50
