"""Model-written imitations of what ENTSO-E, SMARD, Renewables.ninja, Open Power System Data and pandas write."""

from datetime import datetime

import pytest
from support import DEMO, ROOT, cli, new_database, rows
from table_files import complaints, import_text, write_book

import spinelike

MODEL = """
INSERT INTO node (name) VALUES ('DE'), ('FR');
INSERT INTO unit (name) VALUES ('pv'), ('coal');
INSERT INTO unit__to_node (unit, node) VALUES ('coal', 'DE');
"""
BERLIN, UTC = ("--timezone", "Europe/Berlin"), ("--timezone", "UTC")


def load(folder, content, *flags, script=MODEL):
    """The stored rows, with their times in UTC, and what the command said."""
    db, done = import_text(folder, "download.csv", content, *flags, script=script)
    return rows(db, "SELECT strftime('%d %H:%M', time), value FROM time_series ORDER BY datetime(time)"), done


def demand(header):
    return "--map", f"{header}=DE.demand"


def lines(*texts):
    return "\n".join(texts) + "\n"


NINJA = lines(
    "# Renewables.ninja Solar PV (Point API) - 52.5, 13.4",
    "# Units: time in UTC, local_time in Europe/Berlin, electricity in kW",
    '# {"units": {"time": "UTC", "electricity": "kW"}, "params": {"date_from": "2023-06-01", "capacity": "1"}}',
    "time,local_time,electricity",
    "2023-06-01 08:00,2023-06-01 10:00,0.25",
    "2023-06-01 09:00,2023-06-01 11:00,0.5",
)
SUN = ("--map", "electricity=pv.unit_availability_factor")
SUNNY = [("01 08:00", 0.25), ("01 09:00", 0.5)]
AUTUMN = lines(
    '"Time (CET/CEST)","Forecast [MW] - BZN|DE-LU","Load [MW] - BZN|DE-LU"',
    '"29.10.2023 01:00 - 29.10.2023 02:00","9","1"',
    '"29.10.2023 02:00 - 29.10.2023 03:00","9","2"',
    '"29.10.2023 02:00 - 29.10.2023 03:00","9","3"',
    '"29.10.2023 03:00 - 29.10.2023 04:00","9","4"',
)
LOAD = demand("Load [MW] - BZN|DE-LU")
LONG_NIGHT = [("28 23:00", 1), ("29 00:00", 2), ("29 01:00", 3), ("29 02:00", 4)]
STACKED = lines(
    '"MTU (UTC)","Area","Production Type","Generation (MW)"',
    *(
        f'"02/01/2024 0{hour}:00:00 - 02/01/2024 0{hour + 1}:00:00","BZN|FR","{kind}","{value}"'
        for hour in (0, 1)
        for kind, value in (("Solar", hour), ("Wind Onshore", 7 + hour), ("Marine", "n/e"))
    ),
)
TWO_HOURS = [("13 00:00", 1), ("13 01:00", 2)]

