"""Part of 7 Compare: what to ask for on the whole invoice."""

from functools import partial

from rich.console import Group, RenderableType
from textual.worker import Worker

from engine import Supplier
from engine.joint.bargaining import weigh_terms
from profiles.errors import InputError
from tui.app.background import WorkerProcess
from tui.app.host import Host
from tui.app.widgets.lines import Lines
from tui.render.advice import for_app
from tui.render.joint_terms import joint_terms
from tui.render.text import QUIET, heading, say


class Together(Lines):
    """It takes seconds, so it has a process of its own and never holds up the Orders tab."""

    def __init__(self, host: Host) -> None:
        super().__init__()
        self._host, self._process = host, WorkerProcess()
        self._shown_for: object = None

    def redraw(self) -> None:
        edits, money = self._host.editor.edits, self._host.editor.money
        supplier = None if edits.faults or len(edits.items) < 2 else edits.profile().supplier
        self.display = supplier is not None and len(supplier.items) > 1
        if (supplier, money) == self._shown_for:
            return
        self._shown_for = (supplier, money)
        self.workers.cancel_node(self)
        self._process.close()
        if supplier and self.display:
            self._process = WorkerProcess()
            self._put(
                say("Planning each ask on all the items, which takes some seconds…", style=QUIET)
            )
            _: Worker[None] = self.run_worker(partial(self._weigh, supplier))

    def on_unmount(self) -> None:
        self._process.close()

    async def _weigh(self, supplier: Supplier) -> None:
        try:
            weighed = await self._process.run(partial(weigh_terms, supplier, self._host.today))
        except InputError as error:
            self._shown_for = None
            self._put(say(for_app(error)))
        else:
            self._put(joint_terms(weighed, supplier, self._host.editor.money))

    def _put(self, body: RenderableType) -> None:
        title = f"What to ask {self._host.editor.edits.name} for, on the whole invoice"
        self.show(Group(heading(title), body))
