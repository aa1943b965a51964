"""Lets one route take a large file. waitress has a single limit, and applies it before Flask."""

from copy import copy
from typing import Any

from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser

from rexdb import limits

UPLOAD_PATH = "/imports"
LARGEST_UPLOAD_BYTES = limits.FILE_BYTES + 64 * 1024  # with the form around it


class _Parser(HTTPRequestParser):
    upload_paths: tuple[str, ...]

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if vars(self)["command"] == "POST" and vars(self)["path"] in self.upload_paths:
            self.adj = copy(self.adj)
            # The margin is for the page's own refusal, which explains itself.
            self.adj.max_request_body_size = 2 * LARGEST_UPLOAD_BYTES


def make_room_for_uploads(server: Any, prefix: str = "") -> None:
    """waitress documents neither `channel_class` nor `parser_class`, and has no other hook."""

    class Parser(_Parser):
        upload_paths = (UPLOAD_PATH, prefix + UPLOAD_PATH)

    class Channel(HTTPChannel):
        parser_class = Parser

    server.channel_class = Channel
