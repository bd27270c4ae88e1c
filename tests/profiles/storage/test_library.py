import errno
import os
import stat
from dataclasses import replace

import pytest

from profiles.errors import InputError
from profiles.storage import history, profile_file
from profiles.storage.drafts import DraftFile, ProfileDraft, abandoned_drafts
from profiles.supplier.changes import changes
from profiles.supplier.edits import Edits
from tests.cases import ITEM, TIERS, profile_of, with_items

ACME = profile_of("Acme", TIERS, (ITEM,), "$")


def noted(notes):
    return replace(ACME, notes=notes)


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_the_shipped_examples_open_and_say_that_they_are_made_up(library):
    profiles = {entry.path.stem: entry.require().profile for entry in library.entries()}
    assert profiles.pop("paper-example").items == (ITEM,)
    assert profiles.pop("paper-branches").tiers == TIERS
    assert [profile.notes for profile in profiles.values()] == ["A made-up supplier."] * 4


def test_names_stay_in_the_folder_and_never_overwrite_each_other(library):
    names = ["../x", "/etc/x", "CON", "..", "Acme", "ACME", "acme", "A.c.m.e", "Acme!", "🍎" * 200]
    for name in names:
        path = library.add(profile_of(name)).path
        assert path.parent == library.folder
        assert path.stem.lower() != "con"
    assert [library.locate(name).name for name in names] == names
    with pytest.raises(InputError, match="already a supplier"):
        library.add(profile_of("Acme"))
    with pytest.raises(InputError, match="could be any of"):
        library.locate("aCME")


def test_a_name_is_taken_whatever_its_file_is_called(library):
    path = library.add(ACME).path
    path.rename(path.with_name("vendor-001.toml"))
    with pytest.raises(InputError, match="already a supplier"):
        library.add(ACME)
    profile_file.save(ACME, path, None)
    with pytest.raises(InputError, match="could be any of"):
        library.open("Acme")


def test_saving_an_example_makes_a_copy_and_leaves_its_stem_alone(library):
    example = library.open("paper-example")
    copy = library.save(replace(example.profile, notes="mine"), example)
    assert copy.path.parent == library.folder
    assert library.open("Paper example").profile.notes == "mine"
    assert library.open("paper-example") == example


def test_a_broken_file_is_listed_with_its_error_and_never_overwritten(library):
    stored = library.add(ACME)
    stored.path.write_text("name = ")
    assert "line 1" in library.entries()[0].error
    with pytest.raises(profile_file.ChangedOnDisk):
        library.save(noted("x"), stored)
    assert library.add(ACME).path != stored.path
    assert stored.path.read_text() == "name = "


def test_a_save_keeps_mode_and_group_and_follows_a_symlink(library, tmp_path):
    real = profile_file.save(ACME, tmp_path / "real.toml", None).path
    real.chmod(0o640)
    group = 12345 if os.geteuid() == 0 else os.getgroups()[-1]
    os.chown(real, -1, group)
    library.folder.mkdir()
    (link := library.folder / "acme.toml").symlink_to(real)
    library.save(noted("new"), library.open("acme"))
    assert link.is_symlink()
    assert profile_file.load(real).profile.notes == "new"
    assert (mode_of(real), real.stat().st_gid) == (0o640, group)
    assert mode_of(history.earlier_saves(link)[0].path) == 0o640


def test_a_new_file_obeys_the_umask_and_the_archive_is_as_open_as_its_folder(library):
    library.folder.mkdir()
    library.folder.chmod(0o775)
    before = os.umask(0o027)
    try:
        stored = library.save(noted("x"), library.add(ACME))
    finally:
        os.umask(before)
    assert mode_of(stored.path) == 0o640
    assert mode_of(history.earlier_saves(stored.path)[0].path.parent) == 0o775


def test_a_full_disk_leaves_the_old_file_and_no_litter(library, monkeypatch):
    stored = library.add(ACME)

    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        library.save(noted("x"), stored)
    assert stored.path.read_bytes() == stored.data
    assert not list(library.folder.rglob("*partial"))


def test_twenty_earlier_saves_are_kept_and_one_with_comments_for_good(library):
    path = library.add(ACME).path
    path.write_bytes(original := b"# ask for Kim\n" + path.read_bytes())
    stored = library.load(path)
    for number in range(25):
        stored = library.save(noted(str(number)), stored)
    *recent, oldest = history.earlier_saves(path)
    assert [library.load(kept.path).profile.notes for kept in recent] == list(
        map(str, range(23, 3, -1))
    )
    library.revert(library.entry(path), library.load(oldest.path))
    assert path.read_bytes() == original
    assert library.load(history.earlier_saves(path)[0].path).profile.notes == "24"


def test_earlier_saves_follow_a_rename_a_deletion_and_a_restore(library):
    renamed = library.rename(library.save(noted("x"), library.add(ACME)), "Zenith")
    assert renamed.path.name == "zenith.toml"
    library.delete(renamed.path)
    assert history.earlier_saves(library.add(profile_of("Zenith")).path) == []
    ((kept, name),) = library.deleted()
    restored = library.restore(kept)
    assert (name, restored.path.name, restored.stored.data) == (
        "Zenith",
        "zenith-2.toml",
        renamed.data,
    )
    assert len(history.earlier_saves(restored.path)) == 2


def test_changes_name_the_field_and_both_values():
    new = with_items(replace(ACME, tiers=TIERS[:2]), replace(ITEM, capital_rate=0.12))
    assert changes(ACME, new) == [
        ("Tier from 3000", "net 109.5", ""),
        ("Example item: cost of capital", "10%", "12%"),
    ]


def test_a_draft_is_offered_only_once_its_window_has_gone(tmp_path):
    draft = ProfileDraft(
        Edits.of(ACME).with_items(0, 1, {"name": "hal"}), 0, tmp_path / "a.toml", "v"
    )
    window = DraftFile()
    window.write(draft)
    assert list(abandoned_drafts()) == []
    window.release()
    ((file, found, _),) = abandoned_drafts()
    assert found == draft
    assert list(abandoned_drafts()) == []
    assert mode_of(file.path.parent) == 0o700
