"""Saves where there are ACLs, colleagues, no locks, or the remains of killed writers."""

import errno
import fcntl
import multiprocessing
import os
import signal
import struct
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest

from profiles.errors import InputError
from profiles.storage import history, profile_file, transaction
from profiles.storage.disk.atomic import PARTIAL_SUFFIX, write_file
from profiles.storage.disk.locks import take_lock
from profiles.storage.drafts import DraftFile, ProfileDraft, abandoned_drafts
from profiles.supplier.edits import Edits
from profiles.supplier.profile import Profile

processes = multiprocessing.get_context("fork")
pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")

AS_ROOT = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as other users")
ACL = "system.posix_acl_access"
ANN, BEN, CAL, DEE, STAFF = 40_001, 40_002, 40_003, 40_004, 40_100


def share(path, user, rights=6, name=ACL):
    """As `setfacl -m u:USER:rw,g::-,o::-` does."""
    entries = [(1, rights, -1), (2, rights, user), (4, 0, -1), (16, rights, -1), (32, 0, -1)]
    acl = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(path, name, acl)
    except (OSError, AttributeError):
        pytest.skip("there are no POSIX ACLs here")
    return acl


def exit_code(work):
    child = processes.Process(target=work)
    child.start()
    child.join()
    return child.exitcode


def succeeds_as(user, group, work):
    def acting():
        os.setgroups([])
        os.setgid(group)
        os.setuid(user)
        try:
            work()
        except PermissionError:
            os._exit(13)

    return {0: True, 13: False}[exit_code(acting)]


def resave(path, notes="new"):
    stored = profile_file.load(path)
    return profile_file.save(replace(stored.profile, notes=notes), path, stored)


def test_a_save_keeps_the_acl_and_gives_it_to_the_earlier_save(library):
    path = library.add(Profile("Acme")).path
    acl = share(path, BEN)
    resave(path)
    assert os.getxattr(path, ACL) == os.getxattr(history.earlier_saves(path)[0].path, ACL) == acl


def test_a_save_does_not_add_the_folders_default_acl(library):
    path = library.add(Profile("Acme")).path
    share(library.folder, BEN, 7, "system.posix_acl_default")
    assert ACL not in os.listxattr(resave(path).path)
    assert ACL in os.listxattr(library.add(Profile("New")).path)


@AS_ROOT
def test_a_colleagues_save_locks_nobody_out_and_lets_nobody_in():
    with tempfile.TemporaryDirectory() as scratch:  # pytest's own folder is closed to others
        Path(scratch).chmod(0o777)
        path = profile_file.save(Profile("Acme"), Path(scratch) / "acme.toml", None).path
        os.chown(path, ANN, STAFF)
        share(path, BEN)
        for user, group in ((BEN, BEN), (ANN, STAFF), (BEN, BEN)):
            assert succeeds_as(user, group, lambda user=user: resave(path, str(user)))
            assert not succeeds_as(CAL, STAFF, path.read_bytes)
            assert not succeeds_as(DEE, BEN, path.read_bytes)
        assert len(history.earlier_saves(path)) == 3


@pytest.fixture(params=[errno.ENOSYS, errno.EOPNOTSUPP], ids=errno.errorcode.get)
def _no_locks(request, monkeypatch):
    def refuse(*_):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr(fcntl, "flock", refuse)


