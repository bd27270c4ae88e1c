"""One till, two suppliers and a few dishes. Each day sells 20 lattes, 5 glasses and 3 loaves."""

import shutil
from pathlib import Path

import pytest

from profiles.shop.planning import plan_from
from tests.cases import DATA
from tests.driving import running
from tests.tui.records import write
from tests.tui.test_shop_cases import Commands, day

TERMS = """format = 2
currency = "$"
delivery_cost = 10
[defaults]
holding_cost = "25%"
capital_rate = "12%"
earned_rate = "4%"
lead_time_days = 1
decay_rate = 0
[[tiers]]
min_amount = 0
credit_days = 14
"""
ITEMS = {
    "Dairy": [("Whole milk", "l", 1.5, "1/day"), ("Sourdough", "loaf", 2, "1/day")],
    "Cellar": [("Coffee beans", "kg", 20, "1/week"), ("House red", "bottle", 5, "1/week"),
               ("Napkins", "pack", 2, "1/day")],
}  # fmt: skip
SOLD = {"Latte": (20, 80), "Glass of red": (5, 30), "Sourdough": (3, 15), "Gift card": (1, 25)}
LATTE = "recipes set Latte 'Whole milk=200 ml' 'Coffee beans=18 g'"


class Cafe(Commands):
    def __init__(self, creditlot, library):
        self.creditlot, self.library = creditlot, library
        library.folder.mkdir()
        for supplier, items in ITEMS.items():
            rows = "".join(
                f'[[items]]\nname = "{name}"\nunit = "{unit}"\nunit_cost = {cost}\n'
                f'annual_demand = "{demand}"\n'
                for name, unit, cost, demand in items
            )
            path = library.folder / f"{supplier.lower()}.toml"
            path.write_text(f'name = "{supplier}"\n{TERMS}{rows}')
        self.first = self.json(0, f"learn {self.till(*range(-60, 0))}")

    def till(self, *days):
        rows = ([day(n), label, *figures] for n in days for label, figures in SOLD.items())
        write([["Date", "Item", "Qty", "Net sales"], *rows], "till.csv")
        return "till.csv"

    def stock(self, today):
        return {n["item"]: round(n["on_hand"], 6) for n in self.json(today, "stock")["stock"]}

    def item(self, supplier, name):
        return next(n for n in self.library.open(supplier).profile.items if n.name == name)

    def uses(self, dish):
        (found,) = (n for n in self.json(0, "recipes list")["recipes"] if n["dish"] == dish)
        return {each["item"]: round(each["units"], 6) for each in found["uses"]}


@pytest.fixture
def cafe(creditlot, library):
    return Cafe(creditlot, library)


def test_one_till_feeds_every_supplier_and_lists_the_rest_by_takings(cafe):
    assert cafe.item("dairy", "Sourdough").annual_demand == pytest.approx(3 * 365, rel=0.01)
    assert cafe.item("dairy", "Sourdough").selling_price == 5
    assert cafe.first["unmatched"] == [
        {"label": "Latte", "units": 1200, "takings": 4800},
        {"label": "Glass of red", "units": 300, "takings": 1800},
        {"label": "Gift card", "units": 60, "takings": 1500},
    ]
    said = cafe(1, f"learn {cafe.till(0)}")
    assert "Sold, 4 Jan 2027: Sourdough 3." in said
    assert "3 labels with no product and no recipe Label Sold Takings Latte 20 $80.00" in said
    assert "Nothing was saved." in cafe(1, "learn till.csv")


def test_a_dry_run_of_the_till_saves_nothing(cafe):
    before = cafe.json(1, "log")
    assert cafe.json(1, f"learn {cafe.till(0)} --dry-run")["saved"] is None
    assert cafe.json(1, "log") == before


