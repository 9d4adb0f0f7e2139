"""Long runs of one thing. Work that grew with the square of their length would pass the cap on time or memory."""

import pytest

from descant import InputError
from descant.records.model import Record
from support import EX, PREFIXES
from support.capped import capped, count_records, count_triples

LONG = 500_000
RDF = f'<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{EX}">'
LEADER = "=LDR  00000ncm  2200000   4500\n"

RECORDS = {
    "blanks in MODS": f"<mods><note>a{' ' * LONG}b</note></mods>",
    "blanks in a subject": f"{LEADER}=650  \\0$aa{' ' * (LONG // 3)}b",
    "a medium in a title": f"{LEADER}=245  00$aa$h{'x' * LONG}",
    "a wrapped field": f"{LEADER}=999  00$aa\n" + "many words\n" * LONG,
    "a repeated name": '{"title": "a"' + "".join(f', "x": {n}' for n in range(LONG // 2)) + "}",
    "blank rows": "id,title\n1,a" + "\n" * 5 * LONG,
}
MISTAKES = {
    "blanks before a mistake": f"{PREFIXES}:a{' ' * LONG}:p ? .".encode(),
    "comment marks": f'{PREFIXES}:a :p ?{" #" * LONG}"'.encode(),
    "blank node marks": f"{PREFIXES}{'_:' * LONG} ?".encode(),
    "open triple terms": f"{PREFIXES}{'<<( )>> ' * 999}{'< ' * LONG}".encode(),
    "an unknown code page": b"\xe0\xe1\xe2\xe3\xe4\n" + b"a" * LONG,
}


@pytest.mark.slow
@pytest.mark.parametrize("case", RECORDS)
def test_a_record_is_read(case):
    assert capped(count_records, RECORDS[case]) == 1


@pytest.mark.slow
@pytest.mark.parametrize("case", MISTAKES)
def test_a_mistake_is_reported(case):
    assert isinstance(capped(count_triples, MISTAKES[case]), InputError)


def test_a_long_list_of_values_has_no_repeats():
    notes = [str(number) for number in range(100)]
    assert Record.from_json({"note": notes * 2}).as_json() == {"note": notes}


@pytest.mark.slow
def test_comment_marks_in_a_processing_instruction():
    content = f"{RDF}<?note {'<!--' * LONG}?><r:Description><p>a</p></r:Description></r:RDF>"
    assert capped(count_triples, content) == 1
