"""The signs and codes that mark an amount of money."""

import re
import unicodedata

CODES = (
    *("USD", "EUR", "GBP", "JPY", "CNY", "RMB", "INR", "KRW", "CHF", "CAD", "AUD", "NZD", "SGD", "HKD", "TWD"),
    *("SEK", "NOK", "DKK", "PLN", "CZK", "HUF", "RON", "TRY", "ILS", "AED", "SAR", "ZAR", "BRL", "MXN", "THB"),
)
_SAME = {"US$": "$", "USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "円": "¥", "INR": "₹", "KRW": "₩", "RMB": "CNY"}
_SAME |= {"A$": "AUD", "AU$": "AUD", "C$": "CAD", "CA$": "CAD", "NZ$": "NZD", "S$": "SGD", "HK$": "HKD", "R$": "BRL"}
_SAME |= {"NT$": "TWD", "MX$": "MXN", "FR.": "CHF", "ZŁ": "PLN", "KČ": "CZK", "KR": "kr", "KR.": "kr", "元": "CNY"}
_SIGN = re.compile(
    rf"(US|AU?|CA?|NZ|HK|NT|MX|S|R)?\$|[€£¥₹₩₽₺₪₫฿₱₴₦円元]|(?<![a-z])({'|'.join(CODES)}|kr\.?|fr\.|zł|kč)(?![a-z])",
    re.IGNORECASE,
)


def split_currency(text: str) -> tuple[str, str]:
    """The currency that the text names, in one spelling ("" if none), and the text without it."""
    sign = _SIGN.search(text if text.isascii() else (text := unicodedata.normalize("NFKC", text)))
    if sign is None:
        return "", text
    written = sign[0].upper()
    return _SAME.get(written, written), text[: sign.start()] + text[sign.end() :]
