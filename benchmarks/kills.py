"""Kills a writer with SIGKILL at random moments, and checks that no acknowledged write is lost. Usage: kills.py [KILLS]

Each writer is a new process that opens the store as the last one left it, so recovery gets killed too.
"""

import itertools
import multiprocessing
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import descant
import descant.records.search.segment_cache
import descant.thesaurus.editing.editor
from generate import NAMESPACE, generate
from measure import report

KILLS_BETWEEN_CHECKS = 100
LONGEST_LIFE_SECONDS = 0.6

forking = multiprocessing.get_context("fork")


def write(store, action, name, file):
    """Returns the id written to, and the new version. `name` is the write's message, and is in its content."""
    if action == "edit":
        operation = {"op": "create", "prefLabel": name, "broader": f"{NAMESPACE}c1"}
        return "edited", store.edit("edited", [operation], message=name).version
    if action == "record":
        return "records", store.collection("records").put({"id": name, "title": name}, message=name).version
    if action == "rollback":
        return "loaded", store.rollback("loaded", 1, message=name).version
    content = file.read_bytes() + f':c0 skos:altLabel "{name}"@en .'.encode()
    return "loaded", store.load("loaded", descant.Source("loaded.ttl", content), message=name).version


def keep_writing(path, file, seed, pipe):
    rng, store = random.Random(seed), descant.Store(path)
    for number in itertools.count():
        action, name = rng.choice(["edit", "edit", "record", "load", "rollback"]), f"w{seed}x{number}"
        pipe.send((action, name, None))
        pipe.send((action, name, write(store, action, name, file)))


def lost_writes(path, acknowledged, rebuild):
    """Returns the writes that the history or the content lacks. The store must also verify."""
    store = descant.Store(path)
    if rebuild:
        store.rebuild()
    messages = {
        id: {v.version: v.message for v in store.history(id).versions} for id in ("edited", "loaded", "records")
    }
    content = {"edit": store.export("edited"), "record": store.collection("records").export()}
    lost = [
        name
        for action, name, (id, version) in acknowledged
        if messages[id].get(version) != name
        or (action in content and f'"{name}"'.encode() not in content[action])
        or (action == "load" and f'"{name}"'.encode() not in store.export(id, version=version))
    ]
    for id in ("edited", "loaded"):
        if store.export(id, "ntriples") != store.export(id, "ntriples", version=max(messages[id])):
            lost.append(f"{id} differs from its journal")
    return lost + list(map(str, store.verify().damage))


def prepare(path, file):
    store = descant.Store(path)
    for id in ("edited", "loaded"):
        store.load(id, file)
    store.collection("records").put({"id": "first", "title": "First"})


def apart(function, *arguments):
    """Runs in a process of its own, since a process that has used Oxigraph cannot be forked."""
    with ProcessPoolExecutor(1, forking) as process:
        return process.submit(function, *arguments).result()


def kill_one(path, file, seed, delay):
    """Returns the writes that were acknowledged, and the kind of the one that was under way."""
    ours, theirs = forking.Pipe(duplex=False)
    writer = forking.Process(target=keep_writing, args=(path, file, seed, theirs))
    writer.start()
    theirs.close()
    time.sleep(delay)
    writer.kill()
    writer.join()
    if writer.exitcode != -9:
        sys.exit("A writer failed by itself")
    messages = []
    while True:
        try:
            messages.append(ours.recv())
        except EOFError:
            under_way = "opening" if not messages else "between" if messages[-1][2] else messages[-1][0]
            return [message for message in messages if message[2]], under_way


def main(kills):
    rng, acknowledged, lost, during = random.Random(1), [], set(), Counter()
    descant.RuleSettings().check()  # Each writer would otherwise spend its short life reading the shapes.
    with tempfile.TemporaryDirectory() as folder:
        path, file = Path(folder, "store"), generate(40, folder)
        apart(prepare, path, file)
        for seed in itertools.count():
            writes, under_way = kill_one(path, file, seed, rng.uniform(0, LONGEST_LIFE_SECONDS))
            acknowledged += writes
            during[under_way] += 1
            if during.total() - during["opening"] - during["between"] == kills:
                break
            if seed % KILLS_BETWEEN_CHECKS == 0:
                lost.update(apart(lost_writes, path, acknowledged, False))
        for rebuild in (False, True):
            lost.update(apart(lost_writes, path, acknowledged, rebuild))
    moments = ", ".join(f"{count} {moment}" for moment, count in during.most_common())
    figures = f"{len(lost)} lost of {len(acknowledged):,} acknowledged; kills by moment: {moments}"
    report(f"{kills:,} kills during writes", figures, "none lost", not lost)
    sys.exit(f"Lost: {sorted(lost)[:20]}" if lost else 0)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)
