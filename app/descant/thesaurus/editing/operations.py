"""The edit operations that a batch can hold.

An operation names a concept by its URI, or by a label that no other concept has. To add an operation, define its model
here and list it in `Operation`. The type check then fails until `Editor.apply_one` has a case for it. The models'
docstrings are published in the API's JSON schema.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal, NamedTuple, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints, TypeAdapter, ValidationError

from descant import limits
from descant.errors import InputError, LimitError
from descant.thesaurus.entries import NameKind
from descant.thesaurus.properties import LinkType

Text = Annotated[str, StringConstraints(pattern=r"\S")]
Several = Annotated[list[Text], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)]
NoteKind = Literal["definition", "scopeNote", "example", "note", "historyNote", "editorialNote", "changeNote"]
Relation = Literal[
    "broader",
    "narrower",
    "related",
    "exactMatch",
    "closeMatch",
    "broadMatch",
    "narrowMatch",
    "relatedMatch",
    "inScheme",
    "topConceptOf",
]
TextKind = Literal[NameKind, NoteKind]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class _InLanguage(_Strict):
    lang: str | None = Field(None, description='The default language if left out, and no language if "".')


class TextValue(_InLanguage):
    """One label, notation or note of a concept."""

    kind: TextKind
    text: str


class LinkValue(_Strict):
    """One link from a concept."""

    relation: Relation
    target: Text
    type: LinkType | None = None


class _NewConcept(_InLanguage):
    prefLabel: Text
    uri: Text | None = Field(None, description="Minted if left out.")
    altLabels: Several = []
    notation: Text | None = None
    definition: Text | None = None
    scopeNote: Text | None = None
    broader: Several = []
    type: LinkType | None = Field(None, description="The type of the links to `broader`.")
    related: Several = []
    scheme: Text | None = Field(None, description="If left out, the schemes of the broader concepts.")
    top: bool = Field(False, description="Declares it a top concept. If left out, a scheme's first concepts are.")
    texts: list[TextValue] = Field([], description="More labels and notes, in any languages.")
    links: list[LinkValue] = Field([], description="More links, such as mappings.")


class Create(_NewConcept):
    """Adds a concept."""

    op: Literal["create"]


class Insert(_NewConcept):
    """Adds an intermediate concept, and removes the links that it makes redundant (M 658, 3)."""

    op: Literal["insert"]
    narrower: Several = Field(min_length=1)


class SetLabel(_InLanguage):
    """Sets the preferred label in one language."""

    op: Literal["setLabel"]
    uri: Text
    prefLabel: Text
    keepAsVariant: bool = Field(False, description="Keeps the former label as a variant.")


class ChangeLabel(_InLanguage):
    """Adds or removes one label or notation."""

    op: Literal["addLabel", "removeLabel"]
    uri: Text
    text: str
    kind: NameKind = "altLabel"


class ChangeNote(_InLanguage):
    """Adds or removes one note. `setNote` replaces the notes of its kind in that language."""

    op: Literal["addNote", "setNote", "removeNote"]
    uri: Text
    text: str
    kind: NoteKind = "scopeNote"


class _Revision(_InLanguage):
    uri: Text
    text: str
    newText: Text | None = None
    newLang: str | None = Field(None, description='Unchanged if left out, and no language if "".')


class ReviseLabel(_Revision):
    """Changes the text, language or kind of one label or notation. A SKOS-XL label keeps its resource."""

    op: Literal["reviseLabel"]
    kind: NameKind = "altLabel"
    newKind: NameKind | None = None


class ReviseNote(_Revision):
    """Changes the text, language or kind of one note. A note that is a resource keeps it."""

    op: Literal["reviseNote"]
    kind: NoteKind = "scopeNote"
    newKind: NoteKind | None = None


class ChangeLink(_Strict):
    """Adds or removes a link. Adding a hierarchical link that exists changes its type."""

    op: Literal["addLink", "removeLink"]
    uri: Text
    relation: Relation
    target: Text
    type: LinkType | None = None


class Move(_Strict):
    """Gives a concept other broader concepts. The link keeps its type unless one is given."""

    op: Literal["move"]
    uri: Text
    to: Several = Field(min_length=1)
    source: Several = Field([], alias="from", description="The broader concepts to leave. All, if left out.")
    type: LinkType | None = None


class Deprecate(_Strict):
    """Takes a concept out of use and out of the hierarchy. Its narrower concepts move up."""

    op: Literal["deprecate"]
    uri: Text
    replacedBy: Several = []


class Merge(_Strict):
    """Gives a concept's labels, notes and links to another, and leaves it deprecated and replaced."""

    op: Literal["merge"]
    uri: Text
    into: Text


class Delete(_Strict):
    """Removes a concept and every reference to it."""

    op: Literal["delete"]
    uri: Text


class Restore(_Strict):
    """Brings a deprecated concept back into use: under `broader`, or else where it was before."""

    op: Literal["restore"]
    uri: Text
    broader: Several = []
    type: LinkType | None = None
    top: bool = Field(False, description="Declares it a top concept.")


class MakeTop(_Strict):
    """Makes a concept a top concept, and takes it from under its broader concepts in that scheme."""

    op: Literal["makeTop"]
    uri: Text
    scheme: Text | None = Field(None, description="If left out, the concept's own scheme, or the only one.")
    keepBroader: bool = False


class _SchemeFacts(_InLanguage):
    description: str | None = None
    licence: str | None = Field(None, description="The licence's address, or its name.")
    languages: Several | None = Field(None, description="The tags of the languages that the scheme is written in.")


