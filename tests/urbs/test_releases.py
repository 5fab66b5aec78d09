"""Model-written workbooks in the layouts of urbs's releases. Two steps weigh 4,380 each."""

import pytest
from pytest import approx
from support import cli
from urbs_books import commodity, gas_plant, objective, process, ratio, read, steps, write

import spinelike
from spinelike._errors import InputError

PLAIN = 4380 * 30 * 20
STORE = {"Site": "Ash", "Storage": "Tank", "Commodity": "Elec", "eff-in": 1, "eff-out": 1, "init": 0}
STORE |= {f"{name}-{part}": 0 for name in ("cap-lo", "inv-cost", "fix-cost", "var-cost") for part in "cp"}
STORE |= {f"{name}-{part}": 100 for name in ("inst-cap", "cap-up") for part in "cp"}


@pytest.fixture
def book(tmp_path):
    return tmp_path / "book.xlsx"


def before_1_0(sheets, *absent):
    for row in sheets["Commodity"]:
        row["maxperstep"] = row.pop("maxperhour")
    return {name: rows for name, rows in sheets.items() if name not in absent}


def part_load(**columns):
    """100 MW with a minimum of half, and a free way to be rid of a surplus."""
    sheets = gas_plant(10, 20)
    sheets["Process"] = [process("Plant", min_fraction=0.5, **columns), process("Dump", **columns)]
    sheets["Process-Commodity"][0]["ratio-min"] = 2
    sheets["Process-Commodity"].append(ratio("Dump", "Elec", "In", 1))
    return sheets


def bought(price):
    sheets = gas_plant(10, 20)
    sheets["Commodity"][1] = commodity("Gas", "Buy", price)
    sheets["Process"] = [process("Plant", startup_cost=0)]
    return sheets | {"Buy-Sell-Price": steps(Gas=[8, 4])}


@pytest.mark.parametrize(("version", "weight"), [("0.4", 2920), ("v0.7", 4380), ("1.0.0", 2920), ("master", 4380)])
def test_some_releases_count_the_initial_step_but_pay_a_whole_year_of_fixed_costs(book, version, weight):
    sheets = gas_plant(10, 20) | {"Process": [process("Plant", inst_cap=0, inv_cost=2000, fix_cost=7)]}
    assert read(write(book, sheets), version=version)[0] == approx(weight * 30 * 20 + 20 * (2000 / 20 + 7))


def test_annual_limits_go_by_the_weight_of_the_release(book):
    sheets = gas_plant(10, 20)
    sheets["Global"][0]["value"] = 2920 * 10
    sheets["Process"].append(process("Import", var_cost=100))
    sheets["Process-Commodity"].append(ratio("Import", "Elec", "Out", 1))
    assert objective(write(book, sheets), "--urbs-version", "1.0.1") == approx(2920 * (20 * 20 + 10 * 100))


def test_the_weight_that_was_assumed_is_said_with_what_is_at_stake(book):
    total, said = read(write(book, gas_plant(10, 20)))
    assert total == approx(PLAIN)
    assert "33% lower. Give --urbs-version 1.0.1" in said
    assert read(book, version="master")[1] == ""
    assert read(write(book, before_1_0(gas_plant(10, 20))))[1] == ""


def test_the_version_from_python_and_one_that_does_not_exist(book):
    db = book.with_suffix(".sqlite")
    assert cli("init", db).status == 0
    assert spinelike.open(db).import_file(write(book, gas_plant(10, 20)), urbs_version="1.0.1") == []
    with pytest.raises(InputError, match=r"'1\.2' is not a release of urbs\. Give one of 0\.3"):
        read(book, version="1.2")


def test_what_the_named_release_could_not_read_is_used_and_said(book):
    sheets = gas_plant(10, 20) | {"TimeVarEff": steps(Ash__Plant=[0.5, 0.5])}
    total, said = read(write(book, before_1_0(sheets)), version="0.7.3")
    assert (total, "although urbs 0.7.3 does not read it" in said) == (approx(2 * PLAIN), True)


@pytest.mark.parametrize(
    ("columns", "is_old", "version", "expected"),
    [
        ({"startup_cost": 3}, True, None, PLAIN),
        ({"startup_cost": 3}, True, "0.7.3", 4380 * 100 * 20),
        ({}, True, None, 4380 * 100 * 20),
        ({"startup_cost": 3}, False, None, 4380 * 100 * 20),
    ],
)
def test_online_capacity_beside_a_sheet_global(book, columns, is_old, version, expected):
    sheets = part_load(**columns)
    assert read(write(book, before_1_0(sheets) if is_old else sheets), version=version)[0] == approx(expected)


def test_startup_cost_is_a_leftover_beside_price_factors_and_part_load_on_outputs(book):
    sheets = part_load(startup_cost=3) | {"Buy-Sell-Price": steps(Gas=[10, 10])}
    sheets["Commodity"][1] = commodity("Gas", "Buy", 1)
    assert read(write(book, before_1_0(sheets)))[0] == approx(PLAIN)
    sheets["Process-Commodity"][2]["ratio-min"] = 0.6
    total, said = read(write(book, sheets))
    assert (total, "1 of its processes must always run" in said) == (approx(4380 * 100 * 20), True)


