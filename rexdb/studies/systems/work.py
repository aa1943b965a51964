"""How much one request to a server may ask for."""

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.studies.systems.definition import Definition

MOST_BLOCKS, MOST_FITS, MOST_WAITING, MOST_NODES = 500, 20, 60, 20_000


def check_work(definition: Definition) -> None:
    structure = definition.structure()
    blocks = [definition.blocks[name] for name in structure.blocks]
    fits = {(b.population, b.study, b.distribution) for b in blocks if b.needs_records}
    members = [member for group in structure.standbys.values() for member in group.members]

    def too_large() -> bool:
        if len(blocks) > MOST_BLOCKS or len(fits) > MOST_FITS or len(members) > MOST_WAITING:
            return True
        waiting = nodes = 0
        for name in (structure.top, *members):
            diagram = structure.diagram(name)
            nodes += len(diagram)
            waiting += len(diagram.names) if name in members else 0
            if nodes > MOST_NODES or waiting > MOST_WAITING:
                return True
        return False

    with definition.explaining():
        if too_large():
            text = _(
                "The server takes %(blocks)s blocks at most, with %(fits)s different fits and "
                "%(waiting)s blocks in standby groups, and no very dense network. Run this system "
                "with the command rexdb system.",
                blocks=MOST_BLOCKS,
                fits=MOST_FITS,
                waiting=MOST_WAITING,
            )
            raise Invalid("blocks", text)