def test_a_recipe_applies_to_the_past_too(cafe):
    cafe(-3, "count 'Whole milk=27' 'House red=10'")
    cafe(0, LATTE)
    cafe(0, "recipes set 'Glass of red' 'House red=0.2'")
    cafe(0, "recipes ignore 'gift card'")
    assert cafe.stock(0).items() >= {"Whole milk": 15, "House red": 7}.items()
    assert cafe.item("dairy", "Whole milk").annual_demand == pytest.approx(4 * 365, rel=0.01)
    listed = cafe.json(0, "recipes list")
    assert listed["unmatched"] == []
    latte = listed["recipes"][0]
    assert [latte[key] for key in ("cost", "price", "margin")] == pytest.approx([0.66, 4, 3.34])
    cafe(0, "recipes remove Latte")
    assert [each["label"] for each in cafe.json(0, "recipes list")["unmatched"]] == ["Latte"]


def test_the_log_of_a_product_says_what_each_sheet_sold_of_it(cafe):
    cafe(0, LATTE)
    cafe(1, f"learn {cafe.till(0)}")
    texts = [entry["text"] for entry in cafe.json(1, "log --item 'whole milk'")["entries"]]
    said = [text.rpartition("till.csv: ")[2] for text in texts]
    assert said == ["Latte 1,200", "Set the recipe of Latte", "Latte 20"]
    assert len(cafe.json(1, "log --item Sourdough")["entries"]) == 2


def test_modifiers_that_would_change_a_recipe_are_named(cafe):
    cafe(0, LATTE)
    write([["Date", "Item", "Qty", "Modifiers Applied"], [day(0), "Latte", 1, "Oat milk"]])
    assert '"Modifiers Applied" is not used' in cafe(1, "learn sales.csv")


def test_a_wasted_dish_takes_its_ingredients(cafe):
    cafe(0, LATTE)
    cafe(0, "count 'Whole milk=10' 'Coffee beans=1'")
    cafe(0, "waste Latte=5")
    assert cafe.stock(0).items() >= {"Whole milk": 9, "Coffee beans": 0.91}.items()


def test_a_dish_may_use_a_batch_of_another(cafe):
    cafe(0, "recipes set Brew 'Coffee beans=100 g at 80%' --yield '2 l'")
    cafe(0, "recipes set Latte 'Brew=100 ml' 'Whole milk=1/4'")
    assert cafe.uses("Latte") == {"Coffee beans": 0.00625, "Whole milk": 0.25}
    assert '"Latte" uses "Brew"' in cafe(0, "recipes remove Brew", code=2)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("Brew Latte=1", 'circle: "Brew" uses "Latte" uses "Brew"'),
        ("Toast 'Whole milk=20 g'", 'recipe "Toast": "Whole milk"'),
        ("Toast 'Sour dow bread=1'", '"Sour dow bread" is no supplier'),
        ("Toast Sourdough=1 --yield none", 'the yield "none"'),
        ("Toast 'Sourdough=1 at 120%'", "usable share"),
        ("Toast Sourdough=-1", '"Sourdough"'),
        ("Toast Sourdough", "its amount"),
    ],
)
def test_a_wrong_recipe_is_refused_by_name(cafe, command, cause):
    cafe(0, "recipes set Brew 'Coffee beans=10 g'")
    cafe(0, "recipes set Latte Brew=2")
    before = cafe.json(0, "recipes list")
    assert cause in cafe(0, f"recipes set {command}", code=2)
    assert cafe.json(0, "recipes list") == before


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Recipe", "Yield", "Ingredient", "Quantity", "Unit"],
            ["Lattes", 10, "Milk, whole", 2, "l"],
            ["Lattes", 10, "Espresso", 10, ""],
            ["Espresso", 1, "Cofee Beans", 18, "g"],
        ],
        [
            ["Dish", "Ingredient", "Amount"],
            ["Latte", "whole milk", "200ml"],
            ["", "Coffee bean", "18g"],
        ],
        [["Drink", "Whole milk (ml)", "Coffee beans (g)", "Price"], ["LATTE", 200, 18, 4]],
    ],
)
def test_recipes_come_from_a_sheet_in_either_shape(cafe, rows):
    write(rows, "recipes.csv")
    cafe(0, "count 'Whole milk=10' 'Coffee beans=1'")
    cafe(0, "recipes import recipes.csv")
    cafe(1, f"learn {cafe.till(0)}")
    assert cafe.stock(1).items() >= {"Whole milk": 6, "Coffee beans": 0.64}.items()


