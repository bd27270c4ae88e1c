"""Each till's layout, with made-up rows: 5 Milk at 1.50, 2 large jams at 4, and a void."""

# ruff: noqa: E501

import pytest

from profiles.tables.columns import AmbiguousColumns
from profiles.tables.words import vocabulary
from tests.profiles.importers.sheets import on_hand, prices, sales_of, stock_of, totals

SALES = {
    "Square item details": """
        Date,Time,Category,Item,Qty,Price Point Name,SKU,Gross Sales,Discounts,Net Sales,Tax,Event Type,Location,Unit,Count
        2027-03-02,12:51:08,None,Milk,6.0,Regular,,$9.00,$0.00,$9.00,$0.39,Payment,Shop,ea,6
        2027-03-02,12:52:00,None,Milk,-1.0,Regular,,-$1.50,$0.00,-$1.50,$0.00,Refund,Shop,ea,-1
        2027-03-02,12:53:00,None,Jam,2.0,Large,,$10.00,-$2.00,$8.00,$0.39,Payment,Shop,ea,2
        2027-03-02,12:54:00,None,Jam (Voided),1.0,Large,,$0.00,$0.00,$0.00,$0.00,Payment,Shop,ea,1
    """,
    "Toast item selection details": """
        Location,Order Id,Order #,Sent Date,Order Date,Item Id,SKU,Menu Item,Gross Price,Discnt,Net Price,Qty,Tax,Void?,Deferred
        Bistro,1001,12,3/3/27 0:05 AM,3/2/27 11:58 PM,4001,,Milk,7.50,0.00,7.50,5,0.60,False,False
        Bistro,1002,13,3/2/27 7:10 PM,3/2/27 7:01 PM,4002,,Jam Large,10.00,2.00,8.00,2,0.64,False,False
        Bistro,1003,14,3/2/27 9:10 PM,3/2/27 9:01 PM,4001,,Milk,4.50,0.00,4.50,3,0.36,True,False
    """,
    "Shopify orders": """
        Name,Financial Status,Paid at,Fulfillment Status,Subtotal,Total,Created at,Lineitem quantity,Lineitem name,Lineitem price,Lineitem compare at price,Lineitem sku,Cancelled at,Refunded Amount,Vendor
        #1,pending,,unfulfilled,15.50,20.50,2027-03-02 21:06:21 +0400,5,Milk,1.50,2.00,M1,,0.00,Shop
        #1,,,,,,2027-03-02 21:06:21 +0400,2,Jam - Large,4.00,,,,,Shop
        #2,paid,2027-03-05 09:00:00 +0400,unfulfilled,7.00,12.00,2027-03-02 22:00:00 +0400,2,Milk,1.50,,M1,2027-03-06 10:00:00 +0400,0.00,Shop
        #2,,,,,,2027-03-02 22:00:00 +0400,1,Jam - Large,4.00,,,,,Shop
    """,
    "Shopify sales report": """
        Day,Product title,Product variant title,Product variant SKU,Net items sold,Gross sales,Returns,Net sales
        2027-03-02,Milk,Default Title,M1,5,9.00,-1.50,7.50
        2027-03-02,Jam,Large,,2,8.00,0,8.00
    """,
    "Shopify sales report, older": """
        day,product_title,variant_title,variant_sku,net_quantity,returns,net_sales
        2027-03-02,Milk,,M1,5,-1.50,7.50
        2027-03-02,Jam,Large,,2,0,8.00
    """,
    "Clover line items": """
        Line Item Date,Item SKU,Item Name,Per Unit Quantity,Item Unit,Item Revenue,Refunded,Exchanged,Order Payment State
        02-Mar-2027 10:01 AM EST,,Milk,4,ea,6.00,false,false,Paid
        02-Mar-2027 10:01 AM EST,,Milk,,,1.50,false,false,Paid
        02-Mar-2027 10:02 AM EST,,Jam Large,,,4.00,false,false,Paid
        02-Mar-2027 10:02 AM EST,,Jam Large,,,4.00,false,false,Paid
        02-Mar-2027 10:03 AM EST,,Milk,,,1.50,true,false,Paid
    """,
    "Loyverse receipts by item": """
        Date,Receipt number,Receipt type,Category,SKU,Item,Variant,Quantity,Gross sales,Net sales,Cost of goods,Taxes,Store,Status
        02.03.2027 07:05,1-1001,Sale,Dairy,10001,Milk,,6.000,9.00,9.00,6.00,0.36,Shop,Closed
        02.03.2027 07:06,1-1002,Refund,Dairy,10001,Milk,,-1.000,-1.50,-1.50,-1.00,0.00,Shop,Closed
        02.03.2027 07:07,1-1003,Refund,Dairy,10001,Milk,,-2.000,-3.00,-3.00,-2.00,0.00,Shop,Cancelled
        02.03.2027 07:20,1-1004,Sale,Jams,10002,Jam,Large,2.000,8.00,8.00,3.00,0.24,Shop,Closed
        02.03.2027 07:30,1-1005,Sale,Jams,10002,Jam,Large,4.000,16.00,16.00,6.00,0.24,Shop,Cancelled
    """,
    "WooCommerce orders": """
        Order Number,Order Status,Order Date,First Name (Billing),Order Refund Amount,Order Total Amount,SKU,Item #,Item Name,Quantity (- Refund),Item Cost
        71,Completed,2027-03-02 10:00,Ann,0,15.50,M1,1,Milk,5,1.5
        72,Processing,2027-03-02 11:00,Bo,0,8.00,,1,Jam - Large,2,4
        73,Failed,2027-03-02 12:00,Cy,0,8.00,,1,Jam - Large,2,4
        74,Pending payment,2027-03-02 13:00,Di,0,8.00,M1,1,Milk,2,1.5
    """,
    "Odoo orders": """
        Order Reference,Order Date,Customer,Status,Order Lines/Product,Order Lines/Quantity,Order Lines/Unit Price,Total
        S001,2027-03-02 10:00:00,Ann,Sales Order,[M1] Milk,5.0,1.5,15.5
        ,,,,[J2] Jam (Large),2.0,4.0,
        S002,2027-03-02 11:00:00,Bo,Quotation,[M1] Milk,9.0,1.5,49.5
        ,,,,[J2] Jam (Large),9.0,4.0,
    """,
    "Odoo point of sale analysis": """
        Order Date,Order,Product,Product Quantity,Average Price,Total Price,Status
        2027-03-02 10:00:00,Shop/0001,[M1] Milk,5,1.5,7.5,Paid
        2027-03-02 10:00:00,Shop/0001,Jam (Large),2,4,8,Posted
        2027-03-02 11:00:00,Shop/0002,[M1] Milk,3,1.5,4.5,Cancelled
    """,
    "Odoo sales analysis": """
        Order Date,Product Variant,Qty Ordered,Untaxed Total,Total,Status
        2027-03-02 10:00:00,[M1] Milk,5,7.5,8.03,Sales Order
        2027-03-02 10:00:00,Jam (Large),2,8,8.56,Sales Order
        2027-03-02 11:00:00,[M1] Milk,3,4.5,4.82,Quotation Sent
    """,
}  # fmt: skip
STOCK = {
    "Square item library": """
        Token,Item Name,Variation Name,SKU,Description,Price,Option Value 1,Current Quantity Box Hill,New Quantity Box Hill,Stock Alert Count Box Hill
        A1,Milk,Regular,M1,Fresh,1.50,,5,,12
        A2,Jam,Large,,Plum,4.00,Large,2,,12
        A3,Jam,Small,,Plum,2.00,Small,,,
    """,
    "Shopify inventory": """
        Handle,Title,Option1 Name,Option1 Value,Option2 Name,Option2 Value,SKU,Location,Incoming,Unavailable,Committed,Available,On hand
        milk,Milk,Title,Default Title,,,M1,Shop,0,1,3,4,8
        milk,Milk,Title,Default Title,,,M1,Van,0,0,0,1,1
        jam,Jam,Size,Large,,,,Shop,0,0,0,2,2
        jam,Jam,Size,Large,,,,Van,not stocked,not stocked,not stocked,not stocked,not stocked
    """,
    "Shopify products": """
        Handle,Title,Vendor,Option1 Name,Option1 Value,Variant SKU,Variant Grams,Variant Inventory Qty,Variant Price,Image Src
        milk,Milk,Shop,Title,Default Title,M1,1000,5,1.50,a.jpg
        jam,Jam,Shop,Size,Small,,200,,2.00,b.jpg
        jam,,,,Large,,400,2,4.00,c.jpg
        jam,,,,,,,,,d.jpg
    """,
    "Loyverse items": """
        Handle,SKU,Name,Option 1 name,Option 1 value,Option 2 name,Option 2 value,Cost,Quantity of included item,Track stock,Available for sale [Shop],Price [Shop],In stock [Shop],Low stock [Shop]
        milk,10001,Milk,,,,,1.00,,Y,Y,1.50,5.000,12.000
        jam,10002,Jam,Size,Small,,,1.00,,N,Y,variable,,
        jam,10003,,,Large,,,2.00,,Y,Y,4.00,2.000,
    """,
    "WooCommerce products": """
        ID,Type,SKU,Name,Published,In stock?,Stock,Low stock amount,Weight (kg),Regular price,Parent
        7,simple,M1,Milk,1,1,5,12,1,1.5,
        8,variable,,Jam,1,1,,,,,
        9,variation,,Jam - Large,1,1,2,,0.4,4,id:8
    """,
    "Odoo products": """
        Favorite,Internal Reference,Name,Variant Values,Sales Price,Cost,Quantity On Hand,Forecasted Quantity,Unit
        False,M1,Milk,,1.5,1,5,17,Units
        False,,Jam,Size: Large,4,2,2,2,Units
    """,
    "Odoo stock by location": """
        Location,Product,Lot/Serial Number,Inventoried Quantity,Reserved Quantity,Unit of Measure
        WH/Stock,[M1] Milk,0001,8,3,Units
        WH/Stock,Jam (Large),,2,0,Units
    """,
}  # fmt: skip


