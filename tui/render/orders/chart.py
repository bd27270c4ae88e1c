"""One item's stock under the dated plan, and its sales before and after today."""

import numpy as np

from engine import Item
from engine.joint import StockCurve
from engine.profit import LineForecast
from tui.render import figures
from tui.render.charts import CANDIDATE, CURVE, FAINT, Chart, Line, Mark, span_of

_PAST_DAYS, _FUTURE_DAYS = 28, 21
_BAND_POINTS = 60  # up the chart, which is more than it has rows


def planned_stock_chart(curve: StockCurve, item: Item) -> Chart:
    days = curve.delivery_days
    deliveries = zip(days, np.interp(days, curve.days, curve.units), curve.planned, strict=True)
    marks = [Mark(x, y, "D" if planned else "P", CANDIDATE) for x, y, planned in deliveries]
    return Chart(
        f"{item.name}: {figures.plural(item.unit)} by days from today",
        ["D planned delivery", *([] if all(curve.planned) else ["P placed"])],
        span_of(0, float(curve.days[-1]), 0, 0.03),
        span_of(0, float(curve.units.max()), 0, 0.05),
        lines=[Line(curve.days, curve.units)],
        marks=marks,
    )


def sales_chart(forecast: LineForecast) -> Chart:
    today, ahead = forecast.days[0].day, forecast.days[:_FUTURE_DAYS]
    past = [
        Mark((day - today).days, units, "o", CANDIDATE)
        for day, units in forecast.past[-_PAST_DAYS:]
        if not np.isnan(units)
    ]
    top = max(1.0, *(mark.y for mark in past), *(max(x.high, x.expected) for x in ahead))
    heights = np.linspace(0, top, _BAND_POINTS).tolist()
    band = [
        Mark(day + part, y, "░", FAINT)
        for day, sales in enumerate(ahead)
        for y in heights
        if sales.low <= y <= sales.high
        for part in (-1 / 3, 0, 1 / 3)
    ]
    return Chart(
        f"{forecast.item.name}: sales a day, by days from today",
        ["o sold", "+ expected", "░ range of 8 days in 10"],
        span_of(past[0].x if past else -1, len(ahead) - 1, 0.02, 0.02),
        span_of(0, top, 0, 0.05),
        dots=band,
        marks=[*past, *(Mark(day, sales.expected, "+", CURVE) for day, sales in enumerate(ahead))],
    )
