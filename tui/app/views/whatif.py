"""6 What-if: vary one value, price an order of one's own, and see how safe the plan is."""

from functools import partial

from rich.console import Group
from textual.app import ComposeResult
from textual.containers import Horizontal

from engine import Solution
from engine.arrays import offers_of
from engine.item import whatif
from engine.item.solution import price_order
from engine.item.whatif import Knob, Outcome, SafeRange
from profiles.errors import InputError
from profiles.values.fields import ITEM_FIELDS
from profiles.values.overrides import read_quantity, read_values
from profiles.values.stated import restated
from tui.app.dialogs.picker import Picker
from tui.app.host import Host
from tui.app.views.base import NO_ANSWER, View
from tui.app.widgets.fields import FieldRow, TextField
from tui.app.widgets.lines import Lines
from tui.app.widgets.plot import Plot
from tui.app.widgets.size_aware import SizeAware
from tui.render.charts import sweep_chart
from tui.render.text import ACCENT, say
from tui.render.whatif import knob_label, my_order_sentence, safety_sentence, sweep_table

_NARROWEST_PLOT = 32


class WhatIfView(View, SizeAware):
    HINTS = ("←→", "v", "enter type", "p")

    def compose(self) -> ComposeResult:
        self._knob, self._paper = Knob("annual_demand"), False
        self._table_width = 0
        self._varied, self._sentences, self._table = Lines(), Lines(), Lines(classes="table")
        self._values = FieldRow(
            TextField("values", lambda _: self.redraw()), "Over values", long=True
        )
        self._mine = FieldRow(TextField("quantity", lambda _: self.redraw()), "Price my order")
        self._plot = Plot()
        self._swept = Horizontal(self._table, self._plot, id="swept", classes="gap")
        with self.scroller:
            yield from (self._varied, self._values, self._mine, self._sentences, self._swept)

    def redraw(self) -> None:
        solution = self.editor.solution
        if self._knob not in self._knobs():
            self._knob = Knob("annual_demand")
        knob = self._knob
        self._varied.show(say(f" {'Vary':20}", (f"← {knob_label(knob)} →", ACCENT)))
        self._mine.explain(None, unit="the units that you order today")
        self._swept.display = solution is not None
        if solution is None:
            self.workers.cancel_node(self)
            self._sentences.show(say(NO_ANSWER))
            return
        values = self._read_values(solution)
        restate = None if self.editor.fault else partial(restated, self.editor.stated)
        self.in_background(
            lambda: (
                whatif.sweep(solution, knob, values, restate),
                whatif.safe_ranges(solution),
            ),
            lambda found: self._show(solution, knob, *found),
        )

    def fit(self) -> None:
        """The chart goes beside the table if there is room."""
        stacked = self.size.width - self._table_width - 3 < _NARROWEST_PLOT
        self._swept.set_class(stacked, "stacked")
        self._table.styles.width = "1fr" if stacked else self._table_width + 2

    def action_turn(self, step: int) -> None:
        knobs = self._knobs()
        self._vary(knobs[(knobs.index(self._knob) + step) % len(knobs)])

    def action_pick(self) -> None:
        async def pick(host: Host) -> None:
            rows = [((knob_label(knob),), knob) for knob in self._knobs()]
            if picked := await host.ask(Picker("Vary which value?", ("",), rows)):
                self._vary(picked)

        self.host.start(pick)

    def action_paper(self) -> None:
        self._paper = not self._paper
        self.redraw()

    def _knobs(self) -> list[Knob]:
        numbers = range(1, len(self.editor.solution.tiers) + 1) if self.editor.solution else ()
        of_tiers = [
            Knob(key, n) for n in numbers for key in ("min_amount", "credit_days", "freight")
        ]
        return [*map(Knob, ITEM_FIELDS), Knob("min_order_value"), *of_tiers[1:]]

    def _vary(self, knob: Knob) -> None:
        self._knob = knob
        self._values.field.put("")
        self.redraw()

    def _read_values(self, solution: Solution) -> list[float]:
        try:
            if text := self._values.field.text.strip():
                values = read_values(text, self._knob, solution.item)
                self._values.explain(f"{len(values)} to try")
                return values
            self._values.explain(None, unit="1, 2, 5 or 1:9:2")
        except InputError as error:
            self._values.explain(None, str(error))
        return whatif.default_values(solution, self._knob)

    def _show(
        self, solution: Solution, knob: Knob, outcomes: list[Outcome], ranges: list[SafeRange]
    ) -> None:
        money, sentences = self.editor.money, []
        try:
            if text := self._mine.field.text.strip():
                quantity = read_quantity(text, solution.item)
                mine = price_order(solution.item, offers_of(solution.tiers), quantity)
                sentences.append(say(my_order_sentence(solution, mine, money), style="bold"))
        except InputError as error:
            self._mine.explain(None, str(error))
        sentences += [say(safety_sentence(solution, ranges))] if ranges else []
        self._sentences.show(Group(*sentences))
        table, notes = sweep_table(knob, outcomes, money, paper=self._paper)
        self._table.show(Group(table, notes))
        self._table_width = table.width
        self.fit()
        self._plot.show(sweep_chart(knob, outcomes, paper=self._paper))


VIEW = WhatIfView