def test_a_passing_lack_of_locks_lets_no_second_writer_in(library, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    path = library.add(Profile("Acme")).path
    with transaction.locked(library.folder), monkeypatch.context() as patch:
        patch.setattr(fcntl, "flock", refuse)
        with pytest.raises(InputError, match=r"no lock is available: try again .*no-locks"):
            resave(path)
    monkeypatch.setattr(fcntl, "flock", refuse)
    (library.folder / ".creditlot" / "no-locks").touch()
    assert resave(path).profile.notes == "new"


def test_a_relative_xdg_folder_is_ignored(creditlot, monkeypatch, tmp_path):
    monkeypatch.delenv("CREDITLOT_PROFILES")
    monkeypatch.setenv("XDG_DATA_HOME", "here")
    assert creditlot("profiles", "folder").out == f"{tmp_path}/.local/share/creditlot/profiles\n"


@pytest.mark.usefixtures("_no_locks")
def test_with_no_locks_saves_still_take_turns(library, monkeypatch):
    path = library.add(Profile("Acme")).path
    monkeypatch.setattr(transaction, "_LOCK_SECONDS", 0)
    with (
        transaction.locked(library.folder),
        pytest.raises(InputError, match=r"delete .*lock-holder"),
    ):
        resave(path)
    assert resave(path).profile.notes == "new"


@AS_ROOT
@pytest.mark.usefixtures("_no_locks")
@pytest.mark.parametrize("left_closed", [False, True])
def test_with_no_locks_the_first_users_umask_shuts_nobody_out(left_closed):
    def lock_privately():
        os.umask(0o077)
        with transaction.locked(folder):
            assert take_lock(folder / ".creditlot" / "lock") is None

    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(scratch)).chmod(0o777)
        take_lock(folder / "other").release()  # the others may be unable to import filelock
        assert succeeds_as(ANN, STAFF, lock_privately)
        assert (folder / ".creditlot" / "lock").stat().st_mode & 0o777 == 0o666
        if left_closed:
            (folder / ".creditlot" / "lock").chmod(0o600)
        assert succeeds_as(BEN, BEN, lock_privately)
        assert [path.name for path in (folder / ".creditlot").iterdir()] == ["lock"]


@pytest.mark.usefixtures("_no_locks")
def test_with_no_locks_a_marker_keeps_others_out_until_its_holder_dies(tmp_path):
    def die_holding_it():
        if _held := take_lock(tmp_path / "lock"):
            os.kill(os.getpid(), signal.SIGKILL)

    lock = take_lock(tmp_path / "lock")
    assert exit_code(die_holding_it) == 0
    lock.release()
    assert exit_code(die_holding_it) == -signal.SIGKILL
    assert take_lock(tmp_path / "lock")


@pytest.mark.usefixtures("_no_locks")
def test_with_no_locks_a_draft_is_offered_only_once_its_window_is_killed(tmp_path):
    draft = ProfileDraft(Edits.of(Profile("Acme")), 0, tmp_path / "acme.toml", "v")

    def edit_and_die():
        (window := DraftFile()).write(draft)
        assert window.path.exists()
        assert not list(abandoned_drafts())
        os.kill(os.getpid(), signal.SIGKILL)

    assert exit_code(edit_and_die) == -signal.SIGKILL
    assert [found for _, found, _ in abandoned_drafts()] == [draft]


@pytest.mark.parametrize("comment", [b"", b"# kept for good\n"])
def test_killed_saves_leave_the_history_one_copy_and_no_partial_files(library, comment):
    path = resave(library.add(Profile("Acme")).path, "second").path
    path.write_bytes(comment + path.read_bytes())

    def killed_at(number):
        calls, real = iter(range(9)), Path.replace

        def replace_or_die(source, target):
            if next(calls) == number or target == path:
                os.kill(os.getpid(), signal.SIGKILL)
            return real(source, target)

        Path.replace = replace_or_die
        resave(path)

    for number in (0, 0, 1, 1, 1):
        assert exit_code(lambda number=number: killed_at(number)) == -signal.SIGKILL
    resave(path)
    kept = history.earlier_saves(path)
    assert [library.load(each.path).profile.notes for each in kept] == ["second", ""]
    assert len(list(kept[0].path.parent.iterdir())) == 2


def test_any_write_sweeps_its_folder_of_old_partial_files(tmp_path):
    old, running = (tmp_path / f".{name}{PARTIAL_SUFFIX}" for name in ("old", "running"))
    old.touch()
    running.touch()
    os.utime(old, (0, 0))
    write_file(tmp_path / "plan.csv", b"")
    assert (old.exists(), running.exists()) == (False, True)
