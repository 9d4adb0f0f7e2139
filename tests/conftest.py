import gc
import multiprocessing.util
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

import descant
import support
from descant.api.samples import load_samples
from support import thesaurus
from support.server import TOKEN, serving

# A test that uses one of these is slow without being marked.
SLOW_FIXTURES = {"browser", "corpus"}
MEMORY_DISK = Path("/dev/shm")
MEMORY_DISK_BYTES = 2 * 2**30

# A developer's own settings must not reach the code under test.
for name in [name for name in os.environ if name.startswith("DESCANT_") and name != "DESCANT_CORPUS"]:
    del os.environ[name]


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run everything: the slow tests too, and every example")


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left to `make test SLOW=1`")
    support.is_full_run = config.getoption("slow")
    # No shrinking: each example runs real engines and a real store, and shrinking one failure takes minutes.
    seeded = {"derandomize": True, "database": None, "phases": [Phase.generate]}
    untimed = {"deadline": None, "suppress_health_check": HealthCheck}
    settings.register_profile("seeded", support.examples(100), **seeded, **untimed)
    settings.load_profile("seeded")
    keep_temporary_files_in_memory(config)


def keep_temporary_files_in_memory(config):
    """Each write to a store syncs dozens of files, which on a disk takes as long as the rest of the write."""
    if "TMPDIR" in os.environ or not os.access(MEMORY_DISK, os.W_OK):
        return
    if shutil.disk_usage(MEMORY_DISK).free >= MEMORY_DISK_BYTES:
        folder = tempfile.TemporaryDirectory(prefix="descant-tests-", dir=MEMORY_DISK, ignore_cleanup_errors=True)
        # The folder goes when the process ends, because multiprocessing first removes its own files from it.
        multiprocessing.util.Finalize(None, folder.cleanup, exitpriority=-1000)
        os.environ["TMPDIR"] = tempfile.tempdir = folder.name


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if SLOW_FIXTURES & set(item.fixturenames):
            item.add_marker("slow")
    if not support.is_full_run:
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


def pytest_collection_finish():
    """What is imported by now stays to the end, so the garbage collector need not scan it again and again."""
    gc.collect()
    gc.freeze()


def pytest_report_header():
    return [] if support.is_full_run else ["The slow tests are left out. `make test SLOW=1`, or --slow, runs them."]


@pytest.fixture(scope="session")
def corpus():
    named = os.environ.get("DESCANT_CORPUS")
    if not named or not Path(named).is_dir():
        pytest.skip("DESCANT_CORPUS does not name the folder of real vocabularies")
    return Path(named).resolve()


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
def cases(tmp_path_factory):
    """Serves the small vocabularies that browsing must get right, each under its file's name."""
    path = tmp_path_factory.mktemp("cases")
    names = "collation deprecated-count false-friend flat-scheme groups notation replacement-chain scheme-ignored"
    with descant.Store(path) as opened:
        for name in [*names.split(), "signs-folded", "variant-only-language"]:
            opened.load(name, support.case(f"{name}.ttl"), accept_violations=True)
    with serving(store=path) as running:
        running.store = path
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
