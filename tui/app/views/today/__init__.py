"""Today: what there is to do in the whole shop, and the orders and bills that are coming."""

from tui.app.views.today.view import TodayView

VIEW = TodayView
