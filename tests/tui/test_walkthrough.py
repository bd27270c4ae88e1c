"""The paper on screen and on paper: lessons, outline, Table 1, notation and the handout."""

import math
import re
from dataclasses import replace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from xml.etree import ElementTree

import pytest

from engine import Tier, solve
from engine.item.explain import check_approximation
from tests.cases import ITEM, TIERS, profile_of, random_case, textbook_cost
from tests.driving import running
from tui.render.figures import Money
from tui.render.handout import handout
from tui.render.text import Formula
from tui.render.walkthrough import algorithm, formulas, pages
from tui.render.web import mathml

DOLLARS = Money("$")


def texts(item=ITEM, tiers=TIERS):
    solution = solve(item, tiers)
    return [(step.step, pages.step_text(solution, step, DOLLARS)) for step in solution.paper.steps]


def page_of(item=ITEM, tiers=TIERS):
    page = handout(
        profile_of("Acme", currency="$"), solve(item, tiers), date(2027, 1, 4), html=True
    )
    return ElementTree.fromstring(re.search("(?s)<body>.*</body>", page)[0])


def test_the_lessons_take_every_branch(library):
    profile = library.open("paper-branches").profile
    solutions = {item.name: profile.solve(item) for item in profile.items}
    paths = {name: algorithm.path_of(each).replace(" ›", "") for name, each in solutions.items()}
    assert paths == {
        "As printed: 2.3, 3.3(ii)": "1 2.1 2.3 3.1 3.2 3.3(ii) 4",
        "Short credit: k = m + 1": "1 3.1 3.2 3.3(i) 3.4 3.2 3.3(i) 3.4 3.2 3.3(ii) 4",
        "A tier skipped: 2.2, 3.4": "1 2.1 2.2 3.1 3.2 3.4 4",
        "Below a break: 3.3(iii)": "1 2.1 2.2 3.1 3.2 3.3(iii) 4",
        "Long credit: k = 1": "1 2.1 2.2 3.1 4",
        "The wrong tier: fast decay": "1 2.1 2.2 3.1 4",
    }
    assert [each.paper.steps[0].k for each in solutions.values()][1::3] == [4, 1]
    wrong = [name for name, each in solutions.items() if check_approximation(each).wrong_tier]
    assert wrong == ["The wrong tier: fast decay"]


def test_the_example_is_in_the_papers_notation():
    said = dict(texts())
    assert "Is k > n? Yes: k = 3 and n = 2." in said["2.1"]
    assert re.search(r"Case 2, as .*\nTC2,3 = .* \[eq. 12\]", said["2.3"])
    assert "Is tc2 >= l2? No: 0.2000 < 0.2372." in said["3.2"]
    assert re.search(r"Case 1, as .*\nTC1,2 = .* \[eq. 11\]", said["3.3"])
    assert "476.731 + 12,500.000 + 393.303 + 47.673 - 118.899 = $13,298.81" in said["3.3"]
    assert re.search(r"Q = .* \[eq. 6\]\n.* = 600 units", said["4"])


def test_the_checks_loss_is_the_difference_of_its_two_figures(creditlot):
    out = creditlot(
        "solve", "paper-branches", "--item", "The wrong tier: fast decay", "--steps"
    ).out
    check = " ".join(out.partition("Check")[2].split())
    assert re.search(r"\(8\) and \(9\).*\(10\).*14,910.97.*14,866.09.*costs \$44.88 a year", check)


def decimals(text):
    return [Decimal(re.sub("[ ,]", "", each)) for each in re.findall(r"(?:- ?)?\d[\d,.]*", text)]


@pytest.mark.parametrize("seed", range(60))
def test_each_test_has_its_true_answer_and_each_term_its_own_rounding(seed):
    solution = solve(*random_case(seed))
    for step in solution.paper.steps:
        text = pages.step_text(solution, step, DOLLARS)
        if step.step == "2.1":
            assert f"Is k > n? {'Yes' if step.k > step.n else 'No'}" in text
        if step.step == "3.2":
            assert f"? {'Yes' if step.credit >= step.upper else 'No'}: " in text
        sums = re.findall(r"(?m)^ += ([-+\d,. ]+) = \$([\d,.]+)$", text)
        for found, (terms, cost) in zip(step.found, sums, strict=True):
            for shown, true in zip(decimals(terms), found.addends, strict=True):
                assert abs(float(shown) - true) <= 0.500001 * 10.0 ** shown.as_tuple().exponent
            assert [sum(decimals(terms)).quantize(Decimal("0.01"), ROUND_HALF_UP)] == decimals(cost)


