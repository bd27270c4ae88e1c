"""Saving under kills and races, with real processes."""

import multiprocessing
import random
import subprocess
import time
from dataclasses import replace
from itertools import count

import pytest

from profiles.storage import history, profile_file
from tests.cases import ITEM, TIERS, profile_of, with_items
from tests.pseudoterminal import CREDITLOT

processes = multiprocessing.get_context("fork")
pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


def version(number):
    """Every item carries the number, so a mixture of two versions would show."""
    items = tuple(replace(ITEM, name=f"Item {n}", order_cost=number) for n in range(5))
    return profile_of("Acme", TIERS, items, notes=f"{number:8}" * 10_000)


def save_for_ever(stored, started):
    started.send(None)
    for number in count(int(stored.profile.items[0].order_cost) + 1):
        stored = profile_file.save(version(number), stored.path, stored, data=encoded(number))


def encoded(number):
    """Made quickly, so that the kills fall during the writes."""
    head = f"name = \"Acme\"\nnotes = '{version(number).notes}'\n".encode()
    return head + profile_file.encode(replace(version(number), notes="")).split(b"\n\n", 1)[1]


def test_200_kills_during_saves_leave_a_whole_file_every_time(library):
    stored, rng, seen = library.add(version(1)), random.Random(5), set()
    for _ in range(200):
        ours, theirs = processes.Pipe()
        writer = processes.Process(target=save_for_ever, args=(stored, theirs), daemon=True)
        writer.start()
        ours.recv()
        time.sleep(rng.uniform(0, 0.03))
        writer.kill()
        writer.join()
        assert writer.exitcode == -9
        stored = profile_file.load(stored.path)
        seen.add(number := int(stored.profile.items[0].order_cost))
        assert stored.profile == version(number)
    assert len(seen) > 1
    assert all(library.entry(kept.path).stored for kept in history.earlier_saves(stored.path))
    assert [entry.name for entry in library.entries() if not entry.is_example] == ["Acme"]


def add_items(path, writer, together):
    together.wait()
    for number in range(10):
        while True:
            stored = profile_file.load(path)
            items = (*stored.profile.items, replace(ITEM, name=f"{writer}-{number}"))
            try:
                profile_file.save(with_items(stored.profile, *items), path, stored)
                break
            except profile_file.ChangedOnDisk:
                continue


def test_8_concurrent_writers_lose_no_update(library):
    path, together = library.add(profile_of("Shared")).path, processes.Barrier(8)
    writers = [processes.Process(target=add_items, args=(path, n, together)) for n in range(8)]
    for writer in writers:
        writer.start()
    for writer in writers:
        writer.join()
    assert [writer.exitcode for writer in writers] == [0] * 8
    names = sorted(item.name for item in profile_file.load(path).profile.items)
    assert names == [f"{writer}-{number}" for writer in range(8) for number in range(10)]


def test_8_imports_at_once_are_all_accepted_and_all_kept(library, tmp_path):
    library.add(profile_of("Shared"))
    rates = [
        "holding_cost=20%",
        "capital_rate=10%",
        "earned_rate=0",
        "decay_rate=0",
        "order_cost=9",
    ]
    command = [CREDITLOT, "profiles", "import", "--supplier", "shared"]
    command += [word for rate in rates for word in ("--set", rate)]
    for n in range(8):
        rows = "".join(f"Part {n}-{row},{100 + row},5\n" for row in range(200))
        (tmp_path / f"{n}.csv").write_text(f"Item,Demand,Unit cost\n{rows}")
    imports = [
        subprocess.Popen([*command, f"{n}.csv"], stdout=subprocess.DEVNULL) for n in range(8)
    ]
    assert [each.wait() for each in imports] == [0] * 8
    assert len(library.open("shared").profile.items) == 1600
