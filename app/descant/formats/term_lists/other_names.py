"""The further names of the fields: tags and headings in other languages, and the headings that other tools write.

They rank below the names in `fields`, so that a table which has both kinds keeps its reading and its URIs.
"""

from descant.formats.term_lists import fields
from descant.formats.term_lists.fields import Field
from descant.thesaurus.labels import fold

_TAGS = {
    "altLabel": "UP UPO GV",
    "use": "USAR USA USARE VER VOIR GEBRUIK",
    "top": "TC SB",
    "broader": "TG TSUP BTT",
    "narrower": "TE TSP ET",
    "related": "TR VA VT",
    "scopeNote": "NA NS TOEL",
    "historyNote": "NH",
    "editorialNote": "NP",
}
_HEADINGS = {
    "prefLabel": """pref, preferred name, main label, terme préféré, terme préférentiel, libellé préférentiel, vedette,
        vorzugsbenennung, vorzugsbezeichnung, vorzugsbegriff, schlagwort, término, término preferido, descriptor,
        término preferente, termo, termo preferido, descritor, termine, termine preferito, descrittore, voorkeursterm,
        trefwoord, concepto, conceito, concetto, begrip, rdfs label""",
    "altLabel": """alt, alias, aliases, aka, also known as, other name, alternative label, synonyme, employé pour,
        variante, terme non préférentiel, non-descripteur, synonym, synonyme, benutzt für, alternativbezeichnung,
        sinónimo, usado por, usado para, término no preferido, termo não preferido, sinonimo, sinonimi, usato per,
        synoniem, synoniemen, gebruikt voor, alternatieve term, exact synonym""",
    "use": "replace by, employer, voir, benutze, siehe, véase, úsese, usar, usare, vedi, gebruik, zie",
    "broader": """is a, subclass of, superclass, super class, child of, hypernym, parent category, parent class,
        parent node, broader concept, terme générique, générique, concept générique, terme parent, père, oberbegriff,
        oberbegriffe, übergeordnet, übergeordneter begriff, eltern, término genérico, término general, término superior,
        padre, termo genérico, termo geral, pai, termine generico, termine più generale, termine più ampio, genitore,
        bredere term, breder, ruimere term, ouder, bovenliggende term, bovenliggend""",
    "narrower": """subclasses, hyponym, terme spécifique, spécifique, enfant, unterbegriff, unterbegriffe,
        término específico, hijo, termo específico, filho, termine specifico, termini specifici, termine più specifico,
        engere term, nauwere term, specifiekere term""",
    "broaderPartitive": "part of, is part of",
    "narrowerPartitive": "has part",
    "broaderInstantial": "instance of",
    "related": """associated, terme associé, voir aussi, verwandter begriff, verwandte begriffe, siehe auch,
        término relacionado, véase también, termo relacionado, termo associado, termine correlato, termini correlati,
        termine associato, vedi anche, verwante term, gerelateerde term, zie ook""",
    "definition": """def, desc, descr, definición, definição, definizione, definitie, beschreibung, descripción,
        descrição, descrizione, beschrijving, omschrijving, final definition""",
    "scopeNote": """explanatory note, note d'application, note explicative, erläuterung, verwendungshinweis,
        nota de alcance, nota de aplicación, nota de escopo, nota de âmbito, nota explicativa, nota d'ambito,
        toelichting""",
    "note": "remark, remarque, commentaire, anmerkung, bemerkung, kommentar, nota, comentario, opmerking",
    "historyNote": "note historique, nota histórica, nota storica",
    "example": "exemple, beispiel, ejemplo, exemplo, esempio, voorbeeld",
    "notation": "class code, classification code, código, codice, kode, notación, notação, notazione, notatie, cote",
    "id": "identifiant, identificador, identificativo, identificatie, kennung",
    "uri": "concept iri, class iri, class uri, term uri, term iri, collection uri, collection iri",
    "language": "langue, sprache, idioma, lingua, taal, language code, pref label language code",
    "deprecated": "is obsolete, obsolète, veraltet, obsoleto",
    "member": "member, members iri, member iri, member uri, member of",
}


def name_key(name: str) -> str:
    """Returns a name without its case, accents, spaces and plural endings."""
    return "".join(word.removesuffix("s") if len(word) > 3 else word for word in fold(name).split())


_BY_TAG = {tag: fields.BY_COLUMN[column] for column, tags in _TAGS.items() for tag in tags.split()}
_BY_HEADING = {
    name_key(name): fields.BY_COLUMN[column] for column, names in _HEADINGS.items() for name in names.split(",")
}


def other_field(name: str) -> Field | None:
    """Returns the field with this further name. A tag must be in capitals, because many are also words."""
    return _BY_TAG.get(name) or _BY_HEADING.get(name_key(name))