READ = {
    "the hour that repeats": (AUTUMN, (*LOAD, *BERLIN), LONG_NIGHT),
    "newest first": (lines(AUTUMN.split("\n")[0], *AUTUMN.split("\n")[:0:-1]), (*LOAD, *BERLIN), LONG_NIGHT),
    "each line saved as one cell": (
        lines(*('"' + line.replace('"', "", 2).replace('"', '""') + '"' for line in AUTUMN.splitlines())),
        (*LOAD, *BERLIN),
        LONG_NIGHT,
    ),
    "generation, with the area first and the blank spring hour": (
        lines(
            '"Area","MTU","Solar  - Actual Aggregated [MW]","Marine  - Actual Aggregated [MW]"',
            '"BZN|PL","26.03.2023 01:00 - 26.03.2023 02:00 (CET/CEST)","1","n/e"',
            '"BZN|PL","26.03.2023 02:00 - 26.03.2023 03:00 (CET/CEST)","",""',
            '"BZN|PL","26.03.2023 03:00 - 26.03.2023 04:00 (CET/CEST)","2","n/e"',
        ),
        (*demand("Solar - Actual Aggregated [MW]"), *BERLIN),
        [("26 00:00", 1), ("26 01:00", 2)],
    ),
    "the new portal marks summer and winter time": (
        lines(
            '"MTU (CET/CEST)","Area","Sequence","Price (EUR/MWh)"',
            '"27/10/2024 01:00:00 - 27/10/2024 02:00:00 (CEST)","BZN|ES","Without sequence","1"',
            '"27/10/2024 02:00:00 (CET) - 27/10/2024 03:00:00","BZN|ES","Without sequence","-3"',
        ),
        ("--map", "Price (EUR/MWh)=coal__DE.vom_cost", *BERLIN),
        [("26 23:00", 1), ("27 01:00", -3)],
    ),
    "stacked, by label": (STACKED, (*demand("Wind Onshore"), *UTC), [("02 00:00", 7), ("02 01:00", 8)]),
    "stacked, in full": (STACKED, (*demand("Generation (MW) / Solar"), *UTC), [("02 00:00", 0), ("02 01:00", 1)]),
    "SMARD in German, where another column shows the decimal mark": (
        lines("\ufeffDatum;Anfang;Ende;Last [MWh];Rest [MWh]", "13.01.2023;00:00;01:00;38.346;1.234,5"),
        demand("Last [MWh]"),
        [("13 00:00", 38346)],
    ),
    "SMARD in English": (
        lines(
            "Start date;End date;Grid load [MWh] Calculated resolutions",
            "Jan 13, 2023 12:00 PM;Jan 13, 2023 1:00 PM;38,346.25",
        ),
        (*demand("Grid load [MWh] Calculated resolutions"), *BERLIN),
        [("13 11:00", 38346.25)],
    ),
    "SMARD in English, with the time of day apart": (
        lines("Date;Time of day;Total[MWh]", "Jan 13, 2023;12:00 AM;1", "Jan 13, 2023;1:00 AM;2"),
        demand("Total[MWh]"),
        TWO_HOURS,
    ),
    "ninja": (NINJA, (*SUN, *UTC), SUNNY),
    "ninja for a country": (
        lines(
            '"# PV (hourly data, 1985-2016)",', '"# Units: time in UTC",', "time,national", "2023-06-01 08:00:00,0.25"
        ),
        ("--map", "national=pv.unit_availability_factor", *UTC),
        SUNNY[:1],
    ),
    "a row of units": (
        lines("time,local_time,output", "UTC,Europe/Madrid,MW", "2023-01-13 00:00,2023-01-13 01:00,1"),
        (*demand("output"), *UTC),
        TWO_HOURS[:1],
    ),
    "OPSD": (
        lines("cet_cest_timestamp,utc_timestamp,AT_load,DE_load", "2023-01-13T01:00:00+0100,2023-01-13T00:00:00Z,,1"),
        demand("DE_load"),
        TWO_HOURS[:1],
    ),
    "OPSD with a header of several rows": (
        lines(
            "region,AT,DE,DE",
            "variable,load,load,solar",
            "unit,MW,MW,MW",
            "utc_timestamp,,,",
            "2023-01-13T00:00:00Z,5,1,7",
            "2023-01-13T01:00:00Z,5,2,7",
        ),
        demand("DE_load"),
        TWO_HOURS,
    ),
    "a pandas index": (lines(",DE.demand", "2023-01-13 00:00:00,1", "2023-01-13 01:00:00,2"), (), TWO_HOURS),
    "a pandas index west of Greenwich": (
        lines(",DE.demand", "2023-01-13 04:00-05:00,1", "2023-01-13 05:00-05:00,2"),
        (),
        [("13 09:00", 1), ("13 10:00", 2)],
    ),
    "intervals apart": (lines("date,time,DE.demand", "2023-01-13,00:00-01:00,1"), (), TWO_HOURS[:1]),
    "intervals after the date": (
        lines("time,DE.demand", "2023-01-13 00:00-01:00,1", "2023-01-13 01:00-02:00,2"),
        (),
        TWO_HOURS,
    ),
    "intervals and a zone in the long form": (
        lines("entity,parameter,time,value", "DE,demand,13.1.2023 1:00-2:00,1", "DE,demand,13.1.2023 2:00-3:00,2"),
        BERLIN,
        TWO_HOURS,
    ),
    "a header behind a #": (lines("#;time;DE.demand", ";2023-01-13 00:00;1", "# end"), (), TWO_HOURS[:1]),
}


@pytest.mark.parametrize("name", READ)
def test_a_download_is_read_as_it_is(tmp_path, name):
    content, flags, expected = READ[name]
    found, done = load(tmp_path, content, *flags)
    assert (done.status, [line for line in complaints(done) if "'#'" not in line]) == (0, [])
    assert found == expected


