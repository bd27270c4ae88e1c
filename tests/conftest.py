import asyncio
import inspect
import io
import sys
from typing import NamedTuple

import pytest
from hypothesis import settings

from profiles.library import Library
from tui.cli import run

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_folders(tmp_path, monkeypatch):
    """No test reads or writes the real user's library, drafts or settings."""
    monkeypatch.setenv("CREDITLOT_PROFILES", str(tmp_path / "library"))
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    for name in ("NO_COLOR", "FORCE_COLOR", "COLUMNS", "LINES"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def library(tmp_path):
    return Library(tmp_path / "library")


@pytest.fixture
def early_openings(monkeypatch):
    """A small shop's journal gets its openings as a large one's does."""
    monkeypatch.setattr("profiles.shop.opening.WORTH_IT", 0)


class Run(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def creditlot(capsys, monkeypatch):
    """Runs a command in this process."""

    def command(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        code = run([str(argument) for argument in arguments])
        return Run(code, *capsys.readouterr())

    return command


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    """Runs each `async def` test in an event loop of its own."""
    if not inspect.iscoroutinefunction(test := pyfuncitem.obj):
        return None
    asyncio.run(
        test(**{name: pyfuncitem.funcargs[name] for name in inspect.signature(test).parameters})
    )
    return True
