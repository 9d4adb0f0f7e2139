import shutil

import pytest

from support.server import TOKEN, serving


@pytest.fixture(scope="session")
def scratch(samples_path, tmp_path_factory):
    """Serves a copy of the samples, with writes on and no room for a heavy job to wait."""
    path = shutil.copytree(samples_path, tmp_path_factory.mktemp("scratch") / "store")
    with serving(fresh=True, store=path, token=TOKEN, jobs_waiting=0, upload_bytes=5_000_000) as running:
        running.store = path
        yield running
