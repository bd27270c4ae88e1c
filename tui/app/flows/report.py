"""Looking back: the report on a month or any other days, and the replay of the kept sales."""

from datetime import date
from functools import partial

from engine.profit.replay import DEFAULT_REPLAY_DAYS
from profiles.shop.replaying import Replayed, replay_supplier
from profiles.shop.report import Report, checked_period, month_of
from profiles.shop.tally import report_on
from profiles.values.dates import date_near
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.progress import ProgressDialog, ReportProgress
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.dialogs.report import ReportDialog
from tui.app.flows.exchange import ask_where_to_write
from tui.app.flows.saving import mended
from tui.app.host import Host
from tui.render.replay import replay_report
from tui.report_file import SUFFIXES, write_report


async def show_report(host: Host) -> None:
    """It opens on last month or, in a shop's first, on this one."""
    today, page, news = host.today, 0, ""

    async def added_up(first: date | None, last: date | None) -> Report:
        work = partial(report_on, host.library.shop(), today, first, last)
        return await host.in_thread(work, "Adding up the journal…")

    def read_days(*texts: str) -> tuple[date, date]:
        return checked_period(today, *(date_near(text, today) if text else None for text in texts))

    report = await added_up(None, None)
    if not (report.items or report.suppliers):
        report = await added_up(None, today)
    while wanted := await host.ask(dialog := ReportDialog(report, page, news)):
        page, news, days = dialog.page, "", None
        if wanted == "export":
            name = f"report {report.first} {report.last}"
            write = partial(write_report, report=report)
            if path := await ask_where_to_write(host, "the report", name, SUFFIXES, write):
                news = f"Wrote {path}"
        elif wanted == "days":
            first = Question("From", "The first day.", str(report.first))
            last = Question("Until", "The last day. Blank is today.", str(report.last))
            days = await host.ask(Prompt("Report on other days", [first, last], read_days))
        else:
            days = month_of(report.first, 1 if wanted == "later" else -1)
        if days and days[0] <= today:
            report = await added_up(*days)


async def replay(host: Host) -> None:
    if not await mended(host):
        return
    account = host.ordering.account()

    def work(report: ReportProgress) -> Replayed:
        return replay_supplier(account, DEFAULT_REPLAY_DAYS, lambda done: report("Ordering", done))

    if outcome := await host.ask(ProgressDialog("Replaying your sales", work)):
        await host.ask(Choice("Replay", replay_report(outcome), {"c": "Close"}))
