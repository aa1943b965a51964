"""A draft with one more item like one of its blocks."""

from sqlalchemy.orm import Session

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records.catalogue import Catalogue
from rexdb.studies.population import CALENDAR
from rexdb.studies.systems import drafts
from rexdb.studies.systems.drafts import Draft, Part
from rexdb.studies.systems.positions import installed_at
from rexdb.text import key


def with_spare(
    session: Session, draft: Draft, name: str, how: str, switch: float | None = None
) -> Draft:
    """`how` is "parallel", "vote" or "cold". The spare is new, whatever the block's age.

    A block that waits in a standby group already gets its cold spare at the end of that group.
    """
    spare = drafts.free_name(draft, _("Spare for %(name)s", name=name))
    block = _new_like(session, draft, draft["blocks"][name])
    grown = drafts.put(draft, "blocks", spare, block)
    switched = {} if switch is None else {"switch": switch}
    if how == "vote":
        holders = _holding(draft, name, "of", "parallel")
        if not holders:
            text = _("“%(name)s” is in no parallel or k-out-of-n group.", name=name)
            raise Invalid("how", text)
        for holder in holders:
            grown = drafts.joined(grown, holder, [spare])
        return grown
    if how == "cold" and (holders := _holding(draft, name, "standby")):
        grown = drafts.joined(grown, holders[0], [spare])
        group = {k: v for k, v in grown["groups"][holders[0]].items() if k != "switch"} | switched
        return drafts.put(grown, "groups", holders[0], group, holders[0])
    pair = drafts.free_name(grown, _("%(name)s and its spare", name=name))
    both: Part = {"standby" if how == "cold" else "parallel": [name, spare]}
    both |= switched if how == "cold" else {}
    return drafts.put(drafts.redirected(grown, name, pair), "groups", pair, both)


def _holding(draft: Draft, name: str, *kinds: str) -> list[str]:
    groups = draft["groups"].items()
    return [each for each, group in groups if any(name in group.get(kind, ()) for kind in kinds)]


def _new_like(session: Session, draft: Draft, block: Part) -> Part:
    own = ("age", "label", "position", "site")
    new = {name: value for name, value in block.items() if name not in own}
    if not block.get("position"):
        return new
    held = installed_at(session, block["position"], block.get("site"))
    item_class = Catalogue(session).class_by_id[held.item.class_id]
    population = block.get("population", {}) | {"class": item_class.code}
    clocks = {key(each.get("clock") or CALENDAR) for each in (draft, population)}
    duty = {"duty": held.position.duty} if len(clocks) > 1 and held.position.duty else {}
    return duty | new | {"population": population}
