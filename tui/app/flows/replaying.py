"""What the supplier's orders would have earned on its kept sales."""

from engine.profit.replay import DEFAULT_REPLAY_DAYS
from profiles.shop.replaying import Replayed, replay_supplier
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.progress import ProgressDialog, ReportProgress
from tui.app.flows.saving import mended
from tui.app.host import Host
from tui.render.replay import replay_report


async def replay(host: Host) -> None:
    if not await mended(host):
        return
    account = host.ordering.account()

    def work(report: ReportProgress) -> Replayed:
        return replay_supplier(account, DEFAULT_REPLAY_DAYS, lambda done: report("Ordering", done))

    if outcome := await host.ask(ProgressDialog("Replaying your sales", work)):
        await host.ask(Choice("Replay", replay_report(outcome), {"c": "Close"}))
