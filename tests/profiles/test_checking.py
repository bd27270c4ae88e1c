"""`profiles check` reads what is stored beside the profiles."""

import shutil

import pytest

from profiles.storage.drafts import DraftFile
from profiles.storage.history import earlier_saves
from profiles.storage.places import Companion, order_draft_path
from tests.cases import DATA
from tests.creamery import CREAMERY


@pytest.fixture
def stored(library):
    """A sound file of each kind."""
    acme, gone = (library.rename(library.add(CREAMERY), name).path for name in ("Acme", "Gone"))
    deleted, save = library.delete(gone).path, earlier_saves(acme)[0].path
    samples = {
        "mappings": (Companion.MAPPINGS.beside(acme), "mappings-1.json"),
        "the till's": (Companion.MAPPINGS.beside(library.till), "mappings-1.json"),
        "draft": (DraftFile().path, "draft-4.json"),
        "order draft": (order_draft_path(acme, library.folder), "order-draft-1.json"),
        "a save's sales": (save.with_suffix(".sales"), "sales-1.npz"),
    }
    for path, sample in samples.values():
        path.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(DATA / sample, path)
    its_save = earlier_saves(library.folder / deleted.name)[0].path
    return [*(path for path, _ in samples.values()), save, deleted, its_save]


def test_each_damaged_file_is_named_and_left_as_it_is(stored, creditlot):
    assert creditlot("profiles", "check").code == 0
    for broken, path in enumerate(stored, 1):
        path.write_text("{")
        run = creditlot("profiles", "check")
        assert (run.code, run.out) == (1, f"Checked 1 file: {broken} broken.\n")
        assert str(path) in run.err
        assert path.read_text() == "{"


def test_a_named_profile_is_checked_with_its_own_files_only(stored, creditlot):
    stored[-2].write_text("{")
    assert creditlot("profiles", "check", "acme").code == 0
    stored[0].write_text("{")
    assert creditlot("profiles", "check", "acme").code == 1