class CreateScheme(_SchemeFacts):
    """Adds a concept scheme."""

    op: Literal["createScheme"]
    title: Text
    uri: Text | None = Field(None, description="Minted if left out.")


class SetScheme(_SchemeFacts):
    """Sets a scheme's title or description in one language, or its licence. An empty text removes one."""

    op: Literal["setScheme"]
    uri: Text | None = Field(None, description="Not needed if there is only one scheme.")
    title: str | None = None


class DeleteScheme(_Strict):
    """Removes a scheme that has no concepts."""

    op: Literal["deleteScheme"]
    uri: Text


class CreateGroup(_InLanguage):
    """Adds a collection of concepts, or with `superordinate` an array that divides that concept's narrower ones."""

    op: Literal["createGroup"]
    prefLabel: Text
    uri: Text | None = Field(None, description="Minted if left out.")
    members: Several = []
    ordered: bool = False
    array: bool = Field(False, description="Makes an array even with no superordinate, as among top concepts.")
    superordinate: Text | None = None
    within: Text | None = Field(None, description="The group that is to hold this one.")


class SetGroup(_Strict):
    """Makes a group ordered or unordered, or gives it another superordinate concept, or with "" none."""

    op: Literal["setGroup"]
    uri: Text
    ordered: bool | None = None
    superordinate: str | None = None


class AddMembers(_Strict):
    """Puts concepts or groups in a group. In an ordered one they go last, or ahead of the member `before`."""

    op: Literal["addMembers"]
    uri: Text
    members: Several = Field(min_length=1)
    before: Text | None = None


class RemoveMembers(_Strict):
    """Takes concepts or groups out of a group."""

    op: Literal["removeMembers"]
    uri: Text
    members: Several = Field(min_length=1)


class OrderMembers(_Strict):
    """Makes a group ordered, with these members first and the others after them."""

    op: Literal["orderMembers"]
    uri: Text
    members: Several = Field(min_length=1)


class DeleteGroup(_Strict):
    """Removes a group. Its members take its place in any group that held it."""

    op: Literal["deleteGroup"]
    uri: Text


SchemeOperation = CreateScheme | SetScheme | DeleteScheme
GroupOperation = CreateGroup | SetGroup | AddMembers | RemoveMembers | OrderMembers | DeleteGroup
Operation = Annotated[
    Create
    | Insert
    | SetLabel
    | ChangeLabel
    | ChangeNote
    | ReviseLabel
    | ReviseNote
    | ChangeLink
    | Move
    | Deprecate
    | Merge
    | Delete
    | Restore
    | MakeTop
    | SchemeOperation
    | GroupOperation,
    Field(discriminator="op"),
]
_BATCH = TypeAdapter(list[Operation])
MODELS: dict[str, type[BaseModel]] = {
    op: model for model in get_args(get_args(Operation)[0]) for op in get_args(model.model_fields["op"].annotation)
}


def parse(operations: Iterable[Mapping[str, Any] | Operation]) -> list[Operation]:
    """Validates a batch and returns its operations. Raises `InputError` with the first few faults."""
    given = list(operations)
    if not given:
        raise InputError("There are no operations in the batch")
    if len(given) > limits.BATCH_OPERATIONS:
        raise LimitError(f"A batch holds at most {limits.BATCH_OPERATIONS:,} operations, not {len(given):,}")
    return parse_each(given)


def parse_each(given: Sequence[Mapping[str, Any] | Operation]) -> list[Operation]:
    """Validates operations as `parse` does, but any number of them."""
    try:
        return _BATCH.validate_python(given)
    except ValidationError as error:
        faults = [describe_fault(fault, fault["loc"]) for fault in error.errors()[:5]]
        raise InputError("\n".join(faults)) from error


class FieldSummary(NamedTuple):
    is_required: bool
    is_list: bool


def fields_of(op: str) -> dict[str, FieldSummary]:
    """Returns an operation's fields by their names in JSON."""
    if op not in MODELS:
        raise InputError(f"There is no op {op!r}. Choose one of {', '.join(MODELS)}.")
    fields = {each.alias or name: each for name, each in MODELS[op].model_fields.items() if name != "op"}
    return {name: FieldSummary(each.is_required(), "list[" in str(each.annotation)) for name, each in fields.items()}


def describe_fault(fault: Mapping[str, Any], place: Sequence[int | str]) -> str:
    """Rewords one of Pydantic's errors for an editor.

    `place` locates the error within the batch: the operation's position, then its `op`, then a field.
    """
    position, *within = place
    where, kind = f"Operation {int(position) + 1}", fault["type"]
    if kind == "union_tag_invalid":
        return f"{where}: there is no op {fault['ctx']['tag']!r}. Choose one of {', '.join(MODELS)}."
    if not within:
        return f'{where}: give an object with an "op", one of {", ".join(MODELS)}.'
    op, field = str(within[0]), ".".join(map(str, within[1:]))
    if kind == "extra_forbidden":
        known = (
            fields_of(op) if len(within) == 2 else ("kind, text and lang in a text; relation, target, type in a link",)
        )
        return f"{where}: {op} takes no {field!r}. It takes {', '.join(known)}."
    if kind == "missing":
        return f"{where}: {op} needs {field!r}."
    reason = "it may not be blank" if kind == "string_pattern_mismatch" else fault["msg"]
    return f"{where}, {op}, {field}: {reason}"
