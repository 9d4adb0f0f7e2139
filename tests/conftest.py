import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

import descant
from descant.api.samples import load_samples
from support import thesaurus
from support.server import TOKEN, serving

# No shrinking: each example runs real engines and a real store, and shrinking one failure takes minutes.
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck, phases=[Phase.generate]
)
settings.load_profile("seeded")

# A developer's own settings must not reach the code under test.
for name in [name for name in os.environ if name.startswith("DESCANT_") and name != "DESCANT_CORPUS"]:
    del os.environ[name]


@pytest.fixture(scope="session")
def corpus():
    if not os.environ.get("DESCANT_CORPUS"):
        pytest.skip("DESCANT_CORPUS does not name the folder of real vocabularies")
    return Path(os.environ["DESCANT_CORPUS"]).resolve()


@pytest.fixture
def store(tmp_path):
    with descant.Store(tmp_path / "store") as opened:
        yield opened


@pytest.fixture
def loaded(store):
    """Loads a vocabulary as `v`, whatever is wrong with it. Takes a Source, or the arguments of `thesaurus`."""

    def load(links, more="", **options):
        source = thesaurus(links, more) if isinstance(links, str) else links
        store.load("v", source, accept_violations=True, **options)
        return store.vocabulary("v")

    return load


@pytest.fixture(scope="session")
def samples_path(tmp_path_factory):
    path = tmp_path_factory.mktemp("samples")
    load_samples(descant.Store(path))
    return path


@pytest.fixture(scope="session")
def samples(samples_path):
    """A store with the samples, for tests that only read."""
    with descant.Store(samples_path) as opened:
        yield opened


@pytest.fixture
def samples_copy(samples_path, tmp_path):
    """The path of a store with the samples, for tests that write."""
    return shutil.copytree(samples_path, tmp_path / "copy")


@pytest.fixture(scope="session")
def server(samples_path):
    """Serves the samples, with writes off."""
    with serving(store=samples_path) as running:
        yield running


@pytest.fixture(scope="session")
def writable(tmp_path_factory):
    """A server with writes on. Each test uses vocabulary ids of its own."""
    path = tmp_path_factory.mktemp("writable")
    with serving(store=path, token=TOKEN, tokens="night-shift:second-secret", upload_bytes=1_000_000) as running:
        running.store = path
        yield running


def pytest_make_parametrize_id(val, argname):
    """An archive holds the time when it was made, and the two test processes must name each case alike."""
    return argname if isinstance(val, bytes) else None
