"""A vocabulary is exported as a workbook, changed there, and loaded back."""

import csv
import io
import json
import random

import openpyxl
import pytest

import descant
from descant import Source, limits
from descant.errors import ConflictError, InputError, LimitError
from descant.rdf.terms import literal
from support import run
from support.server import AUTHORIZED

PREFIXES = """
@prefix : <http://example.org/> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:s a skos:ConceptScheme ; rdfs:label "Instruments" .
"""
RICH = """
:partOf rdfs:subPropertyOf <http://purl.org/iso25964/skos-thes#broaderPartitive> .
:all a skos:Concept ; xl:prefLabel :l0 ; skos:topConceptOf :s .
:drum a skos:Concept ; xl:prefLabel :l1 ; xl:altLabel :l2 ; skos:broader :all ; skos:inScheme :s ; :colour "red" ;
    skos:notation "007"^^:code ; skos:scopeNote :n1, :n2 .
:head a skos:Concept ; xl:prefLabel :l3 ; :partOf :drum ; skos:inScheme :s .
:oboe a skos:Concept ; xl:prefLabel :l4 ; skos:broader :all ; skos:inScheme :s .
:l0 xl:literalForm "all"@en . :l1 xl:literalForm "drum"@en ; :source "Grove" . :l2 xl:literalForm "tabor"@en .
:l3 xl:literalForm "head"@en . :l4 xl:literalForm "oboe"@en .
:n1 rdf:value "First."@en ; :by "Ann" . :n2 rdf:value "Second."@en .
:group a skos:Collection ; skos:prefLabel "Group"@en ; skos:member :drum, :oboe .
"""


class Book:
    """An exported workbook in an editor's hands. A row is named by the end of its URI."""

    def __init__(self, store, id="v"):
        self.workbook = openpyxl.load_workbook(io.BytesIO(store.export(id, "xlsx")))
        self.sheet = self.workbook.active

    def column(self, heading):
        header = [cell.value for cell in self.sheet[1]]
        if heading not in header:
            self.sheet.cell(1, len(header) + 1, heading)
        return [*header, heading].index(heading) + 1

    def row(self, name):
        return next(cell.row for cell in self.sheet["A"] if cell.value == f"http://example.org/{name}")

    def set(self, name, heading, value):
        cell = self.sheet.cell(self.row(name), self.column(heading))
        cell.value = value
        cell.data_type = "s" if value else "n"
        return self

    def add(self, label, broader):
        row = self.sheet.max_row + 1
        self.sheet.cell(row, self.column("prefLabel@en"), label)
        self.sheet.cell(row, self.column("broader"), broader)
        return self

    @property
    def file(self):
        content = io.BytesIO()
        self.workbook.save(content)
        return Source("v.xlsx", content.getvalue())


def triples(store):
    text = store.export("v", "ntriples").decode()
    for namespace in ("http://example.org/", "http://www.w3.org/2004/02/skos/core#"):
        text = text.replace(namespace, "")
    return set(text.split(" .\n")[:-1])


def effect(store, book):
    """Loads a workbook, and returns the triples that went and those that came."""
    before = triples(store)
    store.load("v", book.file)
    return before - triples(store), triples(store) - before


@pytest.fixture
def book(store):
    store.load("v", Source("v.ttl", (PREFIXES + RICH).encode()))
    return Book(store)


def test_rearranging_and_deleting_columns_changes_nothing(store, book):
    assert book.sheet.freeze_panes == "C2"
    for heading in ("scopeNote@en", "altLabel@en", "broader"):
        book.sheet.delete_cols(book.column(heading))
    book.sheet.insert_rows(1)
    del book.workbook["About this export"]
    result = store.load("v", book.file)
    assert not result.written and "columns are missing" in result.summaries[1]


def test_texts_are_reworded_where_they_stand(store, book):
    book.sheet.title = "Renamed"
    book.set("drum", "prefLabel@en", "drums").set("drum", "notation", "008").set("drum", "scopeNote@en", "One.")
    went, came = effect(store, book)
    assert {triple.split()[0] for triple in went} == {"<l1>", "<n1>", "<drum>"} and len(went) == 3
    assert came == {t.replace('"drum"', '"drums"').replace("007", "008").replace("First", "One") for t in went}
    assert not store.load("v", book.file).written


