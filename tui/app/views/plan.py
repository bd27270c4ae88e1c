"""1 Plan."""

from rich.console import Group, RenderableType
from textual.app import ComposeResult

from tui.app.editor import Editor
from tui.app.views.base import NO_ANSWER, View
from tui.app.widgets.lines import Lines
from tui.render.plan import plan
from tui.render.text import ACCENT, say

_WELCOME = say(
    "This is an example. Press ",
    ("n", ACCENT),
    " to enter your own supplier, or ",
    ("4", ACCENT),
    " to see why.",
)
_ALONE = say("This takes the item alone. ", ("8", ACCENT), " Orders plans all the items together.")


def plan_of(editor: Editor) -> RenderableType:
    return plan(editor.solution, editor.money) if editor.solution else say(NO_ANSWER)


class PlanView(View):
    HINTS = ("n", "i", "pgdn scroll")

    def compose(self) -> ComposeResult:
        self._plan = Lines()
        with self.scroller:
            yield self._plan

    def redraw(self) -> None:
        parts = [plan_of(self.editor)]
        if len(self.editor.edits.items) > 1:
            parts.insert(0, _ALONE)
        if self.editor.stored.is_example and not self.editor.dirty:
            parts += [say(), _WELCOME]
        self._plan.show(Group(*parts))


VIEW = PlanView
