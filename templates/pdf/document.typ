// A report. rexdb/reports/documents/pages.py provides the blocks.
#import "style.typ": *
#import "tables.typ": fitted-table

#let data = json(bytes(sys.inputs.data))
#let margin = 18mm
#let room = 210mm - 2 * margin
#let shortened(string, most) = {
  let letters = string.replace("\n", " ").clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { letters.join() }
}

#set document(title: data.title)
#set text(
  font: ("Liberation Sans", "Arial", "Helvetica", "DejaVu Sans"),
  size: 10pt,
  fill: rgb("#1c2530"),
  lang: sys.inputs.language,
  overhang: false,
)
#set par(spacing: 9pt)
#set page(
  paper: "a4",
  margin: (x: margin, y: 20mm),
  header: context if counter(page).get().first() > 1 {
    set text(size: 8pt, fill: muted)
    grid(columns: (1fr, auto), gutter: 8pt, shortened(data.title, 55), data.warning)
  },
  footer: context {
    set text(size: 8pt, fill: muted)
    data.imprint + h(1fr) + counter(page).display("1 / 1", both: true)
  },
)
#show heading: set text(fill: accent, size: 10.5pt)
#show heading.where(level: 2): set text(size: 11.5pt)
#show heading.where(level: 1): it => block(
  width: 100%, above: 20pt, below: 10pt, sticky: true,
  stroke: (bottom: 0.8pt + accent), inset: (bottom: 5pt),
  text(size: 14pt, it.body),
)

#let barred(colour, body, ..style) = block(
  width: 100%, stroke: (left: 2pt + colour), inset: (x: 8pt, y: 5pt), spacing: 7pt, ..style, body,
)
#let warning(string) = barred(
  rgb("#b36b00"), text(size: 9pt, words(string)), fill: rgb("#fff4e0"), breakable: string.len() > 900,
)

#let figures(pairs) = block(width: 100%, fill: rgb("#f1f5f6"), inset: 8pt, breakable: false, grid(
  columns: (1fr,) * (if pairs.len() in (5, 6) { 3 } else { calc.min(pairs.len(), 4) }),
  gutter: 9pt,
  ..pairs.map(((name, value)) => {
    text(size: 8.5pt, fill: muted, words(name, longest: 20))
    linebreak()
    strong(words(value, longest: 20))
  }),
))

#let facts(pairs) = grid(
  columns: (1fr, 2.4fr), column-gutter: 10pt, row-gutter: 7pt,
  ..pairs.map(((name, value)) => (text(fill: muted, words(name, longest: 22)), words(value))).flatten(),
)

#let chart(data) = block(above: 14pt, breakable: false, {
  titled(data.title)
  let picture = image.with(bytes(data.svg), format: "svg", alt: data.title)
  context {
    let natural = measure(picture())
    // A chart with a width of its own keeps the others' size of text, if the page has room.
    let share = if data.width == none { 0.88 } else { calc.min(1, 0.88 * data.width) }
    let scale = calc.min(share * room / natural.width, 200mm / natural.height)
    picture(width: natural.width * scale)
  }
  remark(data.caption)
})

#block(below: 10pt, text(size: 20pt, weight: "bold", words(data.title, longest: 24)))
#block(text(size: 12pt, words(data.subtitle)))
#if data.warning != "" { warning(data.warning) }

#for (at, each) in data.blocks.enumerate() {
  // An answer stays with the start of its evidence.
  let next = data.blocks.at(at + 1, default: (kind: "heading"))
  let leads = next.kind in ("figures", "chart")
  if each.kind == "heading" { heading(level: each.level, words(each.text)) }
  else if each.kind == "conclusion" {
    let body = strong(words(each.title)) + linebreak() + text(size: 10.5pt, words(each.text))
    barred(accent, body, inset: (x: 8pt, y: 2pt), spacing: 11pt)
  }
  else if each.kind == "headline" { block(sticky: leads, text(size: 11pt, words(each.text))) }
  else if each.kind == "figures" { figures(each.pairs) }
  else if each.kind == "facts" { facts(each.pairs) }
  else if each.kind == "warning" { warning(each.text) }
  else if each.kind == "remark" { remark(each.text) }
  else if each.kind == "chart" { chart(each) }
  else if each.kind == "table" { fitted-table(each, room) }
  else { par(words(each.text)) }
}
