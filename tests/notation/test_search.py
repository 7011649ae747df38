import pytest

from mrcpsp.notation.search import finder

ROWS = ["P13 Trim piles, Pier 1", "P31 Dig, Pier 3", "1.3 Dig, Pier 13", "A1010 50t crane", "A10100 Strip"]


@pytest.mark.parametrize(
    ("search", "found"),
    [("pier 3", [1]), ("1.3", [2]), ("1010", [3]), ("50 CRA", [3]), ("p1", [0]), ("(", []), (" ", [0, 1, 2, 3, 4])],
)
def test_every_word_must_occur_and_a_number_must_stand_whole(search, found):
    assert list(filter(finder(search), ROWS)) == [ROWS[position] for position in found]
