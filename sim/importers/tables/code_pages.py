"""Guessing the code page of text that is not Unicode."""

import re
from itertools import islice

CODE_PAGES = (
    *(f"cp{number}" for number in (*range(1250, 1258), 874, 932, 949, 850, 866)),
    *("gb18030", "big5", "euc_jp", "koi8_r", "mac_roman", "iso8859_2"),
)
# The first bytes of each page's everyday letters. Korean comes first, as its bytes are Chinese too.
_EVERYDAY = {
    "cp949": (*range(0xA1, 0xA4), *range(0xB0, 0xC9)),
    "gb18030": (*range(0xA1, 0xA4), *range(0xB0, 0xD8)),
    "big5": range(0xA1, 0xC7),
    "cp932": range(0x81, 0x99),
    "euc_jp": (*range(0xA1, 0xA6), *range(0xB0, 0xD0)),
}
_TELLING_WORDS = re.compile("日期|日付|病例|确诊|確診|感染|陽性|累计|累計|新增|확진|날짜|일자|누적")


def code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes  # imported late: seldom needed

    found = islice(re.finditer(rb"[\x80-\xff][^\r\n]{0,300}", data), 500)
    telling = b"\n".join(data[max(each.start() - 8, 0) : each.end()] for each in found)
    scores = {page: _score(telling, page) for page in _EVERYDAY}
    if re.search(rb"[\x80-\xff]{3}", telling) and max(scores.values()) >= 0.9:
        return max(scores, key=lambda page: scores[page])
    # A few accents are too little for statistics, and Western is by far the likeliest.
    western = telling.decode("cp1252", "replace")
    if re.search("[a-z]ì[a-z]", western):  # Italian has it only at a word's end; this is Czech's ě
        return "cp1250"
    if not re.search(r"[À-ÿ]{3}|\w[^\x00-\x7fÀ-ÿœ\xa0’–—°]\w|[\ufffd¡-¿]{2}|\ufffd", western):
        return "cp1252"
    best = from_bytes(telling, cp_isolation=list(CODE_PAGES)).best()
    return best.encoding if best else "latin-1"


def _score(data: bytes, page: str) -> float:
    """The share of everyday letters in an East Asian page, and more if they make known words."""
    text = data.decode(page, "replace")
    letters = [each.encode(page, "replace") for each in text if not each.isascii()]
    lowest_second = 0x40 if page in ("big5", "cp932") else 0xA1
    usual = sum(
        len(each) == 2 and each[0] in _EVERYDAY[page] and each[1] >= lowest_second
        for each in letters
    )
    return usual / max(len(letters), 2) + 0.5 * bool(_TELLING_WORDS.search(text))
