"""The page in headless Chromium, opened as a local file in a zone far from UTC."""

import shutil
from itertools import combinations

import numpy as np
import pytest
from report_models import BRANCHING, DEAR_GAS, GRID, PLANTS, WEIGHTED, model, rename, series, solved
from support import DEMO, cli, execute

from spinelike._report import write_report

playwright = pytest.importorskip("playwright.sync_api")
pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def show(browser, tmp_path):
    """Opens a database's report. Any script error, complaint or request beyond the file fails the test."""
    page, target, problems = browser.new_page(timezone_id="Pacific/Auckland"), tmp_path / "out.html", []
    page.on("pageerror", lambda error: problems.append(error))
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("request", lambda request: request.url.startswith(("file:", "data:")) or problems.append(request.url))

    def open_report(database):
        write_report(database, target)
        page.goto(target.as_uri())
        return page

    yield open_report
    page.close()
    assert not problems


def drawn(page, key):
    figure = page.locator(f'figure[data-key="{key}"]:visible')
    figure.scroll_into_view_if_needed()
    plot = figure.locator('.plot[data-state="drawn"]')
    plot.wait_for()
    return plot


def values(plot, name, axis="y"):
    return plot.evaluate("(plot, [name, axis]) => [...plot.data.find(t => t.name === name)[axis]]", [name, axis])


def test_the_headline_the_table_and_choosing(show, tmp_path):
    page = show(solved(tmp_path, WEIGHTED + DEAR_GAS, "--scenario", "Base", "--scenario", "dear_gas"))
    headline = page.locator("header:visible").inner_text()
    assert all(text in headline for text in ("optimal", "25,800", "660 MWh", "192 t", "scale 4 hours to 12 hours"))
    # 480 of the 50 × 12 MWh that the plant could have given.
    assert page.locator("#units-0 tr", has_text="base").inner_text().split()[3:7] == ["480", "50", "80%", "50%"]
    plot = drawn(page, "dispatch/power")
    assert values(plot, "peaker") == [0, 30, 30]
    assert values(plot, "peaker", "x")[0] == "2030-01-01T00:00:00"

    page.select_option("#scenario", label="dear_gas")
    assert "59,400" in page.locator("header:visible").inner_text()
    assert values(drawn(page, "dispatch/power"), "peaker") == [30, 80, 80]


def test_choosing_a_branch_and_a_node(show, tmp_path):
    page = show(solved(tmp_path, BRANCHING))
    page.select_option("select.branch", "low")
    page.get_by_role("button", name="gas").click()
    assert values(drawn(page, "dispatch/gas@low"), "base") == [80, 40, 40]


def test_a_failed_run_comes_first_with_its_diagnosis(show, tmp_path):
    path = solved(tmp_path, WEIGHTED)
    execute(path, "UPDATE time_series SET value = 200 WHERE value = 80")
    assert cli("solve", path).status == 1
    page = show(path)
    assert "infeasible" in page.locator("h1").inner_text()
    diagnosis, earlier, stale = page.locator("header .notice").all_inner_texts()[:3]
    assert "no solution" in diagnosis and "power is short of 50" in diagnosis
    assert "earlier run" in earlier and "inputs have changed" in stale


def test_names_stay_text(show, tmp_path):
    unit, node = "<b>a</b>&amp;%{x}$y$", '</script><!--<i>"2030'
    path = solved(tmp_path, DEMO)
    rename(path, "unit", "ccgt", unit)
    rename(path, "node", "power", node)
    rename(path, "model", "demo", "</title><u>{{ 1 }}")
    assert cli("solve", path).status == 0
    page = show(path)
    page.evaluate("Promise.all(all('.plot').filter(plot => plot.offsetParent).map(draw))")
    page.wait_for_function("all('.plot').every(plot => !plot.offsetParent || plot.dataset.state === 'drawn')")
    assert page.title().startswith("</title><u>{{ 1 }}")
    texts = page.evaluate(
        "Object.fromEntries(all('figure').map(f => [f.dataset.key, all('text', f).map(t => t.textContent).join()]))"
    )
    for key in ("system", "energy_flow", f"dispatch/{node}", "commitment", "capacity"):
        assert unit in texts[key], key
    for key in ("system", "energy_flow", "prices", f"curve/{unit}"):
        assert node in texts[key], key
    assert all(unit in page.locator(f"#{anchor}-0 table").first.inner_text() for anchor in ("accounts", "units"))


