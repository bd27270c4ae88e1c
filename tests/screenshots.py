"""The docs' screenshots: python -m tests.screenshots FOLDER"""

import asyncio
import os
import re
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from profiles.demo import export_the_till, set_up_cafe
from profiles.library import Library
from tests.creamery import MONDAY
from tests.driving import running

# Each tour opens the app with these options, and takes a picture after each list of keys.
TOURS = [
    ({}, {"plan": [], "steps": ["4", *["right"] * 5]}),
    ({"size": (160, 36)}, {"wide": ["4", "end"]}),
    ({}, {"today": [], "orders": ["enter", "down", *["enter"] * 3, "down", "space", "down"]}),
]


async def take(options, pictures, folder):
    library = Library(Path("library").absolute())
    if "today" in pictures:
        set_up_cafe(library.folder, MONDAY)
        export_the_till(Path(), library, MONDAY)
    async with running(library, today=MONDAY, **options) as app:
        for name, keys in pictures.items():
            for key in keys:
                await app.press(key)
            app.app.main_screen.tell("")  # it may name the scratch folder
            await app.settle()
            picture = app.app.export_screenshot(title="creditlot", simplify=True)
            # Without web fonts the picture needs no network, and any monospace font serves.
            picture = re.sub(r"@font-face \{.*?\}", "", picture, flags=re.DOTALL)
            (folder / f"{name}.svg").write_text(picture, encoding="utf-8")


if __name__ == "__main__":
    folder = Path(sys.argv[1]).absolute()
    for options, pictures in TOURS:
        with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
            os.environ["XDG_STATE_HOME"] = scratch
            asyncio.run(take(options, pictures, folder))
