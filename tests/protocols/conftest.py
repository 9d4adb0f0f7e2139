import pytest

from support import thesaurus
from support.server import AUTHORIZED

AWKWARD = thesaurus(
    "horn BT brass; cor BT reed; x BT y; y BT x; old BT brass; part BTP horn; part BTG horn",
    """
    :cor skos:altLabel "horn"@en, "Cor?"@en ; skos:hiddenLabel "kor"@en ; skos:notation "7.5"^^xsd:decimal ;
        skos:scopeNote "<script>alert(1)</script>"@en ; skos:exactMatch <https://example.com/cor> ; a :Instrument .
    :horn skos:altLabel "corno"@it . :cor skos:altLabel "corno"@it .
    :markup a skos:Concept ; skos:prefLabel "<img src=x onerror=alert(1)>" .
    :Instrument rdfs:subClassOf skos:Concept ; rdfs:label "Instrument"@en .
    :old owl:deprecated true ; dct:isReplacedBy :horn .
    :all a skos:Collection ; skos:prefLabel "all"@en ; skos:member :winds, :x .
    :winds a skos:Collection ; skos:prefLabel "winds"@en ; skos:member :horn, :cor .
    """,
)


@pytest.fixture(scope="package")
def awkward(writable):
    """A server whose vocabulary `awkward` has no scheme, a cycle, namesakes, markup and a deprecated concept."""
    loaded = writable.put(
        "/api/vocabularies/awkward?accept_violations=true", content=AWKWARD.content, headers=AUTHORIZED
    )
    assert loaded.is_success, loaded.text
    yield writable
    writable.delete("/api/vocabularies/awkward", headers=AUTHORIZED)