def quarters(*spans):
    return lines("Datum von;Datum bis;Last [MWh]", *(f"{day} {start};{day} {end};10" for day, start, end in spans))


SPRING = quarters(("26.03.2023", "01:30", "01:45"), ("26.03.2023", "01:45", "03:00"), ("26.03.2023", "03:00", "03:15"))
TOLD = {
    "quarter hours": (quarters(("13.01.2023", "00:00", "00:15")), demand("Last [MWh]"), [40], "multiplied by 4"),
    "quarter hours in spring": (SPRING, (*demand("Last [MWh]"), *BERLIN), [40] * 3, "multiplied by 4"),
    "quarter hours in spring, on no zone": (SPRING, demand("Last [MWh]"), [40] * 3, "multiplied by 4"),
    "quarter hours with a row missing": (
        lines("time,DE.demand [MWh]", *(f"2023-01-13 {time},1" for time in ("00:00", "00:15", "00:45", "01:00"))),
        (),
        [4] * 4,
        "each 15 min",
    ),
    "a day of 25 hours": (
        lines("Datum von;Datum bis;Last [MWh]", "29.10.2023;30.10.2023;50", "30.10.2023;31.10.2023;48"),
        (*demand("Last [MWh]"), *BERLIN),
        [2, 2],
        "divided by its hours",
    ),
    "months": (lines("time,DE.demand (GWh)", "2023-01,744", "2023-02,672"), (), [1, 1], "to give GW"),
    "another size of unit": (lines("time,P (kW)", "2023-01-13,5"), demand("P (kW)"), [5], "not converted to MW"),
    "ninja's capacity": (NINJA.replace('"1"', '"2"'), (*SUN, *UTC), [0.125, 0.25], "the output of 2 kW"),
    "per cent": (
        lines("time,cf [%]", "2023-01-13,50"),
        ("--map", "cf [%]=pv.unit_availability_factor"),
        [0.5],
        "by 100",
    ),
    "a zone that is left unused": (NINJA, SUN, [0.25, 0.5], "If not, give --timezone UTC"),
    "a zone that has no use": (lines("time,DE.demand", "2023-01-13T00:00Z,1"), BERLIN, [1], "--timezone had no effect"),
    "a gap": (lines("time;x", "2023-01-13;1", "2023-01-14;-"), demand("x"), [1, None], "no value at 2023-01-14"),
    "a gap in a limit": (lines("time,coal__DE.unit_capacity", "2023-01-13,n/a"), (), [None], "there is no limit then"),
}


@pytest.mark.parametrize("name", TOLD)
def test_what_is_converted_or_doubtful_is_said(tmp_path, name):
    content, flags, expected, said = TOLD[name]
    found, done = load(tmp_path, content, *flags)
    assert (done.status, [value for _, value in found]) == (0, expected), done.err
    assert said in done.err


@pytest.mark.parametrize(
    ("content", "flags", "parts"),
    [
        (AUTUMN, (), ["--map 'Forecast [MW] - BZN|DE-LU=entity.parameter'", "\n  Load [MW] - BZN|DE-LU"]),
        (AUTUMN, LOAD, ["line 4", "--timezone Europe/Berlin"]),
        (AUTUMN, demand("Load [MW] BZN|DE-LU"), ["Did you mean 'Load [MW] - BZN|DE-LU'?"]),
        (AUTUMN, ("--map", "Load"), ["does not name a column and a series"]),
        (AUTUMN, (*LOAD, "--timezone", "Europe/Berln"), ["Did you mean 'Europe/Berlin'?"]),
        (AUTUMN, (*LOAD, *demand("Forecast [MW] - BZN|DE-LU")), ["fills this series already"]),
        (AUTUMN, ("--map", "Load [MW] - BZN|DE-LU=DE.demnd"), ["Did you mean 'demand'?"]),
        (STACKED, demand("Generation (MW)"), ["more than one series", "Generation (MW) / Solar"]),
        (STACKED, demand("Marine"), ["holds no number"]),
        (lines("time,DE.demand", "2023-03-26 02:00,1"), BERLIN, ["line 2", "clocks go forward", "--timezone=+01:00"]),
        (lines("name,demand", "DE,1"), demand("demand"), ["no table here has a column of times"]),
    ],
)
def test_a_refusal_shows_the_way(tmp_path, content, flags, parts):
    found, done = load(tmp_path, content, *flags)
    assert (done.status, found) == (2, [])
    assert [part for part in parts if part not in done.err] == []


