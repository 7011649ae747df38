"""Which of the older code pages a text is in, judged by the few words that are not plain ASCII."""

import re
import unicodedata
from itertools import pairwise

CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac_roman": "Western European, Mac",
    "cp850": "Western European, DOS",
}
_OTHER_ALPHABETS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874"]
_SYLLABLES_THAT_PROVE_KOREAN = 10
_SIGNS = "€£¥°²³µ×·§©®™±½¼¾–—‘’“”„«»…•¿¡ºª´\xa0"
_LATIN_ALPHABETS = {
    "cp1252": ("äöüßé", "àâæçéèêëîïôœùûü", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé", "áðéíóúýþæö"),
    "cp1250": ("ąćęłńóśźż", "áäčďéěíĺľňóôřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıİöşüâî",),
}
_LATIN_ALPHABETS |= dict.fromkeys(("mac_roman", "cp850"), _LATIN_ALPHABETS["cp1252"])


def likely_pages(words: list[bytes]) -> list[str]:
    """One code page, or those between which the text gives no way to choose."""
    if latin := _latin_page(words):
        return [latin]
    sample = b" ".join(words)
    if sum(byte > 127 for byte in sample) < len(sample) / 3:
        return ["cp1252"]  # mostly plain letters: Latin text that mixes languages
    cased = [word.decode("cp1251", errors="replace") for word in words]
    if all(word.isalpha() and (word.islower() or word.istitle() or word.isupper()) for word in cased):
        is_russian = all(re.search("[аеёиоуыэюяії]", word.lower()) for word in cased if len(word) > 3)
        return ["cp1251"] if is_russian else _by_statistics(sample, _OTHER_ALPHABETS)
    if decodes(sample, "gb2312"):
        return _chinese_or_korean(sample)
    return _by_statistics(sample, [page for page in CODE_PAGES if page != "cp949" or decodes(sample, "euc_kr")])


def _chinese_or_korean(sample: bytes) -> list[str]:
    """Every Korean syllable is also a Chinese character, but a third of the common characters are no syllable."""
    korean = {letter for letter in sample.decode("euc_kr", errors="replace") if not letter.isascii()}
    syllables = {letter for letter in korean if "가" <= letter <= "힣"}
    if any(letter.isalpha() or letter == "\ufffd" for letter in korean - syllables):
        return ["gb18030"]
    return ["cp949"] if len(syllables) >= _SYLLABLES_THAT_PROVE_KOREAN else ["gb18030", "cp949"]


def _by_statistics(sample: bytes, pages: list[str]) -> list[str]:
    from charset_normalizer import from_bytes  # most files are UTF-8, and never come here

    match = from_bytes(sample, cp_isolation=pages).best()
    return [match.encoding if match and match.encoding in pages else "cp1252"]


def decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _latin_page(words: list[bytes]) -> str | None:
    """The code page in which the words are best spelled with one language's letters.

    Statistical detectors need more text than the few accented words of a task list.
    """
    best, best_share = None, 0.7
    for encoding, alphabets in _LATIN_ALPHABETS.items():
        texts = [word.decode(encoding, errors="replace") for word in words]
        for alphabet in alphabets:
            share = sum(_is_spelled_in(text, alphabet) for text in texts) / len(texts)
            if share > best_share + (0 if encoding == "cp1252" else 0.1):
                best, best_share = encoding, share
    return best


def _is_spelled_in(word: str, alphabet: str) -> bool:
    letters = [letter for letter in word if not letter.isascii() and letter not in _SIGNS]
    if len(letters) > 2 and len(letters) > 0.6 * len(word):
        return False
    if re.search(r"[^\W\d_][£¥²³±½¼¾ºª§©•…][^\W\d_]", word) or any(
        before.islower() and unicodedata.category(letter) == "Lu" and not letter.isascii()
        for before, letter in pairwise(word)
    ):
        return False
    return all(letter in alphabet or letter.lower() in alphabet for letter in letters)
