"""`creditlot compare`."""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from engine.item.compare import QUOTED
from engine.item.compare import compare as rank
from profiles.errors import InputError, at, quoted
from profiles.supplier.profile import Profile
from profiles.supplier.quotes import quote_as_set
from profiles.values.overrides import is_of_terms, read_settings, split_pair
from profiles.values.tiers import tier_field
from tui.cli import options
from tui.cli.items import one_item, print_json
from tui.cli.session import Session, complain
from tui.render.compare import Comparison
from tui.render.text import heading


@click.command()
@options.profile_argument
@click.argument("others", metavar="OTHER...", nargs=-1, required=True)
@click.option("-o", "--output", metavar="FILE", help="Write the brief, as .html or .txt.")
@options.planning_options
@click.pass_obj
def compare(
    session: Session,
    name: str,
    others: Sequence[str],
    output: str | None,
    item: str | None,
    settings: Sequence[str],
) -> None:
    """Rank suppliers on the first one's item.

    --set reaches every quote, and --set SUPPLIER:FIELD=VALUE only that one.
    """
    names = (name, *others)
    profiles = [session.open(each).profile for each in names]
    for_all = [pair for pair in settings if not _supplier_in(pair)]
    in_hand = one_item(profiles[0], item, for_all)
    quotes = [profile.quote_for(in_hand) for profile in profiles]
    quotes[0] = quotes[0]._replace(listed=in_hand)
    for n, pairs in enumerate(_pairs_of_each(names, profiles, settings)):
        with at(quotes[n].supplier):
            quotes[n] = quote_as_set(quotes[n], in_hand, pairs)
    standings = rank(in_hand, quotes)
    comparison = Comparison(standings, profiles[0].name, settings)
    if output:
        from tui.brief import write_brief  # brings the charts

        write_brief(Path(output), comparison, session.today)
    if session.as_json:
        from tui.render.as_json import standing  # brings the walkthrough

        sentences = [comparison.recommendation(), *comparison.cautions(), *comparison.notes()]
        print_json(profiles[0], list(map(standing, standings)), sentences=sentences)
    else:
        session.show(heading(in_hand.name), comparison)
    if output:
        session.tell(f"Wrote {output}")
    unplanned = [each.supplier for each in standings if each.order is None]
    for supplier in unplanned:
        complain(f"{supplier}: no order fits this item's limits")
    sys.exit(1 if unplanned else 0)


def _supplier_in(pair: str) -> str:
    return pair.partition("=")[0].rpartition(":")[0]


def _pairs_of_each(
    names: Sequence[str], profiles: Sequence[Profile], settings: Sequence[str]
) -> list[list[str]]:
    """Those for every quote come first, so that a supplier's own count over them."""
    shared: list[list[str]] = [[] for _ in profiles]
    for pair in sorted(settings, key=lambda pair: bool(_supplier_in(pair))):
        supplier = _supplier_in(pair)
        bare = pair.removeprefix(f"{supplier}:")
        with at(f"--set {pair}"):
            field = tier_field(split_pair(bare, "field=value, such as order_cost=150")[0])
            if supplier:
                meant = supplier.strip().casefold()
                reached = [
                    meant in (n.casefold(), p.name.casefold())
                    for n, p in zip(names, profiles, strict=True)
                ]
                if not any(reached):
                    raise InputError(f"{quoted(supplier)} is not one of the suppliers compared")
                if not (is_of_terms(bare) or read_settings([bare]).keys() <= set(QUOTED)):
                    raise InputError("that is the same under every quote: leave out the supplier")
            else:
                reached = [not field or field[0] <= len(each.tiers) for each in profiles]
                if not any(reached):
                    raise InputError("no quote has that many tiers")
        for profile, pairs, is_reached in zip(profiles, shared, reached, strict=True):
            if is_reached:
                pairs.append(bare)
            elif not supplier:
                complain(f"{profile.name} has no such tier, so --set {pair} leaves it as it is")
    return shared
