import pytest

from profiles.supplier.shelf_lives import _kinds, kind_of
from profiles.values.fields import ITEM_FIELDS


@pytest.mark.parametrize(
    ("name", "suggested"),
    [
        ("CROISSANTS", "2"),
        ("Butter croissant 60g x 48", "2"),
        ("Butter, 250 g", "45"),
        ("Peanut butter", "455"),
        ("Chocolate milk 0,5 L", "7"),
        ("Milk chocolate", "318"),
        ("Milk UHT 1L", "150"),
        ("Strawberries 400g", "3"),
        ("Raspberries (punnet)", "3"),
        ("Watermelon", "4"),
        ("Parsley, bunch", "3"),
        ("Sesame bagels", "2"),
        ("Blueberries IQF 1kg", "135"),
        ("Honey, 340 g jar", "730"),
        ("Cola 330ml can", "225"),
        ("Fresh tomatoes 400g", "7"),
        ("Strawberries, frozen", "135"),
        ("Tomatoes 6 kg box", "7"),
        ("Rye loaves", "4"),
        ("Crème fraîche", "14"),
        ("Cookies", "75"),
        ("Quiches", "4"),
        ("Paper cups, sleeve of 50", "keeps"),
        ("Tomato sauce", None),
        ("Banana chips", None),
        ("Chopped tomatoes, 400 g tin", None),
        ("Chopped tomatoes 400g", None),
        ("Plum tomatoes 6 x 2.5kg", None),
        ("Peaches in light syrup", None),
        ("Mackerel fillets in olive oil", None),
        ("Red peppers, jar", None),
        ("Pickled onions", None),
        ("Part-baked baguettes", None),
        ("Sweetcorn 340g", None),
        ("Insulin pens", None),
        ("", None),
    ],
)
def test_a_name_suggests_a_shelf_life_only_where_it_is_plain(name, suggested):
    kind = kind_of(name)
    assert (kind and kind.shelf_life) == suggested


@pytest.mark.parametrize(
    ("name", "doubtful"),
    [
        ("Large free range eggs x 30", False),
        ("Semi-skimmed milk 2L", False),
        ("Almond croissant", False),
        ("Easter eggs", True),
        ("Yogurt strawberry 150g", True),
        ("Roasted red peppers", True),
        ("Iced tea", True),
        ("Orange juice 1L", True),
    ],
)
def test_a_name_that_may_be_of_other_goods_is_doubtful(name, doubtful):
    assert kind_of(name).doubtful == doubtful


def test_every_kind_is_found_by_its_words_and_can_be_typed():
    for phrase, kind in _kinds().items():
        assert kind_of(phrase) == kind
        assert ITEM_FIELDS["shelf_life_days"].read(kind.shelf_life)