@pytest.mark.parametrize(
    ("price", "absent", "version", "cost"),
    [
        ("1,25xBuy", (), None, 1.25 * 160),
        ("Buy", (), "0.7.3", 160),
        (3, (), None, 3 * 160),
        (3, (), "0.7.2", 3 * 30),
        (3, ("Global",), None, 3 * 30),
        (3, ("Buy-Sell-Price",), None, 3 * 30),
    ],
)
def test_a_price_is_fixed_or_a_factor_on_its_series(book, price, absent, version, cost):
    assert read(write(book, before_1_0(bought(price), *absent)), version=version)[0] == approx(4380 * 2 * cost)


@pytest.mark.parametrize(("storage", "dumped"), [({}, 0), ({"discharge": 0}, 70)])
def test_supply_can_be_curtailed_until_discharge_came(book, storage, dumped):
    sheets = gas_plant(10, 20) | {"SupIm": steps(Ash__Wind=[0.5, 0.5])}
    sheets["Storage"] = [STORE | {"inst-cap-p": 0, "cap-up-p": 0} | storage]
    sheets["Commodity"].append(commodity("Wind", "SupIm"))
    sheets["Process"] = [process("Plant", startup_cost=0), process("Dump", var_cost=1)]
    sheets["Process-Commodity"] = [ratio("Plant", "Wind", "In", 1), ratio("Plant", "Elec", "Out", 1)]
    sheets["Process-Commodity"].append(ratio("Dump", "Elec", "In", 1))
    assert read(write(book, before_1_0(sheets, "Global")))[0] == approx(4380 * dumped)


def test_discharge_is_per_step_where_flows_are_power(book):
    """10 MW for two hours come from a store that loses half in each step."""
    sheets = gas_plant(0, 10) | {"Storage": [STORE | {"discharge": 0.5}], "TimeVarEff": steps(Ash__Plant=[1, 0])}
    assert read(write(book, before_1_0(sheets)), dt=2)[0] == approx(2190 * 40 * 20)


@pytest.mark.parametrize(("absent", "burnt"), [(("Global", "Site"), 30), (("Global",), 35)])
def test_gradients_act_from_the_release_with_the_sheet_site(book, absent, burnt):
    sheets = gas_plant(10, 20) | {"Process": [process("Plant", max_grad=0.05), process("Dump")]}
    sheets["Process-Commodity"].append(ratio("Dump", "Elec", "In", 1))
    total, said = read(write(book, before_1_0(sheets, *absent)))
    assert (total, "max-grad was not used" in said) == (approx(4380 * burnt * 20), burnt == 30)


def test_release_0_3_lets_a_surplus_vanish(book):
    sheets = gas_plant(10, 20)
    del sheets["Process"][0]["max-grad"]
    sheets["Commodity"].append(commodity("Heat", "Demand"))
    sheets["Process-Commodity"].append(ratio("Plant", "Heat", "Out", 1))
    total, said = read(write(book, before_1_0(sheets, "Global", "Site")))
    assert (total, "--urbs-version 0.3" in said) == (approx(PLAIN), True)


@pytest.mark.parametrize(("version", "price"), [("0.6", 0), ("0.7", 4)])
def test_emissions_have_a_price_from_0_7(book, version, price):
    sheets = gas_plant(10, 20)
    sheets["Commodity"][2]["price"] = 4
    assert read(write(book, before_1_0(sheets, "Global")), version=version)[0] == approx(PLAIN + 4380 * 15 * price)


@pytest.mark.parametrize(
    ("shifting", "shifted"),
    [
        (
            [
                {
                    "Site": "Ash",
                    "Commodity": "Elec",
                    "delay": 1,
                    "eff": 1,
                    "recov": 1,
                    "cap-max-do": 9,
                    "cap-max-up": 2.9,
                }
            ],
            2,
        ),
        ([{"Constant Name": k, "Value": v} for k, v in {"L": 1, "n": 1, "R": 1, "Cdo": 3, "Cup": 3}.items()], 3),
    ],
)
def test_early_demand_shifting(book, shifting, shifted):
    sheets = before_1_0(bought("Buy") | {"DSM": shifting})
    assert read(write(book, sheets))[0] == approx(4380 * 2 * (160 - 4 * shifted))


def test_earlier_names_of_sheets_and_columns(book):
    sheets = gas_plant(10, 20) | {"Efficiency-factor-timeseries": steps(Ash__Plant=[0.5, 0.5])}
    sheets["Sites"] = [{"Name": sheets.pop("Site")[0]["Name"], "area_roof": 20}]
    sheets["Process"] = [process("Plant", inst_cap=0, area_per_cap=1), process("Import", var_cost=100)]
    sheets["Process-Commodity"].append(ratio("Import", "Elec", "Out", 1))
    assert read(write(book, sheets))[0] == approx(4380 * (20 * 40 + 10 * 100))


@pytest.mark.parametrize(("version", "built"), [("master", 0), ("1.0.1", 10)])
def test_half_a_period_is_enough_only_on_master(tmp_path, version, built):
    for year, demand, setting in ((2030, 10, {"Discount rate": 0}), (2040, 0, {"Weight": 1})):
        sheets = gas_plant(demand)
        sheets["Commodity"][1]["price"] = 0
        sheets["Global"] = [{"Property": k, "value": v} for k, v in ({"Support timeframe": year} | setting).items()]
        sheets["Process"] = [process("Plant", inst_cap=10 * (year == 2030), lifetime=6, inv_cost=20)]
        write(tmp_path / f"{year}.xlsx", sheets)
    assert read(tmp_path, version=version)[0] == approx(built * 11)