def test_a_bad_row_leaves_its_dish_alone_and_an_unknown_ingredient_is_named(cafe):
    cafe(0, LATTE)
    rows = [["Latte", "Whole milk", ""], ["Toast", "Sourdough", 0.1], ["Toast", "Jam", "5 g"]]
    write([["Dish", "Ingredient", "Amount"], *rows], "recipes.csv")
    said = cafe(0, "recipes import recipes.csv", code=1)
    assert 'row 2: Latte is left as it was: "Whole milk" has no amount' in said
    assert '"Jam", in Toast, is no product or dish' in said
    assert cafe.uses("Latte") == {"Whole milk": 0.2, "Coffee beans": 0.018}
    assert cafe.uses("Toast") == {"Sourdough": 0.1}


def test_recipes_format_1_opens(cafe):
    (cafe.library.folder / "shop").mkdir()
    shutil.copy(DATA / "recipes-1.toml", cafe.library.folder / "shop" / "recipes.toml")
    assert cafe.uses("Latte") == {"Whole milk": 0.2, "Coffee beans": 0.018}
    assert [each["label"] for each in cafe.json(0, "recipes list")["unmatched"]] == ["Glass of red"]


def test_goods_that_no_till_sees_learn_their_use_from_counts(cafe):
    cafe(0, "count Napkins=50")
    assert cafe.stock(7)["Napkins"] == 43
    cafe(7, "count Napkins=29")
    assert cafe.stock(9)["Napkins"] == 23
    cafe(20, "count Napkins=0")  # it ran out, so 29 in 13 days is only a lower bound
    cafe(20, "count Napkins=30 --closing")
    assert cafe.stock(23)["Napkins"] == 24


def test_a_day_shut_is_entered_once_and_uses_nothing(cafe):
    cafe(0, "count Napkins=50 Sourdough=30")
    cafe(0, f"event {day(1)} --until {day(2)} --demand -100%")
    assert cafe.stock(4).items() >= {"Napkins": 48, "Sourdough": 24}.items()
    cafe(0, "undo")
    assert cafe.json(0, "event")["events"] == []


def test_an_event_on_a_dish_is_refused(cafe):
    cafe(0, LATTE)
    assert '"Latte" is a dish' in cafe(0, f"event {day(1)} --demand +50% --item latte", code=2)


def test_no_supplier_delivers_on_a_day_shut(cafe):
    def deliveries():
        plans = (cafe.json(0, f"order {name}")["orders"] for name in ("dairy", "cellar"))
        due = cafe.json(0, "due --days 7")["orders"]
        return {order["delivery"] for orders in (*plans, due) for order in orders}

    assert str(day(1)) in deliveries()
    cafe(0, f"event {day(1)} --demand -100%")
    assert str(day(1)) not in deliveries()


def test_a_plan_values_an_ingredient_by_its_dishes_and_goes_by_counted_use(cafe):
    cafe(0, LATTE)
    cafe(-7, "count Napkins=50")
    cafe(0, "count Napkins=29")
    shop = cafe.library.shop().read(day(0))
    cellar, dairy = (plan_from(account).profile.items for account in shop.all_accounts())
    assert dairy[0].selling_price == pytest.approx(1.5 + 3.34 / 0.2)
    assert cellar[2].annual_demand == 3 * 365
    assert cafe.item("dairy", "Whole milk").selling_price is None
    why = "It is for Latte (100%). With the margin on those, one is worth $18.20."
    assert why in cafe(0, "order dairy --steps")


def test_an_order_says_that_a_label_belongs_to_nobody(cafe):
    warning = "No sales count toward Whole milk, and the till's Latte, Glass of red and Gift card"
    assert warning in cafe(0, "order dairy")
    cafe(0, LATTE)
    assert "No sales count" not in cafe(0, "order dairy")


async def test_the_app_loads_the_till_once_and_asks_about_each_label_once(cafe):
    cafe(0, "count 'Whole milk=10' 'House red=10' Sourdough=10")
    async with running(cafe.library, "dairy", today=day(1)) as app:
        await app.press("l", *cafe.till(0), "enter")
        assert "Sold, 4 Jan 2027: Sourdough 3." in app.words
        await app.press("r", "ctrl+r", *"Whole milk = 200 ml", "enter")
        await app.press("ctrl+r", *"house red = 0.2", "enter", "ctrl+g")
        assert "Every label of the till is accounted for." in app.words
    assert cafe.stock(1).items() >= {"Whole milk": 6, "House red": 9, "Sourdough": 7}.items()


