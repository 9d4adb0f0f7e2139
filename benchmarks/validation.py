"""`descant validate` beside Skosify and pySHACL, as whole processes. Name some cases to run only those."""

import json
import sys
import tempfile
from pathlib import Path

import descant
from descant.formats.reading import read
from descant.rdf.terms import plain, to_ntriples
from descant.thesaurus.graphs import Graphs
from descant.validation import engines, runner
from descant.validation.view import View
from generate import corpus_file
from measure import note, rounds, run

# This is stock pySHACL, with no inference, no check of the shapes, no copy of the data and no report written.
_PYSHACL = """import json, sys, pyoxigraph, pyshacl, rdflib
data, shapes, backend = sys.argv[1:]
if backend == "oxigraph":
    graph = pyoxigraph.Store()
    graph.bulk_load(path=data)
else:
    graph = rdflib.Graph().parse(data)
_, report, _ = pyshacl.validate(graph, shacl_graph=shapes, inference="none", inplace=True)
fields = [rdflib.SH.sourceShape, rdflib.SH.focusNode, rdflib.SH.value]
results = report.objects(None, rdflib.SH.result)
print(json.dumps([[str(report.value(result, field) or "") for field in fields] for result in results]))
"""


def beside_pyshacl(file, folder):
    """pySHACL is given the same shapes, and the data with everything that Descant derives already worked out."""
    data, shapes, settings = Path(folder, "data.nt"), Path(folder, "shapes.ttl"), descant.RuleSettings()
    view = View(Graphs.of(read([descant.Source.from_path(file)]).graph).entailed)
    data.write_text(to_ntriples(view.with_cluster_ranks()), encoding="utf-8")
    shapes.write_bytes(run("descant", "rules", "--format", "turtle").output)
    results = runner.run(view, settings.active(), settings.profile, engines.columnar).values()
    expected = {(plain(r.shape), plain(r.focus), plain(r.value or '""')) for found in results for r in found}

    def pyshacl(backend):
        done = run("python", "-c", _PYSHACL, data, shapes, backend)
        if set(map(tuple, json.loads(done.output))) != expected:
            sys.exit(f"pySHACL on {backend} gives other results")
        return done.seconds

    trials = {backend: pyshacl(backend) for backend in ("rdflib", "oxigraph")}
    backend = min(trials, key=trials.get)
    for number in rounds():
        theirs = pyshacl(backend) if number else trials[backend]
        ours = run("descant", "validate", file, "--format", "json", expect=(0, 1)).seconds
        detail = f"{ours:.2f} s against {theirs:.1f} s on {backend}, with the same {len(expected):,} results"
        note(f"Validate {file.name}, beside stock pySHACL", theirs / ours, "times faster", detail)


def beside_skosify(file, folder):
    """Skosify also repairs the vocabulary and writes it out, which it cannot be told not to do."""
    for _ in rounds():
        ours = run("descant", "validate", file, expect=(0, 1)).seconds
        theirs = run("skosify", file, "-o", Path(folder, "skosified.ttl")).seconds
        detail = f"{ours:.2f} s against {theirs:.1f} s"
        note(f"Validate {file.name}, beside Skosify", theirs / ours, "times faster", detail, at_least=15)


if __name__ == "__main__":
    cases = {"skosify": (beside_skosify, "stw.ttl"), "pyshacl": (beside_pyshacl, "uat.rdf")}
    for case, name in map(cases.get, sys.argv[1:] or cases):
        if not (file := corpus_file(name)):
            print(f"Skipped: DESCANT_CORPUS has no {name}")
            continue
        with tempfile.TemporaryDirectory() as scratch:
            case(file, scratch)
