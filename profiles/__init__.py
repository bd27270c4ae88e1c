"""All that is on disk or typed: suppliers' profiles, drafts and spreadsheets.

`load` is the stable API. The modules behind it may change.
"""

from os import PathLike
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from profiles.supplier.profile import Profile

__all__ = ["load"]


def load(path: str | PathLike[str]) -> "Profile":
    """A supplier's file, with `items`, `tiers` and `min_order_value` for `engine.solve`.

    An item with no demand yet is left out. Raises ModelError if the file cannot be read.
    """
    # Every command imports this package, and not all of them need these.
    from dataclasses import replace
    from pathlib import Path

    from engine import ModelError
    from profiles.errors import InputError
    from profiles.storage import profile_file

    if not isinstance(path, str | PathLike):
        raise ModelError(f"must be text or a Path, not {type(path).__name__}", "path")
    try:
        profile = profile_file.load(Path(path)).profile
    except InputError as error:
        raise ModelError(str(error)) from None
    listed = tuple(own for own in profile.listed if "annual_demand" in {**profile.inherited, **own})
    return profile if listed == profile.listed else replace(profile, listed=listed, events=())