def test_a_change_of_recipes_is_an_entry_that_can_be_undone(cafe):
    cafe(0, LATTE)
    cafe(0, "count 'Whole milk=10'")
    cafe(0, "recipes set Latte 'Whole milk=2 l'")
    cafe(0, "recipes ignore 'Gift card'")
    assert "changed since" in cafe(0, "undo 2", code=2)
    assert "Took back entry 4: Set the recipe of Latte." in cafe(0, "undo 4")
    assert cafe.uses("Latte") == {"Whole milk": 0.2, "Coffee beans": 0.018}
    assert cafe.item("dairy", "Whole milk").annual_demand == pytest.approx(4 * 365, rel=0.01)
    assert cafe.json(0, "recipes list")["ignored"] == ["Gift card"]
    cafe(0, "undo")
    assert cafe.json(0, "recipes list")["ignored"] == []
    cafe(0, "undo 6")
    assert cafe.uses("Latte") == {"Whole milk": 2}
    assert cafe.stock(0)["Whole milk"] == 10


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("set Mocha 'Whole milk=200'", '"200" would be 200 l'),
        ("set Kir 'House red=175'", '"175" would be 175 bottle'),
        ("set Mocha 'Coffee beans=3 pcs'", "would be 3 kg"),
        ("set Mocha 'Napkins=1 each'", "would be 1 pack"),
        ("set Mocha 'Latte=200 ml'", "needs that dish's yield"),
        ("set Brew 'Coffee beans=100 g' --yield 12", 'recipe "Latte": "Brew"'),
        ("ignore Brew", "has a recipe"),
        ("ignore Sourdough", "its sales lower the stock"),
    ],
)
def test_a_change_that_would_not_do_what_was_meant_is_refused(cafe, command, cause):
    cafe(0, "recipes set Brew 'Coffee beans=4' --yield '80 l'")
    cafe(0, "recipes set Latte 'Brew=100 ml'")
    assert cause in cafe(0, f"recipes {command}", code=2)
    assert len(cafe.json(0, "log")["entries"]) == 3


@pytest.mark.parametrize(
    "text",
    [
        "Drink;Whole milk (l);Coffee beans (g)\nLatte;0.125;18\n",
        "Drink;Whole milk (l);Coffee beans (g)\nLatte;0,125;18\n",
        "Drink,Whole milk (ml),Coffee beans (g)\nLatte,1.25E+02,1.8E+01\n",
        "menu_item_id,ingredient_id,qty,uom\nlatte,WHOLE_MILK,125,ml\nlatte,COFFEE_BEANS,18,g\n",
        "product,ingredient_id,ingredient,qty,unit,yield_pct\n"
        "Latte,7,Whole milk,100,ml,80\nLatte,8,Coffee beans,18,g,100\n",
        "recipe,ingredient,quantity,unit,sub_recipe,yield_portions\n"
        "Latte,Whole milk,1.25,l,no,10\nLatte,Coffee beans,180,g,no,10\n",
    ],
)
def test_a_sheet_of_recipes_is_read_as_it_was_meant(cafe, text):
    Path("recipes.csv").write_text(text)
    (latte,) = cafe.json(0, "recipes import recipes.csv")["recipes"]
    assert [each["units"] for each in latte["uses"]] == pytest.approx([0.125, 0.018])


def test_each_dish_that_cannot_stand_is_named_and_the_others_are_taken(cafe):
    header = ["Dish", "Whole milk (ml)", "Coffee beans", "Sourdough (count)", "Base"]
    rows = [["Base", "#REF!", "", 1, ""], ["Mocha", 100, 18, "", ""], ["Pie", 5, "", "", 1]]
    write([header, *rows, ["Toast", 10, "", 0.5, ""]], "recipes.csv")
    said = cafe(0, "recipes import recipes.csv", code=1)
    assert all(f"{dish} is left as it was" in said for dish in ("Base", "Mocha", "Pie"))
    assert [each["dish"] for each in cafe.json(0, "recipes list")["recipes"]] == ["Toast"]
    assert cafe.uses("Toast") == {"Whole milk": 0.01, "Sourdough": 0.5}