def test_labels_that_change_places_keep_their_resources(store, book):
    went, came = effect(store, book.set("drum", "prefLabel@en", "tabor").set("drum", "altLabel@en", "drum"))
    assert len(went) == 2 and came == {t.replace("l1", "l2") if "l1" in t else t.replace("l2", "l1") for t in went}


def test_new_rows_are_linked_by_label_and_added_once(store, book):
    book.add("piccolo snare", "snare").add("snare", "Drums").set("drum", "prefLabel@en", "drums")
    assert store.load("v", book.file).diff.counts == {"added": 2, "relabelled": 1}
    assert sum("<inScheme> <s>" in triple for triple in triples(store)) == 5
    assert not store.load("v", book.file).written


def test_a_deleted_row_deletes_its_concept(store, book):
    book.sheet.delete_rows(book.row("oboe"))
    went, came = effect(store, book)
    assert not came and all("<oboe>" in triple or "<l4>" in triple for triple in went)


def test_links_flags_and_new_columns(store, book):
    book.set("head", "broaderPartitive", None).set("head", "broader", "drum").set("oboe", "deprecated", "yes")
    book.set("drum", "broader", None).set("drum", "top", "yes").set("drum", "Term (French)", "tambour")
    result = store.load("v", book.set("drum", "My remarks", "check").file)
    assert result.diff.counts == {"deprecated": 1, "relabelled": 1, "moved": 2} and "My remarks" in result.summaries[1]
    assert store.load("v", Book(store).set("oboe", "deprecated", None).set("oboe", "top", "x").file).written


@pytest.mark.slow
def test_later_edits_are_kept_and_clashes_stop_the_load(store, book):
    store.edit("v", [{"op": "setLabel", "uri": "oboe", "prefLabel": "hautboy"}])
    store.edit("v", [{"op": "addLabel", "uri": "drum", "text": "tom"}])
    went, came = effect(store, book.set("drum", "altLabel@en", "tabor | naker"))
    assert not went and any("naker" in triple for triple in came)
    with pytest.raises(ConflictError, match=r"v.xlsx:5: prefLabel@en has been changed since, to \"hautboy\""):
        store.load("v", book.set("oboe", "prefLabel@en", "shawm").file)
    book.sheet.delete_rows(book.row("oboe"))
    with pytest.raises(ConflictError, match="has changed since"):
        store.load("v", book.file)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda book: book.add("tuba", "brass"), '6: broader: "brass" is no preferred label'),
        (lambda book: book.add("oboe", "drum").add("reed", "oboe"), "names several concepts"),
        (lambda book: book.add(None, "drum"), "needs a preferred label"),
        (lambda book: book.set("oboe", "uri", None), "was changed or emptied"),
        (lambda book: book.set("oboe", "top", "perhaps"), "not yes or no"),
        (lambda book: book.sheet.append(["http://example.org/oboe", "shawm"]), "row 5 is the same concept"),
        (lambda book: book.sheet.cell(3, 2, "=A1"), "B3 holds =A1"),
        (lambda book: book.sheet.cell(3, 2, "#NAME?"), "B3 holds #NAME"),
        (lambda book: book.sheet.delete_cols(1), 'no column headed "uri"'),
        (lambda book: book.sheet.delete_rows(2, 4), "no rows"),
        (lambda book: book.sheet.move_range("B2:B5", rows=1), "sorted or shifted alone"),
    ],
)
def test_what_cannot_be_known_stops_the_load(store, book, spoil, message):
    spoil(book)
    with pytest.raises(InputError, match=message):
        store.load("v", book.file)


def test_elsewhere_it_is_a_table_and_never_replaces_unasked(store, book):
    assert any("It lacks" in finding.message for finding in descant.validate(book.file).findings)
    result = store.load("new", book.file)
    assert result.concepts == 4 and "It lacks" in result.notes[0]
    store.load("other", Source("other.csv", b"Term,Broader\nwaltz,\n"))
    with pytest.raises(InputError, match="does not match"):
        store.load("other", book.file)
    assert store.load("other", Source("v.xlsx", book.file.content, layout="parents")).concepts == 4
    text = io.StringIO()
    csv.writer(text).writerows(book.sheet.values)
    with pytest.raises(InputError, match="does not say which version"):
        store.load("v", Source("v.csv", text.getvalue().encode()))


