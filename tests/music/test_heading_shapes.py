"""The analyser and the lcsh-music shapes both apply H 250, and must say the same of every heading."""

import inspect
import json
import re
from collections import defaultdict

import descant
from descant.api.music_sources import media_thesaurus
from descant.music.headings import faults, forms
from descant.music.headings.cataloguer import Cataloguer
from support import turtle

# These rules are about a heading's words, and the analyser calls such a heading invalid under the same clause.
FORBIDDING = {
    "sacred-with-language": "H 250 1.c.(1)",
    "language-not-allowed": "H 250 1.c.(1)",
    "dance-with-medium": "H 250 1.c.(3)(b)",
    "medium-not-allowed": "H 250 2.a",
    "style-not-allowed": "H 250 1.b.(1)",
    "homograph-qualifier": "H 250 2.d",
}
# These ask a record for references, and the analyser puts its heading under the same clause.
REQUIRING = {
    "duet-reference": "H 250 1.b.(2)",
    "language-reference": "H 250 1.b.(3)",
    "style-record": "H 250 1.b.(1)",
    "recorded-accompaniment": "H 250 1.c.(4)",
}
# These take a thesaurus of media or a list of subdivisions, which a shape does not have.
ONLY_IN_THE_ANALYSER = {"2.a.(1)", "2.a.(3)", "2.a.(4)", "2.b", "2.c", "2.e", "1.b.(3)", "1.c.(2)", "1.c.(4)"}


def generated():
    for form in forms.FORMS.values():
        medium = "High voice" if form.sung else "Piano"
        yield from (form.name, f"{form.name}, French", f"{form.name}, Arranged", f"{form.name} ({medium}), French")
        if not form.players:
            yield f"{form.name} ({medium})"
    yield from (f"{form} (Jazz)" for form in (*forms.INSTRUMENTAL, *forms.VOCAL, "Trios"))
    for style in forms.STYLES:
        yield from (f"{medium} music ({style.capitalize()})" for medium in ("Piano", "Violin and piano", "Band"))
    yield from ("Sonatas, French, Arranged", "Songs, French with piano", "Motets with organ", "Hulas (Music) (Guitar)")
    yield from (
        "Sonatas (Horn (Musical instrument) and organ)",
        "Horn (Musical instrument)",
        "Piano music (Pianos (2))",
    )
    yield from ("Trios (Piano (4 hands), English horn)", "Choruses, Sacred (Men's voices), Unaccompanied")


def by_the_shapes(headings):
    records = (f":c{n} a skos:Concept ; skos:prefLabel {json.dumps(text)}@en ." for n, text in enumerate(headings))
    found = defaultdict(set)
    for finding in descant.validate(turtle("\n".join(records)), profile="lcsh-music").findings:
        if number := re.search(r"/c(\d+)$", finding.focus):
            found[headings[int(number[1])]].add(finding.rule)
    return found


def disagreements(analysed):
    """Returns the headings that only one of the two forbids, and those whose records they ask for different things."""
    shapes, on_words, on_records = by_the_shapes(list(analysed)), [], []
    for text, heading in analysed.items():
        forbidden = {FORBIDDING[rule] for rule in shapes[text] & FORBIDDING.keys()}
        required = {REQUIRING[rule] for rule in shapes[text] & REQUIRING.keys()}
        # The analyser stops at the first fault, and cites its clause last.
        fault = heading.rules[-1].partition(", ")[0] if heading.verdict == "invalid" else None
        if fault not in forbidden and (forbidden or fault in FORBIDDING.values()):
            on_words.append(text)
        elif not fault and required != set(heading.rules) & set(REQUIRING.values()):
            on_records.append(text)
    return on_words, on_records


def test_they_agree_on_generated_headings():
    cataloguer = Cataloguer(media_thesaurus(None))
    analysed = {text: cataloguer.analyse(text) for text in generated()}
    assert analysed["Sonatas, French"].verdict == "invalid"
    assert disagreements(analysed) == ([], [])


def test_each_clause_of_the_analyser_is_compared_or_known_to_be_beyond_the_shapes():
    cited = set(re.findall(r'"H 250 ([^",]+)', inspect.getsource(faults)))
    assert cited == {clause.removeprefix("H 250 ") for clause in FORBIDDING.values()} | ONLY_IN_THE_ANALYSER


def test_they_agree_on_the_music_headings_of_lcsh(headings):
    cataloguer = Cataloguer(media_thesaurus(None))
    names, main = tuple(forms.FORMS), ((text, text.lower()) for text in headings if "--" not in text)
    likely = [text for text, lower in main if "music" in lower or " with " in lower or lower.startswith(names)]
    analysed = {text: cataloguer.analyse(text) for text in likely[::8]}
    on_words, on_records = disagreements(analysed)
    assert len(analysed) > 1_000
    assert on_words == []
    # Each side knows instruments that the other does not, so either may see a type of music where there is a medium.
    with_media = [text for text in on_records if analysed[text].media]
    assert [text for text, rules in by_the_shapes(with_media).items() if rules & REQUIRING.keys()] == []
