"""Which words beside a number are only its currency. Others, such as BOX, change its meaning."""

import re
import unicodedata

CURRENCY_CODES = (
    "AED|ARS|AUD|BDT|BGN|BHD|BOB|BRL|CAD|CHF|CLP|CNY|COP|CRC|CZK|DKK|DOP|DZD|EGP|ETB|EUR|GBP|GHS|"
    "GTQ|HKD|HUF|IDR|ILS|INR|IQD|IRR|ISK|JOD|JPY|KES|KHR|KRW|KWD|KZT|LAK|LBP|LKR|MAD|MMK|MNT|MXN|"
    "MYR|NGN|NOK|NPR|NZD|OMR|PEN|PHP|PKR|PLN|PYG|QAR|RMB|RON|RSD|RUB|SAR|SEK|SGD|THB|TND|TRY|TWD|"
    "TZS|UAH|UGX|USD|UYU|UZS|VND|XAF|XOF|ZAR|ZMW|Rp|Rs|kr|Fr|zł|Kč|Ft|RM|R|lei|TL|won|원|円|元"
)


def is_currency(word: str) -> bool:
    """Whether a word is a currency's sign or usual code, or nothing.

    >>> [is_currency(word) for word in ("US$", "eur", "Rs.", "¢", "VAT")]
    [True, True, True, False, False]
    """
    if not word or re.fullmatch(CURRENCY_CODES, word.rstrip("."), re.IGNORECASE):
        return True
    # Cents are not the unit that every other amount is in.
    is_sign = unicodedata.category(word[-1]) == "Sc" and word[-1] != "¢"
    return is_sign and re.fullmatch("[A-Z]{0,3}", word[:-1]) is not None


def signs_in(text: str) -> set[str]:
    """The currency signs that text has.

    >>> signs_in("Stock ($)"), signs_in("Stock (EUR)")
    ({'$'}, set())
    """
    return {char for char in text if unicodedata.category(char) == "Sc"}
