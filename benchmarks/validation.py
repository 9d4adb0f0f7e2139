"""`descant validate` beside pySHACL and Skosify, as whole processes. Name some cases to run only those."""

import sys
import tempfile
from pathlib import Path

from generate import corpus_file, generate
from measure import median_seconds, report, run


def beside_pyshacl(folder):
    command = ("descant", "validate", generate(20_000, folder), "--format", "json")
    ours = [run(*command, expect=(0, 1)) for _ in range(2)]
    reference = run(*command, "--engine", "pyshacl", expect=(0, 1))
    ours.append(run(*command, expect=(0, 1)))
    if ours[0].output != reference.output:
        sys.exit("The engines disagree")
    ratio = reference.seconds / median_seconds(ours)
    figures = f"{median_seconds(ours):.1f} s against {reference.seconds:.0f} s: {ratio:.0f} times faster"
    report("20,000 concepts, beside `--engine pyshacl`", figures, "20 times", ratio >= 20)


def beside_skosify(folder):
    if not (stw := corpus_file("stw.ttl")):
        print("Skipped Skosify: DESCANT_CORPUS has no stw.ttl")
        return
    ours, theirs = [], []
    for _ in range(3):
        ours.append(run("descant", "validate", stw, expect=(1,)))
        theirs.append(run("skosify", stw, "-o", Path(folder, "skosified.ttl")))
    ratio = median_seconds(theirs) / median_seconds(ours)
    figures = f"{median_seconds(ours):.1f} s against {median_seconds(theirs):.1f} s: {ratio:.1f} times faster"
    report("STW, beside Skosify", figures, "5 times", ratio >= 5)


if __name__ == "__main__":
    cases = {"skosify": beside_skosify, "pyshacl": beside_pyshacl}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or cases:
            cases[name](scratch)
