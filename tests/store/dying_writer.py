"""Makes one write again and again, each time on a fresh copy of a store, and dies one step later each time."""

import itertools
import os
import shutil
import signal
import sys
from pathlib import Path

import descant
import descant.api.proposals
import descant.api.store
import descant.thesaurus.editing.editor

original, copies, write, new_file = sys.argv[1:]
STEPS = {"os.link", "os.rename", "os.remove", "os.mkdir", "shutil.copyfile", "shutil.rmtree", "sqlite3.connect", "open"}


def write_and_die_at(step, path):
    steps = itertools.count()

    def count_step(event, arguments):
        only_reads = event == "open" and not arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if event in STEPS and not only_reads and str(path) in str(arguments[0]) and next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    store = descant.Store(path)
    sys.addaudithook(count_step)
    if write == "load":
        store.load("v", new_file)
    elif write == "accept":
        store.proposals("v").accept(1)
    else:
        store.edit("v", [{"op": "create", "prefLabel": "made", "broader": "a"}])
    os._exit(0)


descant.RuleSettings().check()  # so that each child need not read the shapes again
for step in itertools.count():
    copy = shutil.copytree(original, Path(copies, f"{step:03}"))
    if not (child := os.fork()):
        write_and_die_at(step, copy)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status != -signal.SIGKILL:
        sys.exit(status)
