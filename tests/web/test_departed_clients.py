"""Work for a client that has gone is given up, unless it is a write."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import filelock
import pytest

from descant.errors import WorkerError
from descant.jobs import abandonment
from descant.jobs.queues import JobQueue
from support import PATIENCE, thesaurus
from support.server import TOKEN, serving, wait_until

ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?o ?p }"


@pytest.mark.slow
def test_a_worker_is_stopped_when_its_client_goes(samples_path):
    with serving(store=samples_path, query_timeout=86_400, query_workers=1) as server:
        with server.connect() as running, server.connect() as waiting:
            for client in (running, waiting):
                client.sendall(f"GET /sparql?query={quote(ENDLESS)} HTTP/1.1\r\nHost: test\r\n\r\n".encode())
            wait_until(lambda: server.metric("jobs_running", lane="query") == 2, "both queries")
        wait_until(lambda: server.metric("jobs_total", lane="query", outcome="abandoned") == 2, "them to be given up")
        assert server.metric("worker_restarts_total", lane="query", reason="abandoned") >= 1
        assert server.get("/sparql", params={"query": "ASK {}"}).is_success
        assert not server.metric("requests_total", status="503")


@pytest.mark.parametrize("writes", [False, True])
def test_a_waiting_job_is_dropped_unless_it_writes(writes):
    queue, may_finish, done = JobQueue("jobs", 1, 2, writes), threading.Event(), []

    async def has_left():
        pass

    async def for_a_client_that_has_left(queue):
        abandonment.client_leaving.set(has_left)
        await queue.run(lambda: done.append("second"))

    async def run():
        first = asyncio.create_task(queue.run(lambda: may_finish.wait(PATIENCE)))
        second = asyncio.create_task(for_a_client_that_has_left(queue))
        await asyncio.wait([second], timeout=0.3 if writes else PATIENCE)
        may_finish.set()
        return await asyncio.gather(first, second, return_exceptions=True)

    # After a browser test, Playwright has an event loop running in this thread.
    with ThreadPoolExecutor(1) as thread:
        outcome = thread.submit(asyncio.run, run()).result()[1]
    assert (done, isinstance(outcome, WorkerError), queue.length) == (["second"] if writes else [], not writes, 0)


def test_a_load_is_finished_after_its_client_has_gone(scratch):
    content = thesaurus("top a; b BT a").content
    head = f"Host: test\r\nAuthorization: Bearer {TOKEN}\r\nContent-Length: {len(content)}\r\n\r\n"
    with filelock.FileLock(scratch.store / "lock"), scratch.connect() as client:
        client.sendall(f"PUT /api/vocabularies/unattended HTTP/1.1\r\n{head}".encode() + content)
        wait_until(lambda: scratch.metric("jobs_running", lane="load"), "the load")
    wait_until(lambda: not scratch.metric("jobs_running", lane="load"), "it to end")
    assert scratch.get("/api/vocabularies/unattended").json()["concepts"] == 2
