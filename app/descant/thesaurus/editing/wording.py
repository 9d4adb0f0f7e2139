"""The operations that change a concept's labels, notes and notations."""

import unicodedata

from descant.errors import InputError, NotFoundError
from descant.rdf.namespaces import RDFS, SKOS
from descant.rdf.terms import Term, is_literal, language, literal, plain
from descant.thesaurus.editing import operations as ops
from descant.thesaurus.editing.texts import Texts
from descant.thesaurus.languages import choose_language, primary
from descant.thesaurus.markup import has_markup, readable
from descant.thesaurus.properties import NOTES


class Wording:
    """Works out which text an operation means, and in which language, and has `texts` write the change."""

    def __init__(self, texts: Texts, default_language: str) -> None:
        self._texts = texts
        self._default_language = default_language

    def text(self, text: str, lang: str | None) -> Term:
        """Returns the literal for what an editor typed. It is in the default language if `lang` is None."""
        return literal(_nfc(text), self._default_language if lang is None else lang)

    def describe(self, node: Term, new: ops.Create | ops.Insert) -> None:
        """Gives a new concept its labels, notes and notation."""
        texts = [(SKOS.prefLabel, new.prefLabel), *((SKOS.altLabel, text) for text in new.altLabels)]
        for predicate, text in (*texts, (SKOS.definition, new.definition), (SKOS.scopeNote, new.scopeNote)):
            if text:
                self._texts.add(node, predicate, self.text(text, new.lang))
        if new.notation:
            self._texts.add(node, SKOS.notation, literal(new.notation))
        for more in new.texts:
            self.add(node, more)

    def set_label(self, node: Term, operation: ops.SetLabel) -> None:
        if not self._texts.of(node, SKOS.prefLabel) and self._texts.is_named_by_rdfs_label(node):
            label = self.text(operation.prefLabel, self.language_meant(node, RDFS.label, operation.lang))
            self._texts.replace(node, RDFS.label, self._in_language(node, RDFS.label, language(label)), label)
            return
        label = self.text(operation.prefLabel, self.language_meant(node, SKOS.prefLabel, operation.lang))
        former = self._in_language(node, SKOS.prefLabel, language(label))
        variants = [kind for kind in (SKOS.altLabel, SKOS.hiddenLabel) if label in self._texts.of(node, kind)]
        if not (variants or operation.keepAsVariant):
            self._texts.replace(node, SKOS.prefLabel, former, label)
            return
        # Here the new label is another term and not a correction, so each of the two keeps its own resource.
        for kind in variants:
            self._texts.move(node, kind, label, SKOS.prefLabel)
        self._texts.add(node, SKOS.prefLabel, label)
        for old in (old for old in former if old != label):
            if operation.keepAsVariant:
                self._texts.pass_on((node, SKOS.prefLabel, old), node, SKOS.altLabel)
            self._texts.remove(node, SKOS.prefLabel, old)

    def add(self, node: Term, operation: ops.ChangeLabel | ops.ChangeNote | ops.TextValue) -> None:
        lang = "" if operation.kind == "notation" else operation.lang
        self._texts.add(node, SKOS[operation.kind], self.text(_not_empty(operation.text), lang))

    def set_note(self, node: Term, operation: ops.ChangeLabel | ops.ChangeNote) -> None:
        predicate = SKOS[operation.kind]
        note = self.text(_not_empty(operation.text), self.language_meant(node, predicate, operation.lang))
        olds = self._in_language(node, predicate, language(note))
        # A note whose resource states the language has no tag of its own, and its new text needs none either.
        is_tagged = not olds or any(map(language, olds))
        self._texts.replace(node, predicate, olds, note if is_tagged else literal(plain(note)))

    def remove(self, node: Term, operation: ops.ChangeLabel | ops.ChangeNote) -> None:
        for text in self._meant(node, operation):
            self._texts.remove(node, SKOS[operation.kind], text)

    def revise(self, node: Term, operation: ops.ReviseLabel | ops.ReviseNote) -> None:
        predicate, to = SKOS[operation.kind], SKOS[operation.newKind or operation.kind]
        for old in self._meant(node, operation):
            lang = language(old) if operation.newLang is None else operation.newLang
            new = self.text(operation.newText or plain(old), "" if to == SKOS.notation else lang)
            if to != predicate and (SKOS.notation in (predicate, to) or not is_literal(old)):
                self._texts.remove(node, predicate, old)
                self._texts.add(node, to, new)
                continue
            if to != predicate:
                self._texts.move(node, predicate, old, to)
            if (plain(new), language(new)) != (plain(old), language(old)):
                self._texts.reword(node, to, old, new)

    def _meant(
        self, node: Term, operation: ops.ChangeLabel | ops.ChangeNote | ops.ReviseLabel | ops.ReviseNote
    ) -> list[Term]:
        """Returns the texts that an operation names. `lang` may be left out if the text occurs in only one language."""
        texts = self._texts.of(node, SKOS[operation.kind])
        found = [text for text in texts if _nfc(plain(text)) == _nfc(operation.text)]
        if not found and operation.kind in NOTES:
            # An editor may have seen the note without its markup.
            marked_up = filter(has_markup, texts)
            found = [text for text in marked_up if _letters(readable(text)[0]) == _letters(operation.text)]
        tags = {text: self._texts.language_of(node, SKOS[operation.kind], text) for text in found}
        if operation.lang is not None or len(set(tags.values())) > 1:
            tag = language(self.text("", operation.lang))
            found = [text for text in found if tag in (language(text), tags[text])]
        if not found:
            raise NotFoundError(f"{node} has no {operation.kind} {operation.text!r} in that language")
        return found

    def _in_language(self, node: Term, predicate: Term, tag: str) -> list[Term]:
        texts = filter(is_literal, self._texts.of(node, predicate))
        return [text for text in texts if self._texts.language_of(node, predicate, text) == tag]

    def language_meant(self, node: Term, predicate: Term, lang: str | None) -> str | None:
        """Returns `lang` if given, and otherwise the language of the text that the editor sees.

        Where the default language is en, that may be en-GB or no language at all.
        """
        default = self._default_language
        texts = filter(is_literal, self._texts.of(node, predicate))
        tags = {self._texts.language_of(node, predicate, text) for text in texts}
        near = [tag for tag in tags if primary(tag) in ("", primary(default))]
        return choose_language(near, (default,)) if lang is None and near else lang


def _not_empty(text: str) -> str:
    if not text.strip():
        raise InputError("The text is empty")
    return text


def _letters(text: str) -> str:
    """Returns a text without its white space, which markup can add or take away."""
    return "".join(_nfc(text).split())


def _nfc(text: str) -> str:
    return unicodedata.normalize("NFC", text)
