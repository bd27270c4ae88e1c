"""The files that belong to a profile follow it."""

import pytest

from profiles.storage.places import Companion, contents
from profiles.supplier.profile import Profile

ALL = {kind: kind.name.encode() for kind in Companion}


def companions(library, path):
    return {kind: contents(library.companion_path(kind, path)) for kind in Companion}


def furnished(library, stored):
    for kind, data in ALL.items():
        library.change_companion(kind, stored.path, lambda _, data=data: data)
    return stored


def adding(more):
    return lambda old: (old or b"") + more


def test_they_follow_a_rename_a_delete_and_a_restore(library):
    stored = furnished(library, library.add(Profile("Acme")))
    renamed = library.rename(stored, "Zenith")
    assert companions(library, renamed.path) == ALL
    deleted = library.delete(renamed.path)
    for name in ("Acme", "Zenith"):
        assert not any(companions(library, library.add(Profile(name)).path).values())
    assert companions(library, library.restore(deleted).path) == ALL


def test_a_duplicate_has_the_remembered_answers_alone(library, creditlot):
    stored = furnished(library, library.add(Profile("Acme")))
    assert creditlot("profiles", "duplicate", "acme", "Twin").code == 0
    assert companions(library, library.open("Twin").path) == ALL | {
        Companion.BOOK: None,
        Companion.SALES: None,
    }
    assert companions(library, stored.path) == ALL


def test_an_example_hands_them_to_its_saved_copy(library):
    example = furnished(library, library.open("paper-example"))
    saved = library.save(example.profile, example)
    assert companions(library, saved.path) == ALL
    assert not any(companions(library, example.path).values())


@pytest.mark.parametrize("kind", Companion)
def test_no_new_supplier_inherits_one(library, kind):
    path = library.add(Profile("Acme")).path
    library.change_companion(kind, path, adding(b"old"))
    path.unlink()
    assert library.add(Profile("Acme")).path != path
