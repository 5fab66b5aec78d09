import pytest
from support import cli, column, execute, rows
from urbs_books import commodity, gas_plant, objective, process, ratio, solved, steps, write

# 30 MWh in two hours, at 20 for each.
PLAIN = 4380 * 30 * 20


@pytest.fixture
def book(tmp_path):
    return tmp_path / "book.xlsx"


def test_an_imported_model_can_be_edited(book):
    db = solved(write(book, gas_plant(10, 20)))
    assert rows(db, "SELECT cost_type, value FROM result_cost WHERE value <> 0") == [("Fuel", pytest.approx(PLAIN))]
    execute(db, "UPDATE unit_flow__unit_flow SET fix_ratio = 3 WHERE unit1 = 'Ash.Plant' AND node1 = 'Ash.Gas'")
    assert cli("solve", db).status == 0
    assert column(db, "SELECT objective FROM run") == pytest.approx([PLAIN, 1.5 * PLAIN])


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (("--first-step", 1, "--steps", 1), 8760 * 20 * 20),
        (("--first-step", 1), 4380 * 60 * 20),
        (("--steps", 2, "--dt", 2), PLAIN / 2),
        (("--objective", "co2"), 2920 * 70 * 0.5),
    ],
)
def test_flags(book, flags, expected):
    assert objective(write(book, gas_plant(10, 20, 40)), *flags) == pytest.approx(expected)


def untidy(workbook):
    for sheet in workbook:
        for cell in sheet[1]:
            cell.value = f" {cell.value.upper()} "
        sheet.insert_rows(3)
        sheet.insert_rows(1, 2)
        sheet["A1"] = "A title"
    workbook["Process"].title = "process "
    workbook["Commodity"]["D4"] = "#N/A"
    workbook["Commodity"]["B6"] = " Gas "
    workbook["Commodity"]["C6"] = "stock"
    workbook["Commodity"]["D6"] = "10"
    workbook.create_sheet("Storage").append(["Site", "Storage", "Commodity", "init"])
    workbook.create_sheet("DSM")


def test_an_untidy_workbook_gives_the_same(book):
    assert objective(write(book, gas_plant(10, 20), untidy)) == pytest.approx(PLAIN)


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "message"),
    [
        ("Process", "A2", "Ahs", "'Ahs' is not a site of sheet Site. Did you mean 'Ash'?"),
        (
            "Process-Commodity",
            "B2",
            "Gass",
            "'Gass' is not a commodity of site 'Ash' in sheet Commodity. Did you mean 'Gas'?",
        ),
        ("Demand", "A4", 1, "1 is in row 3 already"),
        ("Demand", "B3", None, "is not given"),
        ("Commodity", "E3", "#N/A", "max is not given. Give a number, or inf"),
        ("Commodity", "D3", "#DIV/0!", "'#DIV/0!' is not a number"),
        ("Commodity", "D3", "=5*2", "a formula with no stored result"),
        ("Process", "E2", None, "cap-up is not given"),
        ("Process", "E2", 50, "50 is below the installed capacity, 100"),
        ("Process", "G2", 40, "min-fraction is 40. Give a number from 0 to 1."),
    ],
)
def test_a_mistake_is_named_by_its_cell_and_changes_nothing(book, sheet, cell, value, message):
    db = solved(write(book, gas_plant(10, 20)))
    before = db.read_bytes()
    write(book, gas_plant(10, 20), lambda workbook: workbook[sheet].__setitem__(cell, value))
    done = cli("import", db, book)
    assert done.status == 2
    assert f"sheet '{sheet}', cell {cell}: " in done.err
    assert message in done.err
    assert db.read_bytes() == before


def test_a_duplicate_is_named_and_no_file_is_made(book):
    sheets = gas_plant(10)
    sheets["Process"].append(process("Plant", var_cost=1))
    done = cli("import", book.with_suffix(".sqlite"), write(book, sheets))
    assert "sheet 'Process', cell A3: Ash, Plant is in row 2 already" in done.err
    assert (done.status, book.with_suffix(".sqlite").exists()) == (2, False)


