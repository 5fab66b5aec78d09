"""Small urbs workbooks, written from rows given as dicts."""

import copy

import openpyxl
from support import cli, column

from spinelike._formats.tables.options import TableOptions
from spinelike._formats.urbs.options import UrbsOptions
from spinelike._formats.urbs.reader import read_urbs
from spinelike._linear.solution import SolveOptions
from spinelike._runner.run import run_scenario

PROCESS = {"inst-cap": 100, "cap-lo": 0, "cap-up": 100, "max-grad": "inf", "min-fraction": 0, "inv-cost": 0}
PROCESS |= {"fix-cost": 0, "var-cost": 0, "wacc": 0, "depreciation": 20, "area-per-cap": None}


def commodity(name, kind, price=None, site="Ash", **columns):
    limits = dict.fromkeys(("max", "maxperhour"), None if price is None else "inf")
    return {"Site": site, "Commodity": name, "Type": kind, "price": price, **limits, **columns}


def process(name, site="Ash", **columns):
    return {"Site": site, "Process": name, **PROCESS, **{key.replace("_", "-"): v for key, v in columns.items()}}


def ratio(name, commodity, direction, ratio, at_minimum=None):
    return {"Process": name, "Commodity": commodity, "Direction": direction, "ratio": ratio, "ratio-min": at_minimum}


def steps(**columns):
    """A series sheet. A double underscore in a name stands for the dot, and the initial step is 0."""
    rows = zip(*([0, *values] for values in columns.values()), strict=True)
    names = [name.replace("__", ".") for name in columns]
    return [{"t": t, **dict(zip(names, row, strict=True))} for t, row in enumerate(rows)]


def gas_plant(*demand):
    """One site, whose plant burns 2 MWh of gas at 10 for each MWh, and emits 0.5 t."""
    return {
        "Global": [{"Property": "CO2 limit", "value": "inf"}],
        "Site": [{"Name": "Ash", "area": None}],
        "Commodity": [commodity("Elec", "Demand"), commodity("Gas", "Stock", 10), commodity("CO2", "Env", 0)],
        "Process": [process("Plant")],
        "Process-Commodity": [
            ratio("Plant", "Gas", "In", 2),
            ratio("Plant", "Elec", "Out", 1),
            ratio("Plant", "CO2", "Out", 0.5),
        ],
        "Demand": steps(Ash__Elec=demand),
    }


def write(path, sheets, edit=lambda workbook: None):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in copy.deepcopy(sheets).items():
        sheet = workbook.create_sheet(name)
        header = list(dict.fromkeys(key for row in rows for key in row))
        for cells in (header, *([row.get(key) for key in header] for row in rows)):
            sheet.append(cells)
    edit(workbook)
    workbook.save(path)
    return path


def solved(source, *flags):
    """The database beside the source, imported and solved."""
    db = source.with_suffix(".sqlite")
    for command in (("import", db, source, *flags), ("solve", db, "--mip-gap", 0, "--backend", "matrix")):
        done = cli(*command)
        assert done.status == 0, done.err + done.out
    return db


def objective(source, *flags):
    return column(solved(source, *flags), "SELECT objective FROM run")[-1]


def read(source, decimal=None, **options):
    """The objective, and all that the import said, without a database."""
    dataset, warnings = read_urbs(source, UrbsOptions(**options), None, TableOptions(decimal=decimal))
    outcome = run_scenario(dataset, "Base", SolveOptions(mip_gap=0, backend="matrix"))
    return outcome.objective, "\n".join(map(str, warnings))
