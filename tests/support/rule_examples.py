"""For each rule, vocabularies that pass it and vocabularies that fail it, with the findings expected.

A finding is written `focus` or `focus value`, and `-` is the focus of one about the whole vocabulary.
"""

from descant import Source
from support import PREFIXES, turtle
from support import thesaurus as t

CATEGORIES = ":metals d:category d:Materials . :casting d:category d:Actions . :gold d:category d:Materials ."
GERMAN = ':a skos:prefLabel "A"@de . :b skos:prefLabel "B"@de-AT .'
SCHEMES = ":a skos:inScheme :one . :b skos:inScheme :two ."
COLOURS = ":colours a skos:ConceptScheme . :red skos:inScheme :colours . :blue skos:inScheme :colours ."
NOTE = 'skos:scopeNote "A note"@en'
SOLO_REFERENCE = 'd:generalSeeAlso "headings for music of individual instruments followed by the qualifier"@en'


def headings(**records):
    """Each is a preferred label, and after a semicolon whatever else its record says."""
    split = {name: record.partition(";") for name, record in records.items()}
    return turtle(
        "\n".join(f':{n} a skos:Concept ; skos:prefLabel "{h}"@en ; {more} .' for n, (h, _, more) in split.items())
    )


EXAMPLES = {
    "orphan": [
        (t("top flute; flûte_damour BT flute; gamelan_jegog BT gamelan; top gamelan"), []),
        (t("a b c"), []),
        (t("top a; a NT b; old", ":old owl:deprecated true ."), []),
        (t("b BT a", ":scheme skos:hasTopConcept :a ."), []),
        (t("top a; b BT a; c", ":c owl:deprecated false ; skos:broadMatch :a ."), ["c"]),
        (t("top a; b BT a; red blue", COLOURS), []),
        (t("top a; red BT a; blue", COLOURS), []),
        (t("top a; b BT red; blue", f"{COLOURS} :b skos:inScheme :scheme ."), []),
        (t("top a; b BT red; blue", COLOURS), ["blue", "red"]),
        (t("top a; b BT a; red blue", f"{COLOURS} :red skos:inScheme :scheme ."), ["red"]),
        (t("top a; b BT a", ":b a owl:NamedIndividual . :other a owl:NamedIndividual ."), []),
        (t("top a; b BT a; scheme; s set", ":s a skos:ConceptScheme . :set a skos:Collection ."), []),
    ],
    "next-broader": [
        (t("oboe BT double_reed; double_reed BT reed"), []),
        (t("harpsichord BT keyboard; harpsichord BT plucked; harpsichord BT zither"), []),
        (t("vatican BTP rome; vatican BTI capitals; rome BTI capitals"), []),
        (t("a BTG b; b BTP c; a BTG c"), []),
        (t("a BTI b; b BTP c; a BT c"), []),
        (t("a BTG b; b BTI c; a BTI c"), []),
        (t("a BT b; b BT a; c BT a"), []),
        (t("oboe BT double_reed; double_reed BT reed; oboe BT reed"), ["oboe reed"]),
        (t("b NT a; c NT b; d NT c; d NT a"), ["a d"]),
        (t("a BTG b; b BT c; a BTG c"), ["a c"]),
        (t("a BTG b; b BTP c; a BTP c"), ["a c"]),
        (t("a BTP b; b BTG c; a BT c"), ["a c"]),
        (t("paris BTI capitals; capitals BTG cities; paris BTI cities"), ["paris cities"]),
    ],
    "too-many-broader": [(t("a BT b; a BT c; a BT d"), []), (t("a BT b; a BT c; a BT d; e NT a"), ["a"])],
    "monohierarchy": [(t("a BT b; c BT b"), []), (t("a BT b; a BTP c"), ["a"])],
    "cycle": [
        (t("a BT b; a BT c; b BT d; c BT d"), []),
        (t("a BT a"), ["a a"]),
        (t("a BT b; b BTP c; a NT c; d BT a"), ["a b", "b c", "c a"]),
    ],
    "category-clash": [
        (t("gold BT metals; casting", CATEGORIES), []),
        (t("casting BT metals"), []),
        (t("casting BT metals; die_casting BT casting", CATEGORIES), ["casting"]),
        (t("x BT alloys; alloys BT metals; x BT y; y BT casting", CATEGORIES), ["x"]),
    ],
    "instance-as-class": [
        (t("alps BTI mountain_regions; himalayas BTI mountain_regions; dolomites BTP alps; tyrol BT alps"), []),
        (t("paris BTI capitals; x BTG paris; y BTI paris"), ["paris x", "paris y"]),
    ],
    "several-wholes": [
        (t("central_nervous_system BTP nervous_system; hearths BTP fireplaces"), []),
        (t("wheels BTP bicycles; wheels BTP cars"), ["wheels"]),
    ],
    "link-type-clash": [
        (t("a BTG b; a BT b"), []),
        (t("a BTG b; a BTP b; a BTI b; c BTP b; c BTI b"), ["a b", "c b"]),
    ],
    "scheme-as-concept": [
        (t("top a", ":scheme a skos:ConceptScheme ."), []),
        (t("a b", ":a a skos:ConceptScheme . :s a skos:ConceptScheme . :b skos:broader :s ."), ["a", "s"]),
        (t("a b", ":a skos:topConceptOf :b ."), ["b"]),
    ],
    "label-clash": [
        (t("a", r':a skos:prefLabel "\u00E9"@fr ; skos:altLabel "e\u0301"@fr .'), ["a e\u0301"]),
        (t("a", r':a skos:prefLabel "e\u0301"@fr ; skos:altLabel "\u00E9"@fr .'), ["a \u00e9"]),
        (t("a", ':a skos:altLabel "a"@de, "A"@en .'), []),
        (
            t("a", ':a xl:altLabel [ xl:literalForm "a"@EN ] ; skos:altLabel "x" ; skos:hiddenLabel "x" .'),
            ["a a", "a x"],
        ),
    ],
    "preflabel-per-language": [
        (t("a", ':a skos:prefLabel "b"@en-GB, "c" ; xl:prefLabel [ xl:literalForm "a"@en ] .'), []),
        (t("a b", ':a skos:prefLabel "x"@en, "y"@en . :b skos:prefLabel "x", "y" .'), ["a en", "b"]),
    ],
    "related-in-hierarchy": [
        (t("a BT c; b BT c; a RT b"), []),
        (t("a BT b; b BT c; c RT a; a RT c"), ["a c"]),
        (t("a BT b; b BT a; a RT b"), ["a b"]),
        (t("a RT b", ":b skos:narrowerTransitive :a ."), ["a b"]),
        (t("a", ":a skos:broadMatch :x ; skos:relatedMatch :y . :x skos:broadMatch :y ."), ["a y"]),
    ],
    "collection-as-concept": [
        (t("a", ":set a skos:Collection ; skos:member :a ."), []),
        (t("a", ":a a skos:Collection . :set a skos:OrderedCollection ; skos:related :a ."), ["a", "set"]),
        (t("a b", ":a skos:member :b . :set a skos:Collection ; skos:exactMatch :b ."), ["a", "set"]),
    ],
    "mapping-clash": [
        (t("a", ":a skos:exactMatch :x ; skos:broadMatch :y ."), []),
        (t("a", ":a skos:exactMatch :x ; skos:narrowMatch :x ."), ["a x"]),
        (t("a", ":a skos:exactMatch :x ; skos:relatedMatch :y . :y skos:exactMatch :x ."), ["a y"]),
    ],
    "preflabel-missing": [
        (
            turtle(
                ':a a skos:Concept ; xl:prefLabel [ xl:literalForm "a" ] . :b a skos:Concept ; owl:deprecated true .'
            ),
            [],
        ),
        (turtle(':a a skos:Concept ; skos:altLabel "a" .'), ["a"]),
    ],
    "label-not-text": [(t("a"), []), (t("a", ":a skos:altLabel :x ."), ["a x"])],
    "empty-label": [(t("a"), []), (t("a b", ':a skos:altLabel ""@en . :b skos:altLabel " "@en .'), ["a", "b  "])],
    "stray-space": [
        (t("a", r':a skos:altLabel "e\u0301 ", "\u00E9 ", "x\n\u0303" .'), ["a e\u0301 ", "a x\n\u0303", "a \u00e9 "]),
        (t("bass_drum", ':bass_drum skos:altLabel " " .'), []),
        (t("a", r':a skos:altLabel " x", "y\u00A0", "z  z", "w\n" .'), ["a  x", "a w\n", "a y\u00a0", "a z  z"]),
    ],
    "unprintable-character": [
        (t("a", r':a skos:altLabel "می\u200Cخواهم" .'), []),
        (t("a", r':a skos:altLabel "x\u200B", "y\u001B" .'), ["a x\u200b", "a y\x1b"]),
    ],
    "json-in-label": [
        (t("a", ':a skos:altLabel "[untitled]", "{110} plane", "[2,2]paracyclophane", "[\'t Hooft]", "{a: b}" .'), []),
        (t("a", """:a skos:altLabel '{"value": "x"}', "['y']" ."""), ["a ['y']", 'a {"value": "x"}']),
    ],
    "duplicate-preflabel": [
        (t("a b", r':a skos:prefLabel "\u00C9"@fr . :b skos:prefLabel "e\u0301"@fr .'), ["a \u00c9", "b e\u0301"]),
        (t("a b old", ':b skos:prefLabel "a"@de . :old owl:deprecated true ; skos:prefLabel "a"@de .'), []),
        (t("Öl öl"), ["Öl Öl", "öl öl"]),
    ],
    "ambiguous-variant": [
        (t("a b", r':a skos:altLabel "e\u0301"@fr . :b skos:prefLabel "\u00E9"@fr .'), ["a e\u0301"]),
        (t("a b", ':a skos:altLabel "x"@en . :b skos:altLabel "x"@de .'), []),
        (t("a b", ':a skos:altLabel "b"@en .'), ["a b"]),
    ],
    "ambiguous-notation": [
        (t("a b", r':a skos:notation "A\u030A" . :b skos:notation "\u00C5" .'), ["a A\u030a", "b \u00c5"]),
        (t("a b", f'{SCHEMES} :a skos:notation "1", "x"^^:other . :b skos:notation "1" .'), []),
        (t("a b", ':a skos:notation "780.1"^^xsd:decimal . :b skos:notation "780.10"^^xsd:decimal .'), []),
        (t("a b c", ':a skos:notation "1" . :b skos:notation "1" . :c skos:notation "2", "3" .'), ["a 1", "b 1", "c"]),
        (t("a b", ':a skos:notation "01"^^xsd:int . :b skos:notation "01"^^xsd:int .'), ["a 01", "b 01"]),
    ],
    "undocumented": [(t("a", ":a skos:scopeNote [] ."), []), (t("a"), ["a"])],
    "scheme-label-missing": [
        (t("a", ':s a skos:ConceptScheme ; dct:title "S" .'), []),
        (t("a", ":s a skos:ConceptScheme ."), ["s"]),
    ],
    "language-tag-missing": [
        (t("a", ':a skos:notation "1" .'), []),
        (t("a", ':a skos:altLabel "x" ; skos:note "y" .'), ["a x", "a y"]),
    ],
    "language-tag-malformed": [
        (t("a", ':a skos:altLabel "x"@zh-Latn-pinyin, "y"@grc, "z"@x-ours, "w" .'), []),
        (t("a", ':a skos:altLabel "x"@english, "y"@jp ; skos:note "z"@ger .'), ["a x", "a y", "a z"]),
    ],
    "language-coverage": [
        (t("a b", GERMAN), []),
        (t("a b c", GERMAN), ["c de"]),
        (t("a b c; d e", GERMAN), ["- de"]),
    ],
    "no-common-language": [
        (t("a b c", GERMAN), []),
        (t("a", ':b a skos:Concept ; skos:prefLabel "b"@de .'), ["-"]),
    ],
    "link-to-text": [(t("a BT b"), []), (t("a", ':a skos:broader "b" .'), ["a b"])],
    "undefined-concept": [
        (t("a BT b", ":a skos:exactMatch :x ."), []),
        (t("a", ":a skos:broader :x . :y skos:related :a ."), ["a x", "a y"]),
    ],
    "link-to-deprecated": [
        (t("a old", ":old owl:deprecated true ; dct:isReplacedBy :a ."), []),
        (t("old BT a", ":old owl:deprecated true ."), ["a old"]),
    ],
    "self-relation": [(t("a RT b"), []), (t("a RT a; b", ":b skos:narrowMatch :b ."), ["a a", "b b"])],
    "related-siblings": [
        (t("a BT p; b BT q; a RT b; a RT a"), []),
        (t("a BT p; b BT p; a BT q; b BT q; b RT a"), ["a b"]),
    ],
    "only-transitive": [
        (t("a BT b; b BT c", ":a skos:broaderTransitive :b, :c ."), []),
        (t("a BT b; c", ":a skos:broaderTransitive :b . :c skos:narrowerTransitive :a ."), ["a c"]),
    ],
    "disconnected-cluster": [
        (t("a BT b; c BT d; a RT c; lone"), []),
        (t("a BT b; c BT b; y BT z"), ["z"]),
        (t("top b; a BT b; c BT b; y BT z", ":z skos:topConceptOf :other ."), []),
        (t("top b z; a BT b; c BT b; y BT z; p BT q", ":q skos:inScheme :other ."), ["z"]),
    ],
    "scheme-without-top": [
        (t("top a", ":scheme a skos:ConceptScheme ."), []),
        (t("a", ":scheme a skos:ConceptScheme ."), ["scheme"]),
        (t("top a; b BT a; red blue", COLOURS), []),
        (t("top a; red BT blue", COLOURS), ["colours"]),
    ],
    "top-with-broader": [
        (t("top a; a BT b", ":b skos:inScheme :other ."), []),
        (t("top a b c; a BT b; c BT d"), ["a", "c"]),
    ],
    "mapping-within-scheme": [
        (t("a b c", f"{SCHEMES} :a skos:exactMatch :b . :c skos:closeMatch :far, :a ."), []),
        (t("top a b; c d", ":a skos:narrowMatch :b . :c skos:closeMatch :d ."), ["a b", "c d"]),
    ],
    "unmapped": [(t("a", ":x skos:closeMatch :a ."), []), (t("a"), ["a"])],
    "no-concepts": [(t("a"), []), (turtle(":a a owl:Class ."), ["-"]), (Source("empty", b""), ["-"])],
    "misspelt-skos": [
        (t("a", ":a xl:altLabel [ a xl:Label ] ."), []),
        (
            t("a", ':a skos:preflabel "x" . :b a <https://www.w3.org/2004/02/skos/core#Concept> .'),
            ["a http://www.w3.org/2004/02/skos/core#preflabel", "b https://www.w3.org/2004/02/skos/core#Concept"],
        ),
    ],
    "foreign-concepts": [
        (t("a", ":a skos:exactMatch <http://other.example/x> ."), []),
        (t("a", ":a skos:exactMatch <http://other.example/x> . <http://other.example/x> a skos:Concept ."), ["-"]),
    ],
    "non-http-iri": [(t("a"), []), (turtle("<urn:x:a> a skos:Concept ."), ["urn:x:a"])],
    "malformed-term": [(t("a"), []), (t("a", ":a :p <urn:a b> ."), ["- urn:a b"])],
    "assumed-reading": [
        (t("é"), []),
        (Source("old", f'{PREFIXES}:a skos:prefLabel "é" .'.encode("latin-1")), ["- windows-1252"]),
    ],
    "medium-with-broader": [
        (headings(a="Rock music; skos:broader :x", b="Trumpet music (Jazz); skos:broader :x", c="Violin music"), []),
        (headings(a="Rhythm and blues music; skos:broader :x", b="Sonatas--Scores; skos:broader :x"), []),
        (
            headings(
                a="Violin music; skos:broader :x", b="Nonets; skos:broader :x", c="Toccatas", x="X; skos:narrower :c"
            ),
            ["a", "b", "c"],
        ),
        (headings(a="Songs (High voice); skos:broader :x", b="Band music; skos:broader :x"), ["a", "b"]),
    ],
    "combination-with-reference": [
        (headings(a="Concertos (Oboe and harp)", b='Duets (Unspecified instrument and harp); skos:altLabel "x"'), []),
        (headings(a="Songs (High voice); skos:related :x", b='Sonatas (Piano, 4 hands); skos:altLabel "x"'), []),
        (
            headings(
                a='Concertos (Oboe and harp); skos:altLabel "Concertos (Harp and oboe)"',
                b="Piano, flute, violin with instrumental ensemble; skos:broader :x",
                c="Woodwind quartets (Bassoon, clarinet, English horn, oboe); skos:related :x",
            ),
            ["a", "b", "c"],
        ),
    ],
    "duet-reference": [
        (headings(a='Violin and piano music; skos:altLabel "Piano and violin music"', b="Rhythm and blues music"), []),
        (headings(a='Piano music (Pianos (2)); skos:altLabel "Piano duets"', b="Drum and bugle corps music"), []),
        (
            headings(
                a="Tar (Lute) and zarb music",
                b="Piano music (Pianos (2))",
                c="Duets (Flute and unspecified instrument)",
            ),
            ["a", "b", "c"],
        ),
    ],
    "language-reference": [
        (headings(a='Folk songs, Norwegian; skos:altLabel "Norwegian folk songs"', b="Part songs, Sacred"), []),
        (headings(a='Hymns, Tamil; skos:altLabel "Hymns, Tamul"', b="Songs, Unaccompanied"), ["a"]),
    ],
    "sacred-with-language": [
        (headings(a="Sacred songs, Unaccompanied", b="Part songs, Italian"), []),
        (headings(a="Sacred songs, Provençal", b="Part songs, Sacred, Italian"), ["a", "b"]),
    ],
    "style-record": [
        (headings(a=f"Trumpet music (Jazz); skos:broader :x ; {NOTE}", b="Piano music (4 hands)"), []),
        (headings(a="Trumpet music (Jazz); skos:broader :x", b=f"Bass guitar music (Rock); {NOTE}"), ["a", "b"]),
    ],
    "style-scope-note": [
        (headings(a=f"Rock music; {SOLO_REFERENCE} ; {NOTE}", b='Gospel music; d:generalSeeAlso "subdivisions"'), []),
        (headings(a=f"Rock music; {SOLO_REFERENCE}"), ["a"]),
    ],
    "recorded-accompaniment": [
        (headings(a=f"Recorded accompaniments (Flute); {NOTE}", b="Flute music; skos:related :a"), []),
        (
            headings(
                a=f"Recorded accompaniments (Flute); {NOTE}", b="Recorded accompaniments (Voice); skos:related :x"
            ),
            ["a", "b"],
        ),
    ],
    "language-not-allowed": [
        (headings(a="Sonatas, Arranged", b="Choruses, Sacred", c="Operas, Chinese"), []),
        (headings(a="Sonatas, French", b="Songs (High voice), French"), ["a", "b"]),
    ],
    "medium-not-allowed": [
        (headings(a="Masses (Men's voices)", b="Sonatas (Piano)"), []),
        (headings(a="Operas (Piano)"), ["a"]),
    ],
    "style-not-allowed": [
        (headings(a="Piano music (Jazz)"), []),
        (headings(a="Sonatas (Jazz)", b="Violin and piano music (Jazz)"), ["a", "b"]),
    ],
    "dance-with-medium": [
        (headings(a="Hulas (Music)", b="Marches (Band)", c="Jigs (Dramas)"), []),
        (headings(a="Waltzes (Orchestra)", b="Hulas (Music) (Guitar)"), ["a", "b"]),
    ],
    "homograph-qualifier": [
        (headings(a="Horn (Musical instrument)", b="Horn and organ music", c="Tar (Lute) music"), []),
        (headings(a="Horn (Musical instrument) music", b="Sonatas (Horn (Musical instrument))"), ["a", "b"]),
    ],
    "geographic-subdivision": [
        (headings(a="Sonatas; d:subdividedGeographically true", b="Algebra; d:subdividedGeographically false"), []),
        (headings(a="Sonatas; d:subdividedGeographically false", b="Nonets"), ["a"]),
    ],
}