def test_what_is_not_used_is_reported(book):
    sheets = gas_plant(10) | {"Storrage": [{"Site": "Ash"}]}
    sheets["Process"] = [process("Plant", startup_cost=5, min_fraction=0.5)]
    sheets["Global"].append({"Property": "Cost limit", "value": 1})
    done = cli("import", book.with_suffix(".sqlite"), write(book, sheets))
    assert done.status == 0
    for words in (
        "Did you mean 'Storage'?",
        "'startup-cost' was not used",
        "min-fraction was not used",
        "'Cost limit'",
    ):
        assert words in done.err


def test_steps_beyond_the_sheet_are_refused(book):
    done = cli("import", book.with_suffix(".sqlite"), write(book, gas_plant(10, 20)), "--steps", 3)
    assert (done.status, "steps 1 to 3 are asked for, and its column t runs from 0 to 2" in done.err) == (2, True)


def test_a_second_import_leaves_nothing_of_the_first(book):
    db = solved(write(book, gas_plant(10, 20)), "--objective", "co2")
    assert cli("import", db, book, "--objective", "co2", "--steps", 1).status == 0
    done = cli("import", db, book)
    assert (done.status, "minimise_emission would stay" in done.err) == (2, True)


def test_the_online_capacity_dialect_has_power_and_prices_as_text(book):
    sheets = gas_plant(10, 20)
    del sheets["Global"]
    sheets["Commodity"][1] = commodity("Gas", "Buy", "1,25xBuy")
    for row in sheets["Commodity"]:
        row["maxperstep"] = row.pop("maxperhour")
    sheets["Buy-Sell-Price"] = steps(Gas=[8, 4])
    assert objective(write(book, sheets), "--dt", 2) == pytest.approx(4380 * 2 * (10 * 10 + 20 * 5))


def test_on_off_with_blocks(book):
    """35 MW take two blocks of 30, whose minimum of 30 is more than the second hour needs."""
    sheets = gas_plant(35, 20)
    blocks = {"inst_cap": 0, "inv_cost": 200, "cap_block": 30, "min_fraction": 0.5, "on_off": 1}
    sheets["Process"] = [process("Plant", **blocks), process("Import", var_cost=1000)]
    sheets["Process-Commodity"].append(ratio("Import", "Elec", "Out", 1))
    one_block, two_blocks = 300 + 4380 * (50 * 20 + 5 * 1000), 600 + 4380 * (35 * 20 + 20 * 1000)
    assert objective(write(book, sheets)) == pytest.approx(min(one_block, two_blocks))
    sheets["Process"][0]["cap-up"] = "inf"
    done = cli("import", book.with_name("other.sqlite"), write(book, sheets))
    assert "cell E2: an on-off process needs a finite cap-up" in done.err


def test_an_intertemporal_folder(tmp_path):
    """10 MW last the first period. What 2030 builds beyond them lasts both, and 2035 replaces the rest."""
    folder = tmp_path / "years"
    folder.mkdir()
    for year, demand, setting in ((2030, 15, {"Discount rate": 0.05}), (2035, 15, {"Weight": 3})):
        sheets = gas_plant(demand)
        sheets["Global"] = [{"Property": k, "value": v} for k, v in ({"Support timeframe": year} | setting).items()]
        sheets["Process"] = [process("Plant", inst_cap=10 * (year == 2030), lifetime=5, inv_cost=1e6)]
        write(folder / f"{year}.xlsx", sheets)
    all_years, last_years = (sum(1.05**-age for age in range(first, 8)) for first in (0, 5))
    assert objective(folder) == pytest.approx((8760 * 15 * 20 + 5 * 1e6 / 20) * all_years + 10 * 1e6 / 20 * last_years)
