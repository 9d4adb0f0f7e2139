import os
from pathlib import Path

import httpx
import pytest

from support import ROOT
from support.server import AUTHORIZED, CLIENT_OPTIONS, descendants, wait_until


def removed_files_held(pid):
    """Empty where there is no /proc."""
    links = (path for each in (pid, *descendants(pid)) for path in Path(f"/proc/{each}/fd").glob("*"))
    return [target for target in map(os.path.realpath, links) if "/snapshots/" in target and "(deleted)" in target]


@pytest.mark.slow
def test_no_lookup_fails_and_old_snapshots_go(scratch, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    monkeypatch.delenv("DESCANT_CORPUS", raising=False)
    from generate import generate
    from soak import Soak, snapshots_in

    with httpx.Client(base_url=scratch.url, headers=AUTHORIZED, **CLIENT_OPTIONS) as client:
        soak = Soak(client, scratch.process.pid, generate(200, tmp_path), 200)
        seen = soak.outcomes

        def is_enough():
            return seen["kill"]["killed"] and seen["reload"].total() > 1 and seen["edit"].total() > 2

        wait_until(lambda: soak.run(2, until=is_enough) or is_enough(), "a kill, two reloads and three edits")
        assert set(seen["lookup"]) == set(seen["edit"]) == set(seen["reload"]) == {200}
        assert seen["kill"]["killed"] and set(seen["query"]) <= {200, 503}
        # Each kind of worker and cache, and a failed request, is the last to use a snapshot that then goes out of date.
        assert soak.query().is_success
        assert client.get("/api/vocabularies/soak/export").is_success
        for path in ("/api/records?topic=x", "/vocabularies/soak", "/api/music/heading?q=Oboe+music"):
            assert client.get(path).is_success
        assert client.post("/api/music/access-point", json={"title": "Sonata", "medium": "oboe"}).is_success
        assert client.get("/api/vocabularies/soak/explode?label=nothing").status_code == 404
        assert soak.edit().is_success and soak.reload().is_success
    wait_until(lambda: len(snapshots_in(scratch.store)) == 1, "old snapshots to be removed")
    wait_until(lambda: not removed_files_held(scratch.process.pid), "their files to be closed")
