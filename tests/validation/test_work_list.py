"""A stored vocabulary's findings as a work list."""

import csv
import io
import random

import pytest

import descant
from descant import InputError, NotFoundError, RefusedError, Store
from support import EX, random_edits, thesaurus, triples

TREE = "top a; b BT a; c BT b; c BT a; d BT b; d RT a; lone"
MORE = """
    :scheme a skos:ConceptScheme .
    :b skos:altLabel "b "@en, "=bee" ; dct:modified "2020-01-01" .
    :c skos:altLabel "see  also"@en .
    :d skos:prefLabel "dee"@en .
"""


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    with Store(tmp_path_factory.mktemp("work")) as store:
        store.load("v", thesaurus(TREE, MORE), accept_violations=True)
        yield store.work_list("v")


def test_findings_are_filtered_and_paged(work):
    every = work.findings(limit=None)
    assert work.findings(limit=2, offset=1).findings == every.findings[1:3]
    assert (work.findings(limit=2).truncated, every.truncated) == (True, False)
    assert sum(each.open for each in every.rules) == every.total == len({task.id for task in every.findings})
    assert [task.prefLabel for task in work.findings(rule="stray-space").findings] == ["b", "c"]
    assert [task.rule for task in work.findings(text="LONE", severity="violation").findings] == ["orphan"]
    assert {task.rule for task in work.findings(concept="c", severity="violation").findings} == {"next-broader"}
    with pytest.raises(InputError, match="no rule 'nonsense'"):
        work.findings(rule="nonsense")


def test_the_csv_has_no_formulas(work):
    (row,) = csv.DictReader(io.StringIO(work.findings(rule="language-tag-missing").as_csv().decode("utf-8-sig")))
    assert (row["Concept"], row["Value"], row["Mends"]) == ("b", "'=bee", 'Tag "=bee" as en')


def test_a_mend_is_certain_only_where_there_is_one_answer(work):
    assert len(work.mend(rule="stray-space", dry_run=True).made) == 2
    (task,) = work.findings(rule="preflabel-per-language").findings
    undecided = work.mend([task.id])
    assert not undecided.written and "Choose: prefer:d, prefer:dee." in undecided.left[0].message
    chosen = work.mend([task.id], choice="prefer:dee", dry_run=True)
    assert [change.after for change in chosen.diff.changes] == [[], ['altLabel "d"@en']]
    with pytest.raises(NotFoundError, match="may have mended it"):
        work.mend(["stray-space.0000000000"])


@pytest.mark.slow
def test_a_stored_vocabulary_is_fixed_as_its_file_would_be(store):
    source, options = thesaurus(TREE, MORE), {"declare_tops": True, "language": "en"}
    store.load("v", source, accept_violations=True)
    assert store.work_list("v").fix(**options).version == 2
    stored, file = triples(store.export("v")), triples(descant.fix(source, **options).content)
    assert all("modified" in str(triple) or "inScheme" in str(triple) for triple in set(stored) ^ set(file))
    assert b"2020-01-01" not in store.export("v")


@pytest.mark.slow
def test_a_dismissal_lasts_and_changes_only_the_list(store, tmp_path):
    store.load("v", thesaurus(TREE, MORE), accept_violations=True)
    work, before = store.work_list("v"), store.vocabulary("v").validate().counts
    (task,) = work.findings(rule="next-broader").findings
    with pytest.raises(InputError, match="Say why"):
        work.dismiss(task.id, " ")
    work.dismiss(task.id, "Wanted for browsing", author="ann")
    store.load("v", thesaurus(TREE, f'{MORE} :a skos:altLabel "ay"@en .'))
    store.backup(tmp_path / "backup")
    copy = Store(tmp_path / "backup").work_list("v")
    assert [(t.id, t.dismissal.author) for t in copy.findings(status="dismissed").findings] == [(task.id, "ann")]
    assert work.findings().counts.violation == before.violation - 1
    assert store.vocabulary("v").validate().counts == before
    assert "next-broader" not in {each.rule for each in work.fix(dry_run=True).made}
    work.reopen(task.id)
    work.dismiss(task.id, "Again")
    store.edit("v", task.mends[0].operations)
    with pytest.raises(RefusedError):
        store.edit("v", [{"op": "addLink", "uri": "c", "relation": "broader", "target": "a"}])


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 4])
def test_a_concept_has_the_findings_that_the_whole_gives_it_and_its_mends_apply(store, seed):
    rng = random.Random(seed)
    store.load("v", random_edits.vocabulary(rng), accept_violations=True)
    work, vocabulary = store.work_list("v"), store.vocabulary("v")
    every = [task for task in work.findings(limit=None).findings if "language-c" not in task.rule]
    for uri in (EX + name for name in rng.sample(random_edits.CONCEPTS, 8) if vocabulary.find(uri=EX + name)):
        own = {task.id for task in work.findings(concept=uri, limit=None).findings}
        assert {t.id for t in every if t.focus == uri and t.rule != "disconnected-cluster"} <= own
        assert own <= {task.id for task in every}
    for task in {task.rule: task for task in every if task.mends}.values():
        assert (result := store.edit("v", task.mends[0].operations, dry_run=True)).added or result.removed, task
