"""`creditlot demo`."""

from contextlib import chdir

import click

from profiles.demo import export_the_till, holds_the_cafe, set_up_cafe
from profiles.errors import InputError, file_errors
from profiles.library import Library
from profiles.storage.disk.locations import user_path
from tui.cli.commands.open import open_app, require_terminal
from tui.cli.session import Session


@click.command()
@click.argument("folder", metavar="[DIR]", default="creditlot-demo")
@click.pass_obj
def demo(session: Session, folder: str) -> None:
    """Run a made-up cafe, with three suppliers and one till.

    Its files are kept in DIR, or else in ./creditlot-demo. So is its library, unless
    --profiles names an empty folder. Run it again to carry on, or delete them to begin again.
    """
    require_terminal("order riverside-wholesale --stock example")
    place = user_path(folder).absolute()
    home = session.library.folder.resolve() if session.given_folder else place / "library"
    with file_errors("write in", place):
        is_new = not (home.exists() and any(home.iterdir()))
        if session.given_folder and not (is_new or holds_the_cafe(home)):
            raise InputError(f"{home} is in use, and the cafe is made up: name an empty folder")
        place.mkdir(exist_ok=True)
    if is_new:
        set_up_cafe(home, session.today)
    library = Library(home, session.encoding)
    export_the_till(place, library, session.today)
    with chdir(place):
        open_app(session, library, None)
