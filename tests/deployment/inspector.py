"""Puts an application under a prefix, and checks that all its answers keep within it."""

import re
from html import unescape

from werkzeug import Client, Response

from rexdb.web.proxy import Front

PREFIX = "/plant/rex-db"
# In any attribute, a refresh or the text, with or without the host. A draft's name is no address.
_ADDRESS = re.compile(r"""(?:(?<!data-draft)=["']|url=|https?://localhost)(/[^"'<\s]*)""")


class Inspector:
    """Adds the prefix to each request, notes each address in the answer, and takes it off again.

    The tour, which knows of no prefix, can then be walked as it is.
    """

    def __init__(self, app):
        self.application, self.addresses = Front(PREFIX).wrap(app.wsgi_app), set()
        app.wsgi_app = self

    def __call__(self, environ, start_response):
        asked = environ | {"PATH_INFO": PREFIX + environ["PATH_INFO"]}
        response = Response.from_app(self.application, asked, buffered=True)
        if response.location:
            self.addresses.add(response.location.removeprefix("http://localhost"))
            response.location = response.location.replace(PREFIX, "")
        cookies = response.headers.getlist("Set-Cookie")
        self.addresses.update(re.search("Path=([^;]*)", each)[1] + "/" for each in cookies)
        response.headers.setlist("Set-Cookie", [each.replace(PREFIX, "/") for each in cookies])
        if response.mimetype == "text/html":
            page = response.get_data(as_text=True)
            self.addresses.update(map(unescape, _ADDRESS.findall(page)))
            response.set_data(page.replace(PREFIX, ""))
        return response(environ, start_response)

    def check_all_kept_within_the_prefix(self):
        found = {each.rstrip(":.,") for each in self.addresses} - {PREFIX}  # as in a sentence
        outside = sorted(each for each in found if not each.startswith(f"{PREFIX}/"))
        assert not outside, outside[:20]
        files = {each for each in found if re.search(r"\.(css|js)$", each) and "vega" not in each}
        assert len(files) > 10
        for address in files:
            with Client(self.application).get(address) as response:
                assert response.status_code == 200, address
                assert not re.search(r"""(url|fetch|assign)\(["'`]?/""", response.text), address
