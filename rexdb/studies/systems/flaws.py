"""What is wrong with a structure, in words."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager

from rexdb.errors import Invalid
from rexdb.i18n import N_, _
from rexdb.stats.systems import BadStructure, Flaw, Group, Vote
from rexdb.stats.systems.structure import MOST_BLOCKS, MOST_IN_A_STANDBY, MOST_LEVELS
from rexdb.studies.notes import some_of
from rexdb.studies.systems.entries import guess, in_group

_SENTENCES = {
    Flaw.UNKNOWN: N_("No block or group is named “%(names)s”."),
    Flaw.NAMED_TWICE: N_("“%(names)s” names both a block and a group. Rename one."),
    Flaw.LOOP: N_("It contains itself, in a loop: %(path)s."),
    Flaw.EMPTY: N_("It has no member. Name at least one block."),
    Flaw.K_OUT_OF_RANGE: N_("k is %(k)s, but must lie between 1 and its number of members, %(n)s."),
    Flaw.SWITCH_OUT_OF_RANGE: N_("The switch's reliability must lie between 0 and 1."),
    Flaw.NO_PATH: N_("No path leads from “in” to “out”. The links reach only: %(reached)s."),
    Flaw.BYPASS: N_("“in” is linked straight to “out”, so nothing in it could matter."),
    Flaw.BACKWARD_LINK: N_("The link %(path)s runs backwards: links leave “in” and enter “out”."),
    Flaw.SHARED_STANDBY: N_(
        "“%(names)s” cannot wait as a cold spare and also serve elsewhere. Give each item its own "
        "block, or use a parallel group."
    ),
    Flaw.TOO_MANY_BLOCKS: N_("A system may have %(blocks)s blocks at most."),
    Flaw.TOO_DEEP: N_("Groups may be nested %(levels)s deep at most."),
    Flaw.TOO_MANY_SPARES: N_("A standby group may hold %(spares)s blocks at most."),
    Flaw.TOO_TANGLED: N_(
        "It is too tangled to work out exactly. Split it into groups that share fewer blocks and "
        "links."
    ),
}


@contextmanager
def in_words(top: str, groups: Mapping[str, Group], blocks: Collection[str]) -> Iterator[None]:
    """Within this, a bad structure is refused with a sentence."""
    try:
        yield
    except BadStructure as bad:
        name = bad.group.partition("\0")[0] if bad.group else None
        name = name or (top if bad.flaw == Flaw.TOO_TANGLED else None)
        group = groups.get(name or "")
        text = _(
            _SENTENCES[bad.flaw],
            names=some_of(bad.names),
            reached=some_of(("in", *bad.names)),
            path=" → ".join(bad.names),
            k=group.k if isinstance(group, Vote) else 0,
            n=len(group.members) if group else 0,
            blocks=MOST_BLOCKS,
            levels=MOST_LEVELS,
            spares=MOST_IN_A_STANDBY,
        )
        if bad.flaw == Flaw.UNKNOWN:
            text += guess(bad.names[0], [*blocks, *groups])
        if name:
            raise Invalid(f"groups.{name}", in_group(name, text)) from None
        raise Invalid("top" if bad.flaw == Flaw.UNKNOWN else "blocks", text) from None