def value_of(node, symbols):
    """What MathML says, worked out as a reader would."""
    parts = list(node)
    if node.tag in ("mn", "mi"):
        return symbols[node.text] if node.tag == "mi" else float(node.text)
    if node.tag in ("mfrac", "msup", "msqrt"):
        a, *b = (value_of(part, symbols) for part in parts)
        return math.sqrt(a) if not b else a / b[0] if node.tag == "mfrac" else a ** b[0]
    if (name := "".join(node.itertext())) in symbols:
        return symbols[name]
    terms, is_log = [1.0], False
    for part in parts:
        if part.tag == "mo":
            terms += {"+": [1.0], "−": [-1.0]}.get(part.text, [])
        elif "".join(part.itertext()) == "ln":
            is_log = True
        else:
            value = value_of(part, symbols)
            terms[-1] *= math.log(value) if is_log else value
    return sum(terms)


@pytest.mark.parametrize(
    ("equation", "cycle", "credit", "expected"),
    [
        (6, 0.2371653, 0, 600),
        (7, 0, 0, 0.2371653),
        (8, 0.25, 0.1, textbook_cost(ITEM, 5, 0.1, 0.25)),
        (9, 0.25, 0.3, textbook_cost(ITEM, 5, 0.3, 0.25)),
        (10, 2, 0, 1.22),
        (11, 0.2097618, 0.2, 13298.809),
        (12, 0.2371653, 0.3, 13230.270),
        (13, 0, 0.2, 0.2097618),
        (14, 0, 0, 0.2108185),
    ],
)
def test_each_equation_as_typeset_gives_the_papers_figure(equation, cycle, credit, expected):
    symbols = dict(D=2500, S=100, C=5, H=1, R=0.1, I=0.06, v=3000, e=math.e, T=cycle, tc=credit)  # noqa: C408
    markup = mathml.formula(Formula("x", [formulas.EQUATIONS[equation]]))
    row = ElementTree.Element("mrow")
    row.extend(part for term in ElementTree.fromstring(markup)[1] for part in term)
    assert value_of(row, symbols | {"λ": 0.1}) == pytest.approx(expected, rel=3e-7)


def test_the_handout_is_a_real_page():
    page = page_of()
    words = " ".join("".join(page.itertext()).split())
    assert page.find("h1").text == "How much to order: Example item"
    assert all(part in words for part in ("4 January 2027", "Shinn (2002)", "2,500 units a year"))
    steps = [each.text.split()[1] for each in page.iter("h3")][:-1]
    assert steps == ["1.", "2.1.", "2.3.", "3.1.", "3.2.", "3.3.", "4."]
    figures = [each.find("figcaption").text[:8] for each in page.iter("figure")]
    assert figures == ["Figure 3", "Figure 1", "Figure 2"]
    assert {"T1,2", "break l2"} <= {each.text for each in page.iter("text")}
    tags = {each.tag for each in page.iter()}
    assert {"mfrac", "msqrt", "msub", "thead", "polygon"} <= tags
    assert not tags & {"script", "pre", "img", "link"}
    assert "13,728.40" in words
    assert "Table 1" not in "".join(page_of(replace(ITEM, order_cost=99)).itertext())


EDGES = [
    {"decay_rate": 0},
    {"decay_rate": 0, "holding_cost": 0, "earned_rate": 0},
    {"earned_rate": 0.2},
    {"decay_rate": 900, "annual_demand": 1, "order_cost": 1e6},
    {"decay_rate": 50, "annual_demand": 10},
    {"min_order": 500, "max_order": 400},
    {"annual_demand": 1e12, "unit_cost": 1e6},
    {"annual_demand": 0.01, "order_cost": 1e-6},
    {"safety_days": 10, "lead_time_days": 200, "unit": "<b>"},
]