def test_drilling_down_from_the_whole(show, tmp_path):
    page = show(solved(tmp_path, GRID))
    drawn(page, "technology_capacity").locator(".bars .point").nth(1).click(force=True)
    assert values(drawn(page, "capacity/wind"), "existing", "x") == [40, 20]
    drawn(page, "map").locator(".scatterlayer .trace").last.locator(".point").nth(1).click(force=True)
    assert values(drawn(page, "dispatch/south"), "from north") == [30, 5, 5]

    drawn(page, "energy_flow").locator(".sankey-node", has_text="gas").locator("rect").first.click(force=True)
    assert values(drawn(page, "capacity/gas"), "existing", "x") == [100, 15]

    page.locator("#accounts-0 .group", has_text="gas").click()
    names = page.locator('#accounts-0 [data-table="units"] tbody tr:visible td:first-child')
    assert names.all_inner_texts() == ["old", "new"]
    page.locator('#accounts-0 [data-table="units"]').get_by_role("button", name="Profit").click()
    assert names.all_inner_texts() == ["new", "old"]
    page.locator('#accounts-0 [data-table="units"] input').fill("HILL")
    assert names.all_inner_texts() == ["hill"]


def test_labels_do_not_overlap(show, tmp_path):
    steps = [f"the output of conversion step {letter}" for letter in "ABCDEF"]
    script = model(1) + "".join(f"INSERT INTO node (name, demand) VALUES ('{node}', 1);" for node in steps)
    for taken, given in zip([None, *steps], steps, strict=False):
        script += f"""INSERT INTO unit (name) VALUES ('What makes {given}');
            INSERT INTO unit__to_node (unit, node, vom_cost) VALUES ('What makes {given}', '{given}', 1);"""
        script += f"""INSERT INTO unit__from_node (unit, node) VALUES ('What makes {given}', '{taken}');
            INSERT INTO unit__node__node (unit, node1, node2, fix_ratio_out_in_unit_flow)
            VALUES ('What makes {given}', '{given}', '{taken}', 0.5);""" * bool(taken)
    page = show(solved(tmp_path, script))
    for key in ("system", "energy_flow"):
        labels = drawn(page, key).locator(".node-label, .textpoint text")
        boxes = labels.evaluate_all("all => all.filter(t => t.textContent).map(t => t.getBoundingClientRect())")
        assert len(boxes) >= 12
        for a, b in combinations(boxes, 2):
            assert min(a["right"], b["right"]) <= max(a["left"], b["left"]) or (
                min(a["bottom"], b["bottom"]) <= max(a["top"], b["top"])
            ), key


def test_a_long_run_is_averaged_until_it_is_zoomed_into(show, tmp_path):
    demand = np.tile(np.arange(24.0), 365)
    page = show(solved(tmp_path, model(8760) + PLANTS + series("node", "power", "demand", demand)))
    plot, caption = drawn(page, "dispatch/power"), page.locator('[data-key="dispatch/power"] .zoom')
    assert values(plot, "demand") == [11.5] * 366
    assert "means over 1 day" in caption.inner_text()

    box = plot.locator(".nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 400, box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 425, box["y"] + 100, steps=3)
    page.mouse.up()
    playwright.expect(caption).to_contain_text("Double-click")
    times, hourly = values(plot, "demand", "x"), values(plot, "demand")
    assert len(hourly) > 100 and hourly[:-1] == [int(time[11:13]) for time in times[:-1]]

    plot.locator('[data-title="Reset axes"]').click()
    playwright.expect(caption).to_contain_text("means over 1 day")
    assert len(values(plot, "demand")) == 366
