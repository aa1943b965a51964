"""Real `rexdb serve` processes, and a client that takes them in turn."""

import os
import re
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import quote

from werkzeug import Client, Request, Response

from tests.web.visitor import Visitor

_PATIENCE_SECONDS = 120
_ANSWER_SECONDS = 660  # as in deploy/nginx.conf


def eventually(condition):
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


class Server:
    def __init__(self, process, folder):
        self.process, self._folder = process, folder

    @property
    def output(self):
        return (self._folder / "output").read_text()

    @property
    def errors(self):
        return (self._folder / "errors").read_text()

    @property
    def port(self):
        def announced():
            assert self.process.poll() is None, self.errors
            return re.search(r"rexdb is at http://127\.0\.0\.1:(\d+)", self.output)

        return int(eventually(announced)[1])


@contextmanager
def started(folder, *arguments, **environment):
    """It has a working folder and a temporary folder of its own, as on another machine."""
    folder.mkdir()
    own = {name: value for name, value in os.environ.items() if not name.startswith("REXDB_")}
    with (
        (folder / "output").open("w") as output,
        (folder / "errors").open("w") as errors,
        subprocess.Popen(
            [sys.executable, "-m", "rexdb", "serve", "--port", "0", *arguments],
            stdout=output,
            stderr=errors,
            cwd=folder,
            env=own | {"TMPDIR": str(folder)} | environment,
        ) as process,
    ):
        try:
            yield Server(process, folder)
        finally:
            process.kill()


class Balancer:
    """A WSGI application that hands each request to the next of its servers."""

    def __init__(self, *servers):
        self.servers, self._turn = list(servers), 0

    def visitor(self):
        return Visitor(Client(self))

    def __call__(self, environ, start_response):
        self._turn += 1
        server, request = self.servers[self._turn % len(self.servers)], Request(environ)
        address = f"{quote(request.path)}?{request.query_string.decode()}"
        with closing(HTTPConnection("127.0.0.1", server.port, _ANSWER_SECONDS)) as connection:
            connection.request(request.method, address, request.get_data(), dict(request.headers))
            answer = connection.getresponse()
            response = Response(answer.read(), answer.status, answer.getheaders())
        return response(environ, start_response)