def test_the_zone_that_a_file_states_outranks_the_flag(tmp_path):
    found, done = load(tmp_path, NINJA, *SUN, *BERLIN)
    assert found == SUNNY
    assert "says that its times are in UTC" in done.err


def model(offset):
    span = f"'2023-10-29T01:00{offset}', '2023-10-29T05:00{offset}'"
    priced = f"{MODEL} UPDATE unit__to_node SET vom_cost = 1;"
    return f"{priced} INSERT INTO model (name, model_start, model_end) VALUES ('m', {span});"


def test_a_model_with_offsets_takes_the_zone_that_the_file_states(tmp_path):
    db, done = import_text(tmp_path, "load.csv", AUTUMN, *LOAD, script=model("+02:00"))
    assert complaints(done) == []
    assert spinelike.open(db).solve().objective == pytest.approx(1 + 2 + 3 + 4)


@pytest.mark.parametrize(
    ("offset", "flags", "fix"), [("", BERLIN, "as in '2023-10-29T01:00:00+02:00'"), ("Z", (), "again with --timezone")]
)
def test_offsets_on_one_side_only_are_reported_at_once(tmp_path, offset, flags, fix):
    _, done = load(tmp_path, lines("time,DE.demand", "2023-10-29 01:00,1"), *flags, script=model(offset))
    assert fix in done.err


def test_the_zone_applies_to_a_models_dates_too(tmp_path):
    db, _ = import_text(tmp_path, "model.csv", lines("name,model_start", "m,1.7.2030"), *BERLIN)
    assert rows(db, "SELECT model_start FROM model") == [("2030-07-01T00:00:00+02:00",)]


def test_the_years_in_a_folder_make_one_series(tmp_path):
    (folder := tmp_path / "years").mkdir()
    for year in (2022, 2023):
        (folder / f"{year}.csv").write_text(lines("Zeit;Last;Rest", f"01.01.{year} 00:00;{year};0"))
    db = new_database(tmp_path, MODEL)
    assert cli("import", db, folder, *demand("Last"), "--map", "Last=FR.demand").status == 0
    assert rows(db, "SELECT entity, sum(value) FROM time_series GROUP BY 1") == [("DE", 4045), ("FR", 4045)]


def test_a_workbook_with_a_title_that_holds_a_date(tmp_path):
    day = datetime(2023, 1, 13)
    sheet = [["Stromverbrauch"], ["Stand", day], [], ["Datum", "Uhrzeit", "Last [MW]"]]
    sheet += [[day, f"{hour}:00", hour + 1] for hour in (0, 1)]
    db = new_database(tmp_path, MODEL)
    assert cli("import", db, write_book(tmp_path / "smard.xlsx", Daten=sheet), *demand("Last [MW]")).status == 0
    assert rows(db, "SELECT strftime('%d %H:%M', time), value FROM time_series ORDER BY 1") == TWO_HOURS


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("unit__to_node", "unit,node,unit_capacity\ncoal,DE,n/a\n", "'coal__DE', unit_capacity is unlimited"),
        ("parameter_values", "entity,parameter,value\nDE,node_state_cap,NA\n", "node_state_cap is unlimited"),
        ("unit", "name,unit_availability_factor\npv,#N/A\ncoal,n/a\n", "has the default 1; the same goes for 'coal'"),
    ],
)
def test_a_cell_without_a_number_is_reported_with_its_effect(tmp_path, name, content, said):
    _, done = import_text(tmp_path, f"{name}.csv", content, script=MODEL)
    assert said in done.err


def test_intervals_typed_into_the_database_are_not_taken_for_offsets(tmp_path):
    hours = {"2030-01-01 00:00-01:00": 1, "2030-01-01 01:00-02:00": 2}
    with pytest.raises(spinelike.InputError, match="is an interval"):
        spinelike.create(tmp_path / "db.sqlite").add("node", "DE", demand={"type": "time_series", "data": hours})


def test_the_manuals_way_of_adding_offsets_keeps_the_answer(tmp_path):
    recipe = (ROOT / "docs" / "downloads.md").read_text(encoding="utf-8").rpartition("```sql")[2].partition("```")[0]
    db = spinelike.open(new_database(tmp_path, DEMO + recipe))
    assert db.solve().objective == pytest.approx(6720)
    assert str(db.results("units_on")["time"][0]) == "2030-01-01 00:00:00+01:00"
