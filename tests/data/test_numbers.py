import pytest

from dashboard.data.reading import AmbiguityError


def table(*cells):
    return "Year\tv\n" + "".join(f"{year}\t{cell}\n" for year, cell in enumerate(cells, 2001))


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1\u202f234,5 €", 1234.5),
        ("1'234.5", 1234.5),
        ("12,34,567", 1234567),
        ("0,123", 0.123),
        ("$1,234", 1234),
        ("(123)", -123),
        ("($1.50)", -1.5),
        ("−4.5", -4.5),
        ("45-", -45),
        ("45,-", 45),
        ("[r] 7", 7),
        ("7 bdep", 7),
        ("7 b|@N", 7),
        ("7 °C", 7),
        ("$1.5 million", 1_500_000),
        ("4.5%", 4.5),
        ("1.81 bp", 1.81),
        ("7 [p]", 7),
        ("7*", 7),
        ("1.5E+03", 1500),
        ("2.5K", 2500),
        ("１２", 12),
        ('="007"', 7),
    ],
)
def test_numbers(found, cell, value):
    assert found(table(1, cell, 3))["v"][1] == [1, value, 3]


@pytest.mark.parametrize("mark", ["", ".", "..", "...", ":", ": p", "-", "–", "NA", "n/a", "#N/A", "#DIV/0!", "[x]"])
def test_marks_for_missing(found, mark):
    assert found(table(1, mark, 3))["v"][1] == [1, None, 3]


def test_a_cell_that_is_no_number_is_a_gap_and_is_named(read_text):
    assert read_text(table(1, "about 2", 3)).notes == (
        "“about 2” in row 3, column B is not a number and was left as a gap.",
    )


def test_a_letter_is_a_flag_where_the_number_fits_in_without_it(found):
    plain = [980, 990, 970, 985, 975, 995]
    assert found(table(*plain, "985M"))["v"][1][-1] == 985
    assert found(table(*plain, "1.2K"))["v"][1][-1] == 1200


def test_brackets_read_as_a_minus_are_mentioned(read_text):
    assert "“(2)” in row 3" in read_text(table(1, "(2)", 3)).notes[0]


def test_a_row_of_nines_far_above_the_rest_is_missing(found):
    assert found(table(1, 2, 999.9, 3, 4, 5, 6))["v"][1] == [1, 2, None, 3, 4, 5, 6]
    assert found(table(1, 2, 9999, 3, 4, 5, 6))["v"][1][2] == 9999


def test_a_series_that_is_mostly_one_remark_is_kept(found):
    assert found(table(*["Not yet collected"] * 7, *range(6)))["v"] == ("2008", list(range(6)))


def test_other_numbers_settle_the_decimal_mark(found):
    assert found(table("1.234", "2,5"))["v"][1] == [1234, 2.5]
    assert found(table("1.234", "2.5"))["v"][1] == [1.234, 2.5]
    assert found(table("987", "1.012"))["v"][1] == [987, 1012]
    assert found(table("2", "1.125", "3.5"))["v"][1] == [2, 1.125, 3.5]


def test_a_decimal_that_may_mean_thousands_is_pointed_out(read_text):
    assert "“5.000” in row 3" in read_text(table(4870.5, "5.000", 5110.25)).notes[0]
    assert not read_text(table(4.5, "5.000", 5.25)).notes


def test_a_decimal_mark_that_nothing_settles_is_asked(found):
    with pytest.raises(AmbiguityError, match=r"1\.234.*row 2.*--decimal") as raised:
        found(table("1.234", "2.345"))
    assert set(raised.value.choices) == {"point", "comma"}
    assert found(table("1.234", "2.345"), decimal="comma")["v"][1] == [1234, 2345]