def test_a_waste_log_that_has_grown_takes_only_what_is_new(cafe):
    cafe(0, LATTE)
    cafe(0, "count 'Whole milk=10'")
    cafe(0, "waste Latte=2")
    rows = [["Date", "Item", "Wasted"], [day(0), "Latte", 2]]
    for more, left in ([], 9.2), ([], 9.2), ([[day(0), "Latte", 1], [day(0), "Whole milk", 1]], 8):
        write([*rows, *more], "waste.csv")
        cafe(0, "waste waste.csv")
        assert cafe.stock(0)["Whole milk"] == left


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def test_a_label_whose_product_has_left_the_lists_is_asked_about_while_it_sells(cafe):
    def unmatched(today):
        return {each["label"] for each in cafe.json(today, "recipes list")["unmatched"]}

    edit(cafe.library.folder / "dairy.toml", '"Sourdough"', '"Country loaf"')
    cafe(0, "count 'Country loaf=10'")
    assert "Sourdough" in unmatched(0)
    assert "Sourdough 3 $15.00" in cafe(1, f"learn {cafe.till(0)}")
    cafe(1, "recipes set Sourdough 'Country loaf=1'")
    assert cafe.stock(1)["Country loaf"] == 7
    cafe(1, "recipes remove Sourdough")
    write([["Date", "Item", "Qty"], *([day(n), "Latte", 20] for n in range(1, 9))], "till.csv")
    cafe(9, "learn till.csv")
    assert "Sourdough" not in unmatched(9)


def test_what_the_shelf_leaves_out_is_said(cafe):
    cafe(0, LATTE)
    edit(cafe.library.folder / "shop" / "recipes.toml", "Whole milk", "Blue top")
    for command, code in ("stock", 0), (f"learn {cafe.till(0)}", 0), ("profiles check", 1):
        assert '"Blue top", in Latte, is no product or dish' in cafe(1, command, code)
    edit(cafe.library.folder / "cellar.toml", "[defaults]", "[defaults")
    for command in "stock", f"learn {cafe.till(0)}":
        assert "cellar.toml cannot be read" in cafe(1, command)


def test_a_batch_is_wasted_in_the_unit_of_its_yield(cafe):
    cafe(0, "recipes set Brew 'Coffee beans=100 g' --yield '2 l'")
    cafe(0, "count 'Coffee beans=1'")
    cafe(0, "waste 'Brew=500 ml'")
    assert cafe.stock(0)["Coffee beans"] == 0.975


def test_a_dish_that_costs_more_than_it_sells_for_is_named(cafe):
    assert "check the amounts: Latte" in cafe(0, "recipes set Latte 'Coffee beans=0.5'")


@pytest.mark.parametrize("dated", ["dairy", "cellar"])
def test_a_shared_product_expires_whichever_supplier_says_how_long_it_keeps(cafe, dated):
    edit(cafe.library.folder / "cellar.toml", '"Napkins"', '"Cream"')
    edit(cafe.library.folder / "dairy.toml", '"Sourdough"', '"Cream"')
    edit(cafe.library.folder / f"{dated}.toml", '"Cream"', '"Cream"\nshelf_life_days = 5')
    cafe(0, "count Cream=90")
    assert cafe.stock(1)["Cream"] > 80
    assert cafe.stock(6)["Cream"] == 0


async def test_the_shelf_wastes_a_dish_and_stays_open_when_nothing_matches(cafe):
    cafe(0, "recipes set Latte 'Whole milk=200 ml'")
    cafe(0, "count 'Whole milk=27'")
    async with running(cafe.library, "dairy", today=day(0)) as app:
        await app.press("h", *"xyz", "ctrl+w")
        assert "Nothing matches" in app.words
        await app.press("ctrl+u", *"latte", "enter", *"10", "enter")
    assert cafe.json(0, "log")["entries"][-1]["text"].endswith(", as Latte")
    assert [
        each["on_hand"] for each in cafe.json(0, "stock")["stock"] if "milk" in each["item"]
    ] == [25]
