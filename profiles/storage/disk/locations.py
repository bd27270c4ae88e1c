"""Where things are kept."""

import os
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"
FIRST_EXAMPLE = EXAMPLES / "paper-example.toml"


def library_folder(chosen: str | None) -> Path:
    if named := chosen or os.environ.get("CREDITLOT_PROFILES"):
        return user_path(named)
    from platformdirs import user_data_path  # a command that is given its folder does without

    _ignore_if_relative("XDG_DATA_HOME")
    return user_data_path("creditlot", appauthor=False) / "profiles"


def state_folder() -> Path:
    """This user's drafts, settings and log. It is never the shared library."""
    from platformdirs import user_state_path  # as above

    _ignore_if_relative("XDG_STATE_HOME")
    return user_state_path("creditlot", appauthor=False)


def _ignore_if_relative(variable: str) -> None:
    """As the XDG specification asks. Not every release of platformdirs does."""
    if not Path(os.environ.get(variable, "/")).is_absolute():
        del os.environ[variable]


def user_path(typed: str) -> Path:
    """A path as typed. Unlike Path.expanduser, it leaves an unknown ~name alone."""
    return Path(os.path.expanduser(typed)).absolute()  # noqa: PTH111


def sheet_path(typed: str) -> Path:
    """A sheet's path; `example` is the shipped one, unless a file has that name."""
    path = user_path(typed)
    return EXAMPLES / "catalogue.csv" if typed == "example" and not path.is_file() else path
