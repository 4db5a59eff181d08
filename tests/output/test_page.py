"""The page to hand out, in a real browser."""

import re
import shutil

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

import twt_bnb as twt
from twt_bnb.output.page import page

from helpers.paths import EXAMPLES

HOSTILE = [
    "</script><script>window.hacked=1</script>",
    '"><img src=https://example.invalid/a onerror=window.hacked=1>',
    "<!--<script>",
    "&amp; ${x} \u2028 \\",
]


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def show(browser, tmp_path):
    """Every test also shows that the page asks for nothing and logs no error."""
    tab, faults, path = browser.new_context(offline=True).new_page(), [], tmp_path / "plan.html"
    tab.on("console", lambda message: faults.append(message.text))
    tab.on("pageerror", faults.append)
    tab.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))

    def show(text):
        path.write_text(text, encoding="utf-8")
        tab.goto(path.as_uri())
        return tab

    yield show
    tab.close()
    assert faults == []


@pytest.fixture(scope="module")
def result():
    calendar = {"start": "2026-03-16 08:00", "shifts": "Mon-Fri 08:00-16:00"}
    return twt.solve(twt.read(EXAMPLES / "order_book.csv", setups=EXAMPLES / "paint_changes.csv", **calendar))


def bar(tab, number):
    return tab.locator(f'rect[data-job="{number}"]').last


def test_the_figures_and_lists_say_what_the_plan_is(show, result):
    tab = show(page([result]))
    expect(tab.locator(".verdict")).to_contain_text("proved best")
    expect(tab.locator(".figures tbody tr").nth(3).locator("td")).to_have_text(["cost", "115", "2575", "305"])
    expect(tab.locator(".figures tbody tr").nth(1)).to_contain_text("71%")
    expect(tab.locator(".machines td").last).to_have_text("Tue 2026-03-17 11:55")
    expect(tab.locator(".late td:last-child").first).to_contain_text("for other orders")
    expect(tab.locator(".legend")).to_contain_text("an estimate")
    assert tab.locator("rect.price").count() > 10
    expect(tab.locator(".late tbody td:first-child")).to_have_text(["Radiators", "Garden gate"])
    expect(tab.locator(".work tbody td:first-child")).to_have_text(result.table()["job"])
    expect(tab.locator("rect.break")).to_have_count(1)
    tab.emulate_media(media="print")
    expect(tab.locator(".tools").last).to_be_hidden()
    expect(tab.locator(".work")).to_be_visible()


def test_each_lane_has_its_own_breaks(show):
    tab = show(page([twt.solve(twt.Instance([4, 4], [1, 1], [0, 0], machines=2, breaks={1: [(1, 2)]}))]))
    expect(tab.locator("rect.break")).to_have_count(1)
    expect(tab.locator("rect.break")).to_have_attribute("y", "114")


def test_zoom_hover_and_search(show, result):
    tab = show(page([result]))
    bar(tab, 2).hover()
    expect(tab.locator(".details")).to_contain_text("Radiators")
    expect(tab.locator(".details")).to_contain_text("Late by 35 minutes")
    tab.get_by_label("Find an order").fill("LOCK")
    expect(tab.locator(".count")).to_have_text("1 found")
    expect(tab.locator(".details")).to_contain_text("Ends: Mon 2026-03-16 15:10")
    width = bar(tab, 3).bounding_box()["width"]
    tab.get_by_text("Zoom in").click()
    assert bar(tab, 3).bounding_box()["width"] == pytest.approx(2 * width, rel=0.05)
    tab.get_by_text("Show all").click()
    assert bar(tab, 3).bounding_box()["width"] == pytest.approx(width, rel=0.05)


def test_the_keyboard_reaches_every_job(show):
    result = twt.solve(twt.generate(7, 0.5, 0.5, 1, machines=2))
    tab = show(page([result]))
    tab.locator("svg.gantt").focus()
    met = set()
    for key in (
        ["ArrowRight"] * 8 + ["ArrowDown", *["ArrowRight"] * 7, *["ArrowLeft"] * 7, "ArrowUp"] + ["ArrowLeft"] * 7
    ):
        tab.keyboard.press(key)
        met.add(tab.locator(".details").inner_text().splitlines()[0])
    assert met == set(result.instance.names)


