"""What urbs passes over is passed over, with a warning. The workbooks are model-written."""

import pytest
from pytest import approx
from urbs_books import commodity, gas_plant, objective, process, ratio, read, write

from spinelike._errors import InputError

PLAIN = 4380 * 30 * 20


@pytest.fixture
def book(tmp_path):
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize(
    ("sheet", "row", "words"),
    [
        ("Demand", {"Ash.Elec": 30}, "cell A5: this row has no t"),
        ("Demand", {"t": "Sum", "Ash.Elec": 30}, "'Sum' is not a whole number"),
        ("Demand", {"t": 0, "Ash.Elec": 99}, "0 is in row 2 already, so this row was not used"),
        ("Demand", {"t": 2, "Ash.Elec": 20}, "2 is in row 4 already, so this row was not used"),
        ("Process", process("Plant", remark="again"), "Ash, Plant is in row 2 already, so this row was not used"),
        ("Process", {"Site": "Source: our own estimate"}, "this row has no Process"),
        (
            "Process-Commodity",
            ratio("Plant", "Gas", "Both", 1),
            "'Both' is not a known Direction, so this row was not used",
        ),
        ("Commodity", commodity("Steam", "Intermediate"), "'Intermediate' is not a known Type"),
        ("Storage", {"Site": "Ash", "Storage": "Tank", "Commodity": "Elec", "init": None}, "this row has no values"),
    ],
)
def test_a_row_is_passed_over(book, sheet, row, words):
    sheets = gas_plant(10, 20)
    sheets.setdefault(sheet, []).append(row)
    total, said = read(write(book, sheets))
    assert total == approx(PLAIN)
    assert words in said


@pytest.mark.parametrize(
    ("title", "value", "words"),
    [
        ("Remarks", "a holiday", "'Remarks' is not a Site.Commodity of sheet Commodity, so its column was not used"),
        ("Ash.Elek", 7, "It has 7 MWh in the modelled steps. Did you mean 'Ash.Elec'?"),
        ("Ash.Elec", 7, "is there twice. As in urbs, only the first was used"),
    ],
)
def test_a_column_is_passed_over(book, title, value, words):
    def add(workbook):
        workbook["Demand"]["C1"], workbook["Demand"]["C3"] = title, value

    total, said = read(write(book, gas_plant(10, 20), add))
    assert total == approx(PLAIN)
    assert words in said


def test_a_row_with_numbers_and_half_a_name_is_refused(book):
    sheets = gas_plant(10, 20)
    sheets["Process"].append(process(None))
    with pytest.raises(InputError, match="cell B3: the name is missing"):
        read(write(book, sheets))


def test_no_emission_price_and_no_columns_for_limits(book):
    sheets = gas_plant(10, 20)
    sheets["Commodity"][2]["price"] = None
    for row in sheets["Commodity"]:
        del row["max"], row["maxperhour"]
    assert read(write(book, sheets), version="master") == (approx(PLAIN), "")


def test_a_commodity_that_only_another_site_lists_is_free_but_its_co2_counts(book):
    sheets = gas_plant(10, 20)
    sheets["Site"].append({"Name": "Oak"})
    sheets["Commodity"][1:] = [commodity("Gas", "Stock", 10, "Oak"), commodity("CO2", "Env", 50, "Oak")]
    sheets["Global"][0]["value"] = 4380 * 10
    sheets["Process"].append(process("Import", var_cost=100))
    sheets["Process-Commodity"].append(ratio("Import", "Elec", "Out", 1))
    total, said = read(write(book, sheets))
    assert total == approx(4380 * 10 * 100)
    assert "no 'Gas' at 'Ash'. As in urbs up to 0.7.2, it can be taken or dumped freely there" in said


def test_a_negative_ratio_stops_its_process(book):
    sheets = gas_plant(10, 20)
    sheets["Process"].append(process("Capture"))
    sheets["Process-Commodity"] += [ratio("Capture", "Elec", "Out", 1), ratio("Capture", "CO2", "Out", -1)]
    total, said = read(write(book, sheets))
    assert (total, "keeps the process from running" in said) == (approx(PLAIN), True)


def with_texts(book, fix_cost, other):
    return write(book, gas_plant(10, 20) | {"Process": [process("Plant", fix_cost=fix_cost, wacc=other)]})


@pytest.mark.parametrize(
    ("text", "other", "decimal", "number"),
    [
        ("520.000", "0,06", None, 520000),
        ("520.000", "1.100.000", None, 520000),
        ("520.000", "0.06", None, 520),
        ("520,000", "0.06", None, 520000),
        ("520.000", 0.06, ".", 520),
    ],
)
def test_numbers_as_text_follow_the_flag_or_the_other_texts(book, text, other, decimal, number):
    assert read(with_texts(book, text, other), decimal, version="master") == (approx(PLAIN + 100 * number), "")


def test_the_decimal_flag_of_the_command(book):
    assert objective(with_texts(book, "520.000", 0.06), "--decimal", ",") == approx(PLAIN + 100 * 520000)


def test_a_text_that_nothing_settles(book):
    total, said = read(with_texts(book, "520.000", 0.06))
    assert (total, "was read as 520, as in urbs, and not as 520000" in said) == (approx(PLAIN + 52000), True)
    with pytest.raises(InputError, match=r"is ambiguous.*Give --decimal"):
        read(with_texts(book, "520,000", 0.06))
    with pytest.raises(InputError, match="is not a number with the decimal mark ','"):
        read(with_texts(book, "0.5", 0.06), ",")
