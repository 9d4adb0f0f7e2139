"""Measures the media that are derived from older MARC records.

DESCANT_CORPUS=FOLDER python benchmarks/legacy_media.py [--half 1|2] [--misses] [--sample N]

The right answers come from pymarc and the plain patterns below, which share nothing with the deriving code.
"""

import argparse
import io
import os
import random
import re
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

import pymarc

import descant

SEED = 382
FILES = ("legacy-music-marc.xml", "jazz.mrc")
# Each search has a pattern for 650 $a and for $m, and another for the codes of 048.
SEARCHES = {
    "woodwind instrument": ("flute|oboe|clarinet|bassoon|saxophone|recorder|piccolo|english horn|woodwind", "w"),
    "brass instrument": ("trumpet|trombone|tuba|cornet|(?<!english )horn|flugelhorn|euphonium|brass", "b"),
    "keyboard instrument": ("piano|organ|harpsichord|clavichord|celesta|keyboard instrument", "k[a-df]"),
    "bowed string instrument": ("violin|viola|violoncello|cello|double.bass|viol|string (trio|qua?i?[rn]tet)", "s"),
    "plucked string instrument": ("guitar|harp|lute|mandolin|banjo", "t"),
    "mallet instrument": ("vibraphone|marimba|xylophone", "p[bc]"),
    "saxophone": ("saxophone", "wi"),
    "trumpet": ("trumpet", "bb"),
    "piano": ("piano", "ka"),
    "cello": ("violoncello|cello", "sc"),
    "orchestra": ("(?<!dance.)orchestral?|symphonie", "o[abc]"),
    "voice": ("voice|vocal|^song", "v"),
}
MUSIC = "cdjg"


@dataclass
class Recall:
    """Counts pairs of a search and a record. `hits` has each pair that was found, with the record for a reader."""

    expected: Counter[str] = field(default_factory=Counter)
    found: Counter[str] = field(default_factory=Counter)
    misses: list[str] = field(default_factory=list)
    hits: list[str] = field(default_factory=list)


def read(path: Path, half: int | None) -> list[pymarc.Record]:
    """Returns a file's records, or every other one, numbered afresh because some have no 001."""
    if path.suffix == ".xml":
        records = pymarc.parse_xml_to_array(str(path))
    else:
        records = list(pymarc.MARCReader(path.read_bytes(), hide_utf8_warnings=True))
    for number, record in enumerate(records, 1):
        record.remove_fields("001")
        record.add_ordered_field(pymarc.Field("001", data=str(number)))
    return records[half - 1 :: 2] if half else records


def as_source(records: list[pymarc.Record]) -> descant.Source:
    return descant.Source("records.xml", b"<collection>%s</collection>" % b"".join(map(pymarc.record_to_xml, records)))


def texts(record: pymarc.Record) -> list[str]:
    titles = record.get_fields("240", "700", "710", "711", "730")
    subjects = [text for each in record.get_fields("650") for text in each.get_subfields("a")]
    return subjects + [text for each in titles for text in each.get_subfields("m")]


def should_find(record: pymarc.Record, words: str, codes: str) -> bool:
    coded = [code for each in record.get_fields("048") for code in each.get_subfields("a", "b")]
    in_words = any(re.search(rf"(?i)\b({words})s?\b", text) for text in texts(record))
    return in_words or any(re.match(codes, code) for code in coded)


def measure_recall(store: descant.Store, records: list[pymarc.Record]) -> Recall:
    store.collection("records").import_files(as_source(records), accept_violations=True)
    recall = Recall()
    for term, patterns in SEARCHES.items():
        hits = {hit.id: hit for hit in store.search_records(instrumentation=term, limit=1000).records}
        for record in records:
            kind, hit = record.leader[6], hits.get(record["001"].data)
            shown = f"{term} | {kind} {record.title}"
            if hit:
                notes = " ".join(each.value() for each in record.get_fields("511", "500"))[:160]
                recall.hits.append(f"{shown} | {hit.matched[0].derivedFrom} | {notes}")
            if should_find(record, *patterns):
                groups = ["all", "music"] if kind in MUSIC else ["all"]
                recall.expected.update(groups)
                recall.found.update(groups if hit else ())
                recall.misses += [] if hit else [f"{shown} | {texts(record)}"]
    store.delete("records")
    return recall


def media(field_382: pymarc.Field) -> set[frozenset[tuple[str, int]]]:
    """Returns a field's terms with their counts, once for each choice among its alternatives. Doublings are ignored."""
    parts: list[list[list]] = []
    current = None
    for code, value in field_382.subfields:
        if code in "abdp":
            current = [value, parts[-1][0][1] if code == "p" and parts else 1]
            if code in "ab":
                parts.append([current])
            elif code == "p" and parts:
                parts[-1].append(current)
        elif code in "ne" and current and value.isdecimal():
            current[1] = int(value)
    choices = (Counter(term for term, count in choice for _ in range(count)) for choice in product(*parts))
    return {frozenset(counts.items()) for counts in choices}


def compare_382(store: descant.Store, records: list[pymarc.Record]) -> tuple[Counter[str], list[str]]:
    """Hides the cataloguers' 382s, derives them again, and compares the two."""
    stated = [[media(each) for each in record.get_fields("382")] for record in records]
    for record in records:
        record.remove_fields("382")
    derived = pymarc.parse_xml_to_array(io.BytesIO(descant.derive_media(as_source(records), store=store).content))
    counts, differences = Counter[str](), []
    for right, record in zip(stated, derived, strict=True):
        ours = set().union(*map(media, record.get_fields("382")))
        others = ours - set().union(*right)
        counts["stated"] += len(right)
        counts["stated, and derived again"] += sum(bool(each & ours) for each in right)
        counts["derived"] += len(ours)
        counts["derived, with the terms and counts of a stated one"] += len(ours - others)
        if others:
            differences += [f"  {record.title}", *(f"    derived: {each}" for each in sorted(map(sorted, others)))]
            differences += [f"    stated: {sorted(min(each, key=sorted))}" for each in right if not each & ours]
    return counts, differences


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--half", type=int, choices=(1, 2), help="only the odd or the even records")
    parser.add_argument("--misses", action="store_true", help="list what was missed or differs")
    parser.add_argument("--sample", type=int, default=0, help="list this many hits of each file, to be read")
    options, corpus = parser.parse_args(), Path(os.environ["DESCANT_CORPUS"])
    with tempfile.TemporaryDirectory() as folder, descant.Store(folder) as store:
        store.load("lcmpt", corpus / "lcmpt.ttl", accept_violations=True)
        for name in FILES:
            recall = measure_recall(store, read(corpus / name, options.half))
            for group, expected in recall.expected.items():
                print(f"{name}, {group} records: {recall.found[group]} of {expected} found")
            sample = random.Random(SEED).sample(recall.hits, min(options.sample, len(recall.hits)))
            for line in [*(f"missed: {each}" for each in recall.misses if options.misses), *sample]:
                print(f"  {line}")
        counts, differences = compare_382(store, read(corpus / "medium-382-marc.xml", options.half))
        print("medium-382-marc.xml:", dict(counts), *(differences if options.misses else ()), sep="\n")


if __name__ == "__main__":
    main()
