"""The marked item's sales and stock over time, on a wide terminal."""

import asyncio
from functools import partial

from textual.containers import Vertical
from textual.worker import Worker

from engine.joint import stock_curve
from profiles.shop.supplier_plan import SupplierPlan
from tui.app.widgets.plot import Plot
from tui.render.charts import Chart
from tui.render.orders.chart import planned_stock_chart, sales_chart

_PAUSE_SECONDS = 0.15  # drawing is slow, so it waits for the cursor to rest
_ROWS_FOR_BOTH = 36


class ItemCharts(Vertical):
    def __init__(self) -> None:
        self._plots = Plot(), Plot()
        self._plots[1].display = False
        self._shown: object = None
        super().__init__(*self._plots, classes="aside")

    def follow(self, planned: SupplierPlan | None, name: str) -> None:
        if (wanted := (id(planned), name, self.app.size.height)) != self._shown:
            self._shown = wanted
            _: Worker[None] = self.run_worker(
                partial(self._draw_soon, planned, name), exclusive=True
            )

    async def _draw_soon(self, planned: SupplierPlan | None, name: str) -> None:
        await asyncio.sleep(_PAUSE_SECONDS)
        charts = await asyncio.to_thread(_charts, planned, name) if planned else []
        upper, lower = self._plots
        upper.show(charts[0] if charts else None)
        lower.display = len(charts) > 1 and self.app.size.height >= _ROWS_FOR_BOTH
        lower.show(charts[1] if lower.display else None)


def _charts(planned: SupplierPlan, name: str) -> list[Chart]:
    charts = []
    if forecast := planned.forecast_of(name):
        charts.append(sales_chart(forecast))
    if item := next((each.item for each in planned.plan.stock if each.item.name == name), None):
        charts.append(planned_stock_chart(stock_curve(planned.plan, name), item))
    return charts