def test_what_is_too_large_is_cut_or_refused(store, monkeypatch):
    long = f':a a skos:Concept ; skos:prefLabel "a"@en ; skos:topConceptOf :s ; skos:note "{"𝄞x" * 12_000}"@en .'
    store.load("v", Source("v.ttl", (PREFIXES + long).encode()))
    book = Book(store)
    assert effect(store, book) == (set(), set())
    with pytest.raises(InputError, match="only a part"):
        store.load("v", book.set("a", "note@en", "y" + book.sheet.cell(2, book.column("note@en")).value).file)
    monkeypatch.setattr(limits, "WORKBOOK_CELLS", 5)
    with pytest.raises(LimitError):
        store.export("v", "xlsx")


PIECES = ["=1+1", "-", "@", "'", "007", "1/2", "1e5", "TRUE", "#N/A", "|", ";", "\\", " ", "\n", "\r\n", "\t", "\x0b"]
PIECES += ["_x000D_", "_x0041_", "_x005F_", "e\u0301", "\u00a0", "\uffff", "\u2028", "𝄞", "<b>&amp;", '"', "word"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_only_what_was_changed_changes_whatever_the_texts(store, seed):
    chance = random.Random(seed)

    def text():
        return literal("".join(chance.choices(PIECES, k=chance.randint(1, 4))), "en")

    lines = [PREFIXES]
    for n in range(25):
        lines.append(f":c{n} a skos:Concept ; skos:prefLabel {text()} ; :other {text()} .")
        lines += [f":c{n} skos:broader :c{chance.randrange(n)} ."] if n else []
        kinds = chance.choices(["altLabel", "scopeNote", "hiddenLabel"], k=chance.randrange(6))
        lines += [f":c{n} skos:{kind} {text()} ." for kind in kinds]
    store.load("v", Source("v.ttl", "\n".join(lines).encode()), accept_violations=True)
    assert not store.load("v", Source("v.xlsx", store.export("v", "xlsx"))).written

    book, expected = Book(store), set()
    for n in chance.sample(range(1, 25), 8):
        for heading, value, triple in (
            ("altLabel@en", f"new\\|{n}", f'<altLabel> "new|{n}"@en'),
            ("related", f"http://example.org/c{n}", f"<related> <c{n}>"),
        ):
            former = book.sheet.cell(book.row(f"c{n}"), book.column(heading)).value
            book.set(f"c{n}", heading, f"{former} | {value}" if former else value)
            expected.add(f"<c{n}> {triple}")
    header, *rows = book.sheet.values
    chance.shuffle(rows)
    order = chance.sample(range(len(header)), len(header))
    for line, row in enumerate([header, *rows], 1):
        for column, at in enumerate(order, 1):
            cell = book.sheet.cell(line, column)
            cell.value = row[at]
            cell.data_type = "s" if row[at] else "n"
    before = triples(store)
    store.load("v", book.file, accept_violations=True)
    assert triples(store) == before | expected


@pytest.mark.slow
def test_the_command_and_the_routes_give_one_workbook(samples, samples_path, server, tmp_path):
    assert run("export", "places", "--output", tmp_path / "p.xlsx", "--store", samples_path).returncode == 0
    compared = run("diff", "places", tmp_path / "p.xlsx", "--store", samples_path, "--format", "json")
    assert json.loads(compared.stdout)["triplesRemoved"] == 0
    content = samples.export("places", "xlsx", version=1)
    assert (tmp_path / "p.xlsx").read_bytes() == content
    assert server.get("/api/vocabularies/places/export?format=xlsx").content == content
    assert "places.xlsx" in server.get("/vocabularies/places/download?format=xlsx").headers["content-disposition"]


@pytest.mark.slow
def test_it_is_loaded_back_over_http(writable):
    address = "/api/vocabularies/round-trip"
    assert writable.put(address, content=PREFIXES + RICH, headers=AUTHORIZED).status_code == 201
    answer = writable.put(address, content=writable.get(f"{address}/export?format=xlsx").content, headers=AUTHORIZED)
    assert (answer.status_code, answer.json()["written"]) == (200, False)
