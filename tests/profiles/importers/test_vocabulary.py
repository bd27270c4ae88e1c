"""Headers in other languages, known exports, and telling the kinds of sheet apart."""
# ruff: noqa: E501

import pytest

from profiles.importers.kinds import sheet_kind
from profiles.importers.price_list.schema import PRICE_LIST
from profiles.importers.sales.schema import SALES
from profiles.importers.stock import STOCK
from profiles.tables.words import FOLDER, english_words, vocabulary, words_of

# A code, a name, a cost, a pack, a tax; a count, an expiry; a date and the units sold.
HEADERS = {
    "de": "Art.-Nr.;Artikelbezeichnung;EK netto;VPE;MwSt.-Satz;Lagerbestand;MHD;Belegdatum;Verkaufte Menge",
    "fr": "Référence;Désignation;Prix d'achat HT;Colisage;Taux de TVA;Quantité en stock;DLC;Date de vente;Qté vendue",
    "es": "Código;Nombre del producto;Precio de compra;Unidades por caja;% IVA;Existencias;Fecha de caducidad;Fecha;Unidades vendidas",
    "pt": "Cód. produto;Descricao do produto;Preço de custo;Qtd por caixa;IVA;Quantidade em estoque;Validade;Data da venda;Qtde vendida",
    "it": "Codice articolo;Descrizione;Prezzo d'acquisto;Pezzi per cartone;Aliquota IVA;Giacenza;Data di scadenza;Data;Quantità venduta",
    "nl": "Artikelnummer;Productnaam;Inkoopprijs;Colligrootte;BTW-tarief;Huidige voorraad;THT;Verkoopdatum;Aantal verkocht",
    "ko": "상품코드;상품명;매입단가;입수;부가세율;재고수량;유통기한;판매일자;판매수량",
}  # fmt: skip
FIELDS = [(PRICE_LIST, key) for key in ("code", "name", "unit_cost", "pack_size", "tax_rate")]
FIELDS += [(STOCK, "on_hand"), (STOCK, "expires"), (SALES, "date"), (SALES, "quantity")]


@pytest.mark.parametrize("language", HEADERS)
def test_each_language_names_the_fields_of_all_three_kinds(language):
    pairs = zip(FIELDS, HEADERS[language].split(";"), strict=True)
    matches = [schema.match(header) for (schema, _), header in pairs]
    assert [match and match.key for match in matches] == [key for _, key in FIELDS]


@pytest.mark.parametrize(
    "header",
    [
        "Verkaufspreis",
        "Prix de vente",
        "PVP",
        "PrecoVenda",
        "판매가",
    ],
)
def test_a_selling_price_is_never_the_cost(header):
    match = PRICE_LIST.match(header)
    assert match is None or match.key == "selling_price"


@pytest.mark.parametrize(
    "header", ["Tags", "Lager", "Reference", "Product A", "End", "Dozen", "Actual"]
)
def test_english_that_looks_foreign_is_left_alone(header):
    assert words_of(header) == english_words(header)


def test_every_known_export_names_fields_of_its_schema():
    schemas = {schema.name: schema for schema in (PRICE_LIST, SALES, STOCK)}
    for path in (FOLDER / "exports").glob("*.toml"):
        for export in vocabulary(f"exports/{path.stem}")["export"]:
            assert export.get("columns", {}).keys() <= schemas[export["schema"]].fields.keys()


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Code,Description,Case size,Case price\nB1,Bun,12,13.20", "price list"),
        ("Date,Item,Price\n2027-01-04,Bun,1\n2027-01-04,Rye,2", "price list"),
        ("Date,Item,Qty,Price\n2027-01-04,Bun,3,1\n2027-01-05,Bun,2,1", "sales"),
        ("Date,Bun,Rye\n2027-01-04,3,1\n2027-01-05,2,1", "sales"),
        ("Item,2027-01-04,2027-01-05\nBun,3,1", "sales"),
        ("Artikel;Bestand\nBun;3", "stock"),
        ("Item,Quantity\nBun,3", "stock"),
        ("Date,Item,On hand\n2027-01-04,Bun,3\n2027-01-05,Bun,2", "stock"),
        ("Item,Cost,On hand\nBun,1,3", None),
        ("Some,Thing\nelse,3", None),
    ],
)
def test_a_sheets_kind(tmp_path, text, kind):
    (tmp_path / "sheet.csv").write_text(text)
    found = sheet_kind(tmp_path / "sheet.csv")
    assert (found and found.name.replace("_", " ")) == kind
