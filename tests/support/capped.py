"""Runs a piece of work in a process of its own, under a cap on memory and processor time."""

import multiprocessing
import resource

import descant
from descant.formats.reading import read
from descant.limits import MEGABYTE
from descant.records.formats import read_records
from support import PATIENCE

MEMORY_BYTES = 512 * MEGABYTE
CPU_SECONDS = 60

# Forked from a fresh process, which has neither the test run's memory nor its threads.
_processes = multiprocessing.get_context("forkserver")
_processes.set_forkserver_preload(["descant.api.files", "descant.validation.offline", "pyshacl", "pytest"])


def capped(work, *arguments):
    """What the work returns, or the DescantError that it raises. Any other end fails the test."""
    ours, theirs = _processes.Pipe()
    process = _processes.Process(target=_run, args=(theirs, work, arguments))
    process.start()
    theirs.close()
    try:
        assert ours.poll(PATIENCE), "it hangs"
        return ours.recv()
    except EOFError:
        process.join()
        raise AssertionError(f"it ended with status {process.exitcode}") from None
    finally:
        process.kill()
        process.join()


def _run(connection, work, arguments):
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        connection.send(work(*arguments))
    except descant.DescantError as error:
        connection.send(error)


def _source(content):
    return descant.Source("file", content.encode() if isinstance(content, str) else content)


def count_triples(content):
    return len(read([_source(content)]).graph)


def count_records(content):
    return len(read_records([_source(content)]).items)


def count_own_findings(shapes, engine):
    settings = descant.RuleSettings().with_shapes([shapes])
    data = _source("<https://example.org/a> a <http://www.w3.org/2004/02/skos/core#Concept> .")
    findings = descant.validate(data, settings=settings, engine=engine).findings
    return sum(finding.rule in settings.own_rules() for finding in findings)
