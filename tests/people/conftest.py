import re
import shutil

import pytest
from argon2 import PasswordHasher
from fastapi.testclient import TestClient

from descant.people import credentials
from descant.settings import Settings
from descant.web.server.app import create_app


@pytest.fixture(scope="module", autouse=True)
def cheap_hashes():
    """These are still Argon2, but without the tenth of a second that each is meant to cost."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(credentials, "_hasher", PasswordHasher(time_cost=1, memory_cost=8, parallelism=1))
        yield


class Site:
    """The application, in this process, on a copy of the samples. It has no token of its own."""

    def __init__(self, path):
        self.app = create_app(Settings(store=path, access_log=False))
        self.store = self.app.state.service.store
        self.people = self.store.people()

    def client(self, token=None, address="192.0.2.1"):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        return TestClient(self.app, headers=headers, follow_redirects=False, client=(address, 1))

    def member(self, name, role, vocab=None, password=None):
        """Returns the client of a new account, with its token for the API and a session for the pages."""
        token = self.people.add(name, role, vocab=vocab, password=password).token
        return self.sign_in(self.client(token), token=token)

    def sign_in(self, client, **fields):
        assert client.post("/sign-in", data=fields).status_code == 303
        client.csrf = re.search(r'name="csrf" value="(\w+)"', client.get("/sign-in").text)[1]
        return client


@pytest.fixture(scope="module")
def site(samples_path, tmp_path_factory):
    made = Site(shutil.copytree(samples_path, tmp_path_factory.mktemp("people") / "store"))
    yield made
    made.app.state.service.close()
