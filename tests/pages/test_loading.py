"""Loading from the pages asks before it replaces anything."""

import re
from contextlib import ExitStack

import orjson
import pytest
from playwright.sync_api import expect

import descant
from descant import Source, limits
from descant.errors import StoreError
from descant.jobs.store_jobs import Upload
from descant.jobs.temporary_files import TemporaryFile
from descant.settings import Settings
from descant.web.server.kept_uploads import ANONYMOUS, KeptUpload, KeptUploads
from support import labels, thesaurus
from support.browser import assert_accessible, press
from support.editor import Editor
from support.server import TOKEN, serving

BIRDS = thesaurus("top birds; owls BT birds; parrots BT birds")
TOOLS = thesaurus("top tools; saws BT tools")


def records(**titles):
    return Source("records.json", orjson.dumps([{"id": id, "title": title} for id, title in titles.items()]))


@pytest.fixture
def editor(site):
    with Editor(site) as client:
        yield client


@pytest.fixture
def served(site):
    with descant.Store(site.store) as store:
        yield store


@pytest.fixture
def id(served, request):
    """A vocabulary of birds that belongs to this test."""
    id = re.sub(r"\W", "-", request.node.name.lower())[-40:].strip("-_")
    served.load(id, BIRDS)
    return id


def tops(store, id):
    return labels(store.vocabulary(id).tops().concepts)


@pytest.mark.slow
def test_only_what_was_previewed_is_stored_and_only_once(editor, served, id):
    preview = editor.upload(id, TOOLS, title="Tools")
    assert "This would remove 3 of the 3 concepts" in preview.text and "3 removed" in preview.text
    assert served.vocabulary(id).version == 1
    assert "is at version 2" in editor.answer(preview, id="media", title="Other").text
    assert (tops(served, id), served.vocabulary(id).info.title) == (["tools"], "Tools")
    assert (editor.answer(preview).status_code, served.vocabulary(id).version) == (404, 2)


@pytest.mark.slow
def test_a_small_change_is_asked_about_without_alarm_and_can_be_cancelled(editor, served, id):
    preview = editor.upload(id, thesaurus("top birds; owls BT birds"))
    assert "1 removed" in preview.text and "This would remove" not in preview.text
    assert "Nothing was stored" in editor.answer(preview, "cancel").text
    assert (editor.answer(preview).status_code, served.vocabulary(id).version) == (404, 1)


@pytest.mark.slow
def test_a_write_in_between_brings_the_preview_back(editor, served, id):
    preview = editor.upload(id, TOOLS)
    served.load(id, thesaurus("top birds"))
    again = editor.answer(preview)
    assert "Someone else has changed" in again.text and "where version 2 has 1" in again.text
    assert tops(served, id) == ["birds"]
    assert "is at version 3" in editor.answer(again).text


def test_a_deletion_in_between_stores_nothing(editor, served, id):
    preview = editor.upload(id, TOOLS)
    served.delete(id)
    assert editor.answer(preview).status_code == 412
    assert "is at version 3" in editor.upload(id, TOOLS).text


def test_new_violations_are_shown_and_need_accepting(editor, served, id):
    faulty = thesaurus("top birds; owls BT birds; parrots BT birds; lost")
    preview = editor.upload(id, faulty)
    assert "It would add 1 violation" in preview.text and "has no broader term" in preview.text
    assert editor.answer(preview).status_code == 422
    editor.answer(editor.upload(id, faulty), accept_shown="true")
    assert served.vocabulary(id).info.violations == 1


def test_a_preview_is_no_use_to_another_session(site, editor, served, id):
    preview = editor.upload(id, TOOLS)
    with Editor(site) as other:
        assert other.answer(preview).status_code == 404
    assert tops(served, id) == ["birds"] and editor.answer(preview).status_code == 200


@pytest.mark.slow
def test_an_import_asks_only_if_it_would_replace_records(editor, served):
    options = {"profile": "in-harmony", "accept_violations": "true"}
    for added in (records(a="First"), records(a="First", b="Second")):
        assert "1 new" in editor.upload("asked", added, **options).text
    preview = editor.upload("asked", records(a="Altered", c="Third"), **options)
    assert all(text in preview.text for text in ("Replace records in asked?", "1 added", "1 changed", "Altered"))
    assert served.collection("asked").info.version == 2
    assert "1 new, 1 updated" in editor.answer(preview).text


@pytest.mark.slow
def test_any_of_several_processes_takes_the_answer(store):
    store.load("v", BIRDS)
    with ExitStack() as stack:
        servers = [stack.enter_context(serving(store=store.path, token=TOKEN)) for _ in range(2)]
        editor = stack.enter_context(Editor(servers[0]))
        preview = editor.upload("v", TOOLS)
        editor.base_url = servers[1].url
        assert "is at version 2" in editor.answer(preview).text


@pytest.fixture
def kept(tmp_path):
    kept = KeptUploads(Settings(store=tmp_path, upload_bytes=1000))
    yield kept
    kept.remove_all()


def keep(kept, size=1, secret="secret"):
    (file := TemporaryFile.empty()).append(b"x" * size)
    return kept.keep(secret, KeptUpload([Upload(Source("a", b""), file)], {}))


def test_kept_files_are_limited_in_size_number_and_time(kept, monkeypatch):
    assert [bool(kept.take("secret", ticket)) for ticket in [keep(kept, 900) for _ in range(3)]].count(True) == 2
    monkeypatch.setattr(limits, "KEPT_UPLOADS", 3)
    assert [bool(kept.take("secret", ticket)) for ticket in [keep(kept) for _ in range(5)]].count(True) == 3
    ticket, _ = keep(kept), keep(kept)
    monkeypatch.setattr(limits, "KEPT_UPLOAD_SECONDS", -1)
    assert kept.take("secret", ticket) is None
    kept.remove_expired()
    assert list(kept._folder.iterdir()) == []


def test_visitors_have_limits_of_their_own_and_cannot_push_out_an_editors_files(kept):
    editors = keep(kept, 900)
    visitors = [keep(kept, 900, ANONYMOUS) for _ in range(4)]
    assert [bool(kept.open(ANONYMOUS, ticket)) for ticket in visitors].count(True) == 2
    assert kept.open("secret", editors)


def test_files_are_not_kept_where_others_could_read_them(kept):
    kept._folder.mkdir()
    kept._folder.chmod(0o755)
    with pytest.raises(StoreError, match="Cannot keep"):
        keep(kept)
    kept._folder.rmdir()


@pytest.mark.parametrize("scripts", [True, False])
@pytest.mark.parametrize("width", [1200, 360])
def test_replacing_in_a_browser(open_page, served, id, scripts, width):
    page = open_page("/load", signed_in=True, java_script_enabled=scripts, viewport={"width": width, "height": 900})
    content = thesaurus("top tools; saws BT tools; lost").content
    page.locator("[type=file]").set_input_files({"name": "tools.ttl", "mimeType": "text/turtle", "buffer": content})
    page.get_by_label("Short name").fill(id)
    page.get_by_role("button", name="Load").click()
    expect(page.get_by_role("alert")).to_contain_text("This would remove 3 of the 3 concepts")
    if scripts:
        assert_accessible(page)
    assert tops(served, id) == ["birds"]
    page.get_by_label("Go on despite these").check()
    press(page, "Replace the vocabulary")
    expect(page.get_by_role("status")).to_contain_text("is at version 2")
    assert tops(served, id) == ["lost", "tools"]
