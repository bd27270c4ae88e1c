"""One item's walkthrough as a document to hand out."""

from collections.abc import Iterator
from datetime import date

from engine import Solution
from engine.item.solution import price_order
from profiles.supplier.profile import Profile
from tui.render import charts
from tui.render.answer import answer_line
from tui.render.figures import Money
from tui.render.help import SYMBOLS
from tui.render.plan import plan
from tui.render.report import inputs
from tui.render.tables import facts
from tui.render.text import QUIET, Formula, say
from tui.render.walkthrough import algorithm, pages
from tui.render.walkthrough.formulas import EQUATIONS
from tui.render.web.page import Block, Heading, Maths, plain_text, web_page

CITATION = (
    "Seong-Whan Shinn (2002), “Analysis of Economic Replenishment Policy for Exponentially "
    "Deteriorating Products under Trade Credit Depending on the Amount of Purchase”"
)


def handout(profile: Profile, solution: Solution, today: date, *, html: bool) -> str:
    title = f"How much to order: {solution.item.name}"
    money = Money(profile.currency)
    blocks: list[Block] = [say(f"{profile.name}, {today.day} {today:%B %Y}", style=QUIET)]
    if order := solution.order:
        blocks.append(say(answer_line(order, money, solution.item.unit), style="bold"))
    blocks.append(f"The method is that of {CITATION}. Equations and properties have its numbers.")
    blocks += [Heading("Inputs"), inputs(solution, money), Heading("The model"), *_model()]
    blocks += [*_steps(solution, money), Heading("The order to place"), plan(solution, money)]
    blocks += _stock_charts(solution, money)
    if algorithm.is_the_example(solution):
        blocks += [Heading("The paper's Table 1"), Maths(algorithm.table_1())]
    return (web_page if html else plain_text)(title, blocks)


def _model() -> Iterator[Block]:
    yield Maths(facts(SYMBOLS))
    yield "Stock falls by demand and by spoilage, so an order that lasts T years has Q units:"
    yield Formula("Q", [EQUATIONS[6]], "6")
    yield "In Case 1 the credit ends first, and the stock that is left must be financed:"
    yield Formula("TC1,j", [EQUATIONS[8]], "8")
    yield "In Case 2 the order sells out within its credit:"
    yield Formula("TC2,j", [EQUATIONS[9]], "9")
    yield "To solve these in closed form, the steps approximate them as (11) and (12), by:"
    yield Formula("e^(λT)", [EQUATIONS[10]], "10", relation="≈")


def _steps(solution: Solution, money: Money) -> Iterator[Block]:
    if solution.paper:
        yield from (Heading("The algorithm"), Maths(algorithm.outline(solution)))
    yield Heading("Step by step")
    for page in pages.every_page(solution, money):
        yield from map(Maths, (Heading(f"{page.name}. {page.question}", 3), *page.body))
        if solution.paper and page.name == "Step 4":
            yield charts.figure_3(solution, money, solution.paper.candidates)


def _stock_charts(solution: Solution, money: Money) -> list[Block]:
    """The order's, and a candidate's if one is in the other case: Figures 1 and 2."""
    if solution.order is None:
        return []
    least = min(offer.min_amount for offer in solution.offers) / solution.item.unit_cost
    others = [
        price_order(solution.item, solution.offers, round(found.quantity))
        for found in (solution.paper.candidates if solution.paper else ())
        if found.quantity and max(least + 1, 1) <= found.quantity < 10 * solution.order.quantity
    ]
    others = [each for each in others if charts.case_of(each) != charts.case_of(solution.order)]
    orders = sorted([solution.order, *others[:1]], key=charts.case_of)
    return [
        Heading("Stock and interest"),
        "Until the bill is due, the cost of what has been sold earns interest at I. After that, "
        "what is still in stock is financed at R. Each shaded area, times C and its rate, is the "
        "interest on one order.",
        *(charts.stock_chart(solution, each, money) for each in orders),
    ]