def test_every_known_export_is_tried():
    assert {each["name"] for each in vocabulary("exports/tills")["export"]} == {*SALES, *STOCK}


@pytest.mark.parametrize("name", SALES)
def test_sales(name):
    sales = sales_of(SALES[name])
    assert sales.sheet.export.name == name
    assert totals(sales) == {"Milk": 5, "Jam, Large": 2}
    assert prices(sales) == {"Milk": 1.5, "Jam, Large": 4}
    assert set(sales.by_label.sold.day) == {740042}  # 2 March
    assert (sales.faults, sales.unmatched) == ([], {})
    assert "unit_cost" not in sales.layout.columns


@pytest.mark.parametrize("name", STOCK)
def test_stock(name):
    sheet, taken = stock_of(STOCK[name])
    assert sheet.export.name == name
    assert (on_hand(taken), taken.bad_rows) == ({"Milk": 5, "Jam, Large": 2}, [])


def test_it_asks_which_of_several_shops_is_meant():
    text = "Handle,SKU,Name,In stock [Mill Lane],In stock [Box Hill]\nmilk,M1,Milk,5,7"
    with pytest.raises(AmbiguousColumns, match="Mill Lane"):
        stock_of(text)
    assert on_hand(stock_of(text, mappings={"on_hand": "In stock [Box Hill]"})[1]) == {"Milk": 7}


def test_an_export_s_usual_order_of_dates_gives_way_to_the_file_s():
    assert totals(sales_of("Order Date,Menu Item,Qty,Void?\n13/03/2027,Milk,5,no")) == {"Milk": 5}
