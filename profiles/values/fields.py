"""The one table of fields, which drives forms, files, `--set` and spreadsheet columns."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

from profiles.errors import InputError, nearest, quoted
from profiles.values import breaks, dates, item_values, prices, units
from profiles.values.field import AnyField, Field, WordField

LONGEST_NAME = 200
_Field = TypeVar("_Field", Field, WordField)


def _table(*fields: _Field) -> Mapping[str, _Field]:
    return {field.key: field for field in fields}


# fmt: off
ITEM_FIELDS = _table(
    Field("annual_demand", "Demand", "D", "units a year",
          "How much you sell or use.", "2500, 48/week or 30 cases a month", units.demand,
          ("yearly demand", "annual usage", "annual sales", "usage"), required=True),
    Field("order_cost", "Cost per order", "S", "money an order",
          "Delivery, paperwork and receiving, whatever the size.", "100 or $45.50", units.money,
          ("ordering cost", "setup cost", "fixed cost", "cost/order", "price per order"),
          required=True),
    Field("unit_cost", "Unit cost", "C", "money a unit",
          "The list price of one unit, before discounts.", "5, $4.35 or 24/case", units.price,
          ("unit price", "price", "cost", "list price", "purchase price", "cost per unit",
           "price per unit"), required=True),
    Field("holding_cost", "Holding cost", "H", "money a unit a year",
          "Space, cooling and insurance, but not interest.", "1, or 20% of unit cost",
          units.holding, ("holding", "carrying cost", "storage cost"), required=True),
    Field("capital_rate", "Cost of capital", "R", "% a year",
          "What money tied up in stock costs, once you have paid.", "10%", units.rate,
          ("capital cost", "interest rate", "borrowing rate", "interest paid"), required=True),
    Field("earned_rate", "Interest earned", "I", "% a year",
          "What takings earn until the invoice is due.", "4% or 0", units.rate,
          ("earned interest", "deposit rate", "interest earned rate"), required=True),
    Field("decay_rate", "Spoilage", "λ", "rate a year",
          "How fast stock goes bad.", "3% a week, 4% of each weekly order, half-life 30 days or 0",
          units.decay,
          ("decay", "spoilage rate", "deterioration", "deterioration rate", "lambda"),
          required=True),
    Field("pack_size", "Pack size", "", "units a pack",
          "Orders are whole packs or cases; blank is single units.", "24", units.pack,
          ("pack", "case size", "case pack", "case qty", "pack qty", "units per case",
           "order multiple")),
    Field("min_order", "Minimum order", "", "units",
          "The fewest units that the supplier will send.", "120 or 5 cases", units.quantity,
          ("moq", "min qty", "min order qty", "min ord qty", "minimum order quantity")),
    Field("max_order", "Maximum order", "", "units",
          "The most units that you can store.", "800", units.quantity,
          ("max qty", "max order qty", "maximum order quantity", "storage limit")),
    Field("shelf_life_days", "Shelf life", "", "days",
          "An order must sell out within this time; blank is not known.",
          "21, 6 weeks or keeps", item_values.shelf_life),
    Field("lead_time_days", "Lead time", "", "days",
          "From ordering to delivery; it sets the reorder point.",
          "3, 2 weeks or 2 working days", item_values.lead_time),
    Field("safety_days", "Safety stock", "", "days",
          "The stock to have left when a delivery comes.", "2 days or 40 units", units.cover),
)

# No answer for one item depends on these.
SALE_FIELDS = _table(
    Field("selling_price", "Selling price", "", "money a unit",
          "Without tax. With sales records, it decides how much to risk.",
          "4.50, 60% markup or 35% margin", item_values.selling_price),
    Field("salvage_value", "Salvage value", "", "money a unit",
          "What an expired unit brings; below 0 if throwing it away costs.", "0.50 or -0.10",
          units.price),
    Field("tax_rate", "Tax rate", "", "% on the bill",
          "Added to the bill. It comes back, so it is no cost.", "7%", units.discount),
    Field("deposit", "Deposit", "", "money a unit",
          "For bottles or crates. It comes back, so it is no cost.", "0.15 or 3.10/case",
          units.price),
)

TIER_FIELDS = _table(
    Field("min_amount", "Orders from", "v", "money at list price",
          "The order value that earns this tier; the first is 0.", "0 or $2,000", units.money,
          required=True),
    Field("credit_days", "Terms", "tc", "days",
          "The time to pay, as the supplier writes it.",
          "net 30, 2/10 net 30, COD, 30 days end of month or 30/60/90",
          units.days, required=True),
    Field("price_discount", "Price discount", "", "% off",
          "Off every unit of an order in this tier; may be blank.", "3%", units.discount),
    Field("early_discount", "Early-payment discount", "", "% off",
          "The 2 of 2/10 net 30.", "2%", units.discount),
    Field("early_days", "Early-payment days", "", "days",
          "The 10 of 2/10 net 30.", "10", units.days),
    Field("freight", "Freight", "", "money an order",
          "What the supplier adds for delivery in this tier; blank is free.", "$25", units.freight),
)

SUPPLIER_FIELDS = _table(
    Field("delivery_cost", "Delivery cost", "A", "money an order",
          "Your paperwork and receiving, however many items come.", "40", units.money),
    Field("min_order_value", "Minimum value", "", "money at list price",
          "The smallest order that the supplier will send.", "$300", units.money),
    Field("credit_limit", "Credit limit", "", "money owed at most",
          "On unpaid bills and open orders together.", "$5,000", units.money),
)

ITEM_WORDS = _table(
    WordField("name", "Item name",
              "Give an item the same name under each supplier, and 7 Compare will match them.",
              LONGEST_NAME, required=True),
    WordField("code", "Code", "The supplier's code or yours. Sheets match on it before the name.",
              LONGEST_NAME),
    WordField("unit", "Unit",
              "What you count and price it in. For example: pot, kg or 2.5 kg block", 40),
    WordField("price_breaks", "Price breaks",
              f"A lower price on all units of a larger line. For example: {breaks.EXAMPLE}",
              reader=breaks.read_breaks, writer=breaks.write_breaks),
    WordField("prices", "Prices by date",
              "By the day of ordering. For example: 2.35 from 1 Mar; 1.99 from 11 Jan to 24 Jan",
              reader=prices.read_prices, writer=prices.write_prices),
    WordField("stocked_as", "Stocked as",
              "The product on your shelf that this item fills; blank is the one of its own name.",
              LONGEST_NAME),
    WordField("active", "Active",
              "Type no for an item that is never ordered here: discontinued, or bought elsewhere.",
              reader=item_values.yes_or_no, writer=lambda active: "yes" if active else "no"),
)

SUPPLIER_WORDS = _table(
    WordField("name", "Supplier", "The supplier's name, as the library lists it.",
              LONGEST_NAME, required=True),
    WordField("currency", "Currency", "A label such as $, EUR or KRW. Nothing is converted.", 8,
              verbatim=True),
    WordField("notes", "Notes", "Anything worth remembering: a contact, a contract, a date.",
              verbatim=True),
    WordField("delivery_days", "Delivery days",
              "Blank is any day. For example: Mon, Thu or Mon-Fri",
              reader=dates.read_weekdays, writer=dates.write_weekdays),
    WordField("order_days", "Order days",
              "When the supplier takes orders; blank is any day. For example: Mon-Fri",
              reader=dates.read_weekdays, writer=dates.write_weekdays),
    WordField("closed_dates", "Closed dates",
              "No orders or deliveries. For example: 2027-03-29, 24 Dec 2027 to 2 Jan 2028",
              reader=dates.read_dates, writer=dates.write_dates),
)
# fmt: on

FIELDS = {**ITEM_FIELDS, **SALE_FIELDS, **TIER_FIELDS, **SUPPLIER_FIELDS}  # every number
ALL_OF_ITEM: Mapping[str, AnyField] = {**ITEM_WORDS, **ITEM_FIELDS, **SALE_FIELDS}
ALL_OF_SUPPLIER: Mapping[str, AnyField] = {**SUPPLIER_WORDS, **SUPPLIER_FIELDS}
_ONE_ITEMS_OWN = ("name", "code", "price_breaks", "prices", "stocked_as")
DEFAULTS = {key: field for key, field in ALL_OF_ITEM.items() if key not in _ONE_ITEMS_OWN}
REQUIRED = [key for key, field in ITEM_FIELDS.items() if field.required]  # to plan an item


def known_key(written: str, known: Iterable[str]) -> str:
    """A key in any letter case; an unknown one is an error that names the nearest."""
    key = written.strip().casefold().replace("-", "_").replace(" ", "_")
    if key not in known:
        raise InputError(f"unknown key {quoted(written)}: did you mean {nearest(key, known)}?")
    return key