@pytest.mark.parametrize(
    ("item", "tiers"),
    [
        *((replace(ITEM, **edge), tiers) for edge in EDGES for tiers in (TIERS, [Tier(0, 0)])),
        *(random_case(seed, extras=True) for seed in range(15)),
    ],
)
def test_any_item_has_a_handout_with_no_figure_lost(item, tiers):
    page = page_of(item, tiers)
    assert not re.search(r"\b(nan|inf|None)\b", ElementTree.tostring(page, "unicode"))
    solution = solve(item, tiers)
    if solution.paper:
        labels = {each.text for each in page.iter("text")}
        assert set(map(formulas.name_of, solution.paper.candidates)) <= labels


async def test_one_key_offers_the_lessons_and_asks_before_edits_are_lost(library):
    async with running(library) as app:
        await app.press("4", "l", *"short")
        assert re.search(r"Short credit: k = m \+ 1 +D = 300", app.text)
        await app.press("enter")
        assert "[1] › 3.1 › 3.2 › 3.3 › 3.4" in app.text
        await app.press("2", "enter", "down", "1", "escape", "4", "l", "enter")
        assert "unsaved" in app.words.lower()
        assert "As printed" not in app.text


@pytest.mark.parametrize("size", [(80, 24), (120, 24), (160, 48)])
async def test_the_outline_marks_the_path_and_follows_the_step(library, size):
    async with running(library, size=size) as app:
        await app.press("4", "v", "right", "right")
        marks = re.findall(r"(?m)(?:^|│) ([*› ]) (\d[.\d]*)  +[A-Z]", app.text)
        assert marks[:4] == [("*", "1"), ("*", "2.1"), (" ", "2.2"), ("›", "2.3")]
        assert ("Step 2.3" in app.text) == (size[0] >= 120)
        await app.press("end", "left")
        assert re.search("› 4 +Take the cheapest", app.text)
        await app.press("v")
        assert "Take the cheapest" not in app.text


async def test_table_1_is_computed_and_differs_from_the_print_in_the_last_digit_alone(library):
    async with running(library, "hillside-dairy") as app:
        await app.press("4", "p")
        rows = re.findall(r"0\.\d\d +(0\.\d{4} +[\d.]+ +[\d,.]+) +\d  (.*?) *│", app.text)
        assert "labels its Step 2.3 as 2.2" in app.words
    assert len(rows) == 7
    for ours, theirs in rows:
        for printed in decimals(theirs):
            assert min(abs(printed - own) for own in decimals(ours)) == Decimal("0.01")


async def test_the_candidates_stay_in_view_and_the_rest_is_plainly_below(library):
    async with running(library, "northgate-pharmacy") as app:
        await app.press("4", "right", "right")
        assert len(re.findall(r"\(new\).*\$12\d,\d{3}\.\d\d", app.text)) == 3
        assert "more line below" in app.text
        await app.press("pagedown")
        assert "Next: Step 3.1." in app.text
        await app.resize((60, 14))
        assert "more lines below" in app.text
        await app.press(*["pagedown"] * 8)
        assert "$121,598.51" in app.text
        assert "below" not in app.text


async def test_help_on_steps_opens_at_the_symbols(library):
    async with running(library) as app:
        await app.press("?")
        assert "TC1,j" not in app.text
        await app.press("escape", "4", "?")
        assert "TC1,j" in app.text


async def test_the_charts_read_as_the_papers_figures(library):
    async with running(library, "paper-branches") as app:
        await app.press("]", "5", "f")
        assert "Figure 3: approximate cost ($) by cycle T (years)" in app.text
        assert all(label in app.text for label in ("T1,1", "break l1", "break l2"))
        await app.press("x")
        assert "by days between orders" in app.text
        await app.press("right")
        assert "Figure 1, Case 1" in app.text
        assert app.text.count("▓") > 10 * app.text.count("░") > 50


async def test_a_label_on_the_edge_of_a_cell_keeps_its_letters(library):
    item, tiers = random_case(118, extras=True)
    library.add(profile_of("Acme", tiers, [replace(item, name="Rice")]))
    async with running(library, "acme") as app:
        await app.press("5", "f")
        assert "T1,1" in app.text
