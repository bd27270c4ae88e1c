"""Who may use a file, carried over to the one that takes its place."""

import os
import stat
import struct
from contextlib import suppress
from enum import IntEnum
from pathlib import Path

_ACL = "system.posix_acl_access"
_OTHER_ATTRIBUTES = ("user.", "system.nfs4_acl", "security.selinux")
_VERSION_BYTES = 4
_ENTRY = struct.Struct("<HHI")  # to whom, read/write/execute, and the id of a user or a group
_NO_ID = 0xFFFFFFFF


class _To(IntEnum):
    OWNER = 0x01
    USER = 0x02
    OWNING_GROUP = 0x04
    GROUP = 0x08
    MASK = 0x10
    OTHERS = 0x20


def copy_access(model: Path, path: Path) -> None:
    """Give `path` the group, owner, mode and ACL of `model`, as far as this user may."""
    status = model.stat()
    for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
        with suppress(OSError, AttributeError):
            os.chown(path, owner, group)
    with suppress(OSError):  # some network shares have no modes
        path.chmod(stat.S_IMODE(status.st_mode))
    attributes = _attributes(model)
    for name in attributes:
        if name.startswith(_OTHER_ATTRIBUTES):
            with suppress(OSError):
                os.setxattr(path, name, os.getxattr(model, name))
    if _ACL in attributes:  # this must not fail quietly: the mode alone would let the group in
        os.setxattr(path, _ACL, _handed_over(os.getxattr(model, _ACL), status, path.stat()))
    elif _ACL in _attributes(path) and not path.is_dir():  # from the folder's default
        os.removexattr(path, _ACL)


def made(folder: Path) -> Path:
    """A folder as open to colleagues as the one that holds it, whatever this user's umask."""
    if not folder.is_dir():
        if ".creditlot" in folder.parent.parts:
            made(folder.parent)
        with suppress(FileExistsError):  # a colleague has just made it
            folder.mkdir()
            copy_access(folder.parent, folder)
    return folder


def _attributes(path: Path) -> list[str]:
    with suppress(OSError, AttributeError):  # not every system has them
        return os.listxattr(path)
    return []


def _handed_over(acl: bytes, old: os.stat_result, new: os.stat_result) -> bytes:
    """Only root can give a file away, so an owner or a group that lost it is named in its ACL."""
    if (old.st_uid, old.st_gid) == (new.st_uid, new.st_gid):
        return acl
    rights = {(to, who): may for to, may, who in _ENTRY.iter_unpack(acl[_VERSION_BYTES:])}
    mask = rights.get((_To.MASK, _NO_ID), 0o7)
    for to, who in rights:
        if to in (_To.USER, _To.OWNING_GROUP, _To.GROUP):
            rights[to, who] &= mask
    if old.st_uid != new.st_uid:
        rights[_To.USER, old.st_uid] = rights[_To.OWNER, _NO_ID]
        mask |= rights[_To.OWNER, _NO_ID]
    if old.st_gid != new.st_gid:
        named = rights.get((_To.GROUP, old.st_gid), 0)
        rights[_To.GROUP, old.st_gid] = named | rights[_To.OWNING_GROUP, _NO_ID]
        rights[_To.OWNING_GROUP, _NO_ID] = rights[_To.OTHERS, _NO_ID]
    rights[_To.MASK, _NO_ID] = mask
    entries = (_ENTRY.pack(to, may, who) for (to, who), may in sorted(rights.items()))
    return acl[:_VERSION_BYTES] + b"".join(entries)
