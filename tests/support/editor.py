"""A client of the pages that has signed in."""

import re

import httpx

from support.server import CLIENT_OPTIONS, TOKEN


class Editor(httpx.Client):
    def __init__(self, site):
        super().__init__(base_url=site.url, headers={"Accept": "text/html", "Connection": "close"}, **CLIENT_OPTIONS)

    def __enter__(self):
        super().__enter__().post("/sign-in", data={"token": TOKEN})
        self.csrf = field(self.get("/"), "csrf")
        return self

    def upload(self, id, source, **fields):
        files = {"file": (source.name, source.content)}
        return self.post("/load", files=files, data={"csrf": self.csrf, "id": id, **fields})

    def answer(self, preview, step="store", **fields):
        return self.post("/load", data={"csrf": self.csrf, "ticket": field(preview, "ticket"), "step": step, **fields})


def field(page, name):
    return re.search(rf'name="{name}" value="([^"]*)"', page.text)[1]