def test_names_stay_text(show):
    rows = [[name, name, 2, 1, 0] for name in HOSTILE]
    table = dict(zip(["order", "family", "p", "w", "d"], map(list, zip(*rows, strict=True)), strict=True))
    result = twt.solve(twt.Instance.from_frame(pd.DataFrame(table), machines=HOSTILE[:2]))
    tab = show(page([result]))
    assert HOSTILE[0] in tab.locator(".work td:first-child").all_inner_texts()
    tab.get_by_label("Find an order").fill("<img")
    expect(tab.locator(".details")).to_contain_text(HOSTILE[1])
    assert (tab.evaluate("window.hacked"), tab.locator("img").count()) == (None, 0)
    frame = show(f"<!doctype html>{result._repr_html_()}").frame_locator("iframe")
    frame.get_by_label("Find an order").fill("<!--")
    expect(frame.locator(".details")).to_contain_text(HOSTILE[2])


def test_odd_plans_have_a_page(show):
    none = twt.Instance([2], [1], [1], deadlines=[1])
    results = [twt.solve(jobs) for jobs in (none, twt.Instance([], [], []), twt.Instance([0, 0], [1, 1], [0, 0]))]
    results.append(twt.solve(twt.generate(300, 0.6, 0.4, 1, max_setup=50), time_limit=0))
    verdicts = show(page(results)).locator(".verdict")
    expect(verdicts).to_contain_text(["No plan is possible", "proved best", "proved best", "not proved best"])


def test_picking_a_step_shows_its_order_and_only_orders_are_late(show):
    times = [[3, None], [None, 4], [None, 2], [5, None]]
    tab = show(page([twt.solve(twt.Instance(times, [0, 2, 0, 5], [0] * 4, precedences=[(0, 1), (2, 3)]))]))
    expect(tab.locator("section.late h2")).to_have_text("Late orders (2)")
    expect(tab.locator(".route")).to_have_count(0)
    bar(tab, 0).click()
    expect(tab.locator(".step")).to_have_count(2)
    expect(tab.locator(".route")).to_have_count(1)


def test_nights_fold_away(show, result):
    tab = show(page([result]))
    folded, night = (each.bounding_box()["width"] for each in (bar(tab, 0), tab.locator("rect.break")))
    tab.get_by_label("Fold away").uncheck()
    assert night < 5 < 500 < tab.locator("rect.break").bounding_box()["width"]
    assert folded > 2 * bar(tab, 0).bounding_box()["width"]


def test_any_column_colours_and_filters_and_the_legend_has_every_value(show):
    names, colours = [f"WO2026-{number:04}" for number in range(40)], ["dark red", "white", *map(str, range(38))]
    table = {"order": names, "family": colours, "customer": ["Acme", "<b>"] * 20, "p": [1] * 40, "d": range(1, 41)}
    tab = show(page([twt.solve(twt.Instance.from_frame(pd.DataFrame(table)))]))
    assert set(colours) <= set(tab.locator(".legend span").all_inner_texts())
    assert [bar(tab, number).get_attribute("fill") for number in (0, 1)] == ["#ee6677", "#ffffff"]
    assert "039" in " ".join(tab.locator("svg.gantt text").all_text_contents())
    assert "--" not in tab.locator("article").inner_text()
    expect(tab.locator(".note")).to_contain_text("changing family takes no time")
    tab.get_by_label("Colour by").select_option("customer")
    assert bar(tab, 0).get_attribute("fill") == bar(tab, 2).get_attribute("fill") != bar(tab, 1).get_attribute("fill")
    tab.get_by_label("Show only").select_option("customer")
    tab.get_by_label("Value").select_option("<b>")
    assert [bar(tab, number).get_attribute("class") for number in (0, 1)] == ["faded", ""]
    bar(tab, 1).hover()
    expect(tab.locator(".details")).to_contain_text("customer: <b>")
    expect(tab.locator(".work tbody tr").nth(1)).to_contain_text("<b>")


def test_a_notebook_that_is_not_trusted_shows_a_picture(show, result):
    expect(show(f"<!doctype html>{result._repr_html_()}").locator("img")).to_be_hidden()
    tab = show("<!doctype html>" + re.sub(r"<(iframe|style).*?</\1>", "", result._repr_html_(), flags=re.DOTALL))
    expect(tab.locator("img")).to_be_visible()
    assert tab.locator("img").evaluate("image => image.naturalWidth") > 0
