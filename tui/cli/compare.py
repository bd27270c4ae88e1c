"""`creditlot compare`."""

from typing import Annotated

import typer

from tui.cli import shared


def compare(
    context: typer.Context,
    name: shared.ProfileName,
    others: Annotated[list[str], typer.Argument(metavar="OTHER...", help="The other suppliers.")],
    item: shared.ItemName = None,
    settings: shared.Settings = None,
    as_json: shared.AsJson = False,
) -> None:
    """Rank suppliers on the first one's item."""
    from engine.compare import compare as rank
    from tui.render.as_json import standing
    from tui.render.compare import ranking
    from tui.render.text import heading

    session = shared.session_of(context)
    profile = session.open(name).profile
    in_hand = shared.one_item(profile, item, settings)
    quotes = [session.open(other).profile.quote_for(in_hand) for other in others]
    standings = rank(in_hand, [profile.quote_for(in_hand)._replace(listed=in_hand), *quotes])
    if as_json:
        shared.print_json(profile, [standing(entry) for entry in standings])
    else:
        session.show(heading(in_hand.name), ranking(standings))
    unplanned = [entry.quote.supplier for entry in standings if entry.solution.order is None]
    for supplier in unplanned:
        shared.complain(f"{supplier}: no order fits this item's limits")
    raise typer.Exit(1 if unplanned else 0)
