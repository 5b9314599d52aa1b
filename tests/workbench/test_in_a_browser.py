"""The workbench as a user meets it. All tests share one server on loopback, its folder, and one browser."""

import re
import signal
import subprocess
import sys
import tomllib
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from output.pages import CHROMIUM, needs_chromium

import pipebed

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
pytestmark = [needs_chromium, pytest.mark.xdist_group("workbench")]

ROOT = Path(__file__).parents[2]
TUTORIAL = re.search(r"```toml\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text("utf-8"), re.S)[1]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
MARKUP = "<img src=x onerror=window.ran=1></script>{{7*7}}`${window.ran=1}`"
SOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbench") / "job"
    folder.mkdir()
    command = [sys.executable, "-m", "pipebed", "edit", "--no-browser"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            with playwright.sync_playwright() as driver:
                browser = driver.chromium.launch(executable_path=CHROMIUM, args=[*QUIET, "--disable-gpu"])
                page = browser.new_context(viewport={"width": 1366, "height": 660}).new_page()
                page.context.set_default_timeout(120_000)  # the kernels may have to compile
                expect.set_options(timeout=120_000)
                asked, errors = [], []
                page.context.on("request", lambda request: asked.append(request.url))
                page.on("pageerror", lambda error: errors.append(error))
                address = server.stdout.readline().strip()
                page.goto(address)
                yield SimpleNamespace(page=page, folder=folder, address=urlsplit(address))
                assert not errors
                own = (address.partition("?")[0], "data:", "blob:")
                assert [url for url in asked if not url.startswith(own)] == []  # so it works offline
        finally:
            server.send_signal(signal.SIGTERM)


def field(page, place):
    return page.locator(f'[name="{place}"]').last


def press(page, name):
    page.get_by_role("button", name=name, exact=True).last.click()


def verdict(page, word):
    expect(page.locator(".ahead")).to_have_count(0)
    expect(page.locator(".banner .status")).to_have_text(word)


def drop(page, name, text, on="body"):
    files = page.evaluate_handle(
        """([name, text]) => { const all = new DataTransfer();
        all.items.add(new File([text], name)); return all }""",
        [name, text],
    )
    page.dispatch_event(on, "drop", {"dataTransfer": files})


def saved(bench):
    expect(bench.page.locator(".ahead")).to_have_count(0)  # or "Saved" may be of the text before
    bench.page.keyboard.press("Control+s")
    expect(bench.page.locator(".saved")).to_have_text("Saved")
    return tomllib.loads(bench.file.read_text("utf-8"))


@pytest.fixture
def page(bench, request):
    """With the tutorial's case open, in a file of its own."""
    name = f"{request.node.name[:40]}.toml"
    drop(bench.page, name, TUTORIAL)
    expect(bench.page.locator("header .name")).to_have_text(name)
    verdict(bench.page, "PASS")
    bench.file = bench.folder / name
    yield bench.page
    saved(bench)


def test_from_an_empty_start_to_a_saved_case_and_a_report(bench):
    page = bench.page
    if not page.wait_for_selector(".start, header").get_attribute("class").startswith("start"):
        press(page, "Open")  # another test came first
    press(page, "30 in X65 across a strike-slip fault")
    verdict(page, "PASS")
    field(page, "pipe.wall_thickness").fill("20 mm")
    expect(page.locator(".banner")).to_contain_text("Before: PASS")
    press(page, "Save")
    page.get_by_label("File name").fill("../mine")
    page.keyboard.press("Enter")
    expect(page.get_by_text("This is no name for a file")).to_be_visible()
    page.get_by_label("File name").fill("mine")
    page.keyboard.press("Enter")
    expect(page.locator(".saved")).to_have_text("Saved")
    example = (ROOT / "examples" / "strike_slip.toml").read_text("utf-8")
    wanted = re.sub(r'wall_thickness = ".*?"', 'wall_thickness = "20 mm"', example)
    assert (bench.folder / "mine.toml").read_text("utf-8") == wanted
    assert not (bench.folder.parent / "mine.toml").exists()
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Report", exact=True).click()
    expect(opened.value.locator(".verdict strong")).to_have_text("PASS")
    opened.value.close()
    alone = pipebed.analyse(pipebed.load_case(bench.folder / "mine.toml"))
    assert pipebed.load_results(bench.folder / "mine_results").input_hash == alone.input_hash
    expect(page.locator(".governing")).to_contain_text(f"{alone.governing.utilisation:.2f}")


def test_a_bad_value_is_told_at_its_field_and_leaves_no_verdict(bench, page):
    wall = field(page, "pipe.wall_thickness")
    wall.fill("8 kg")
    expect(page.locator('[data-place="pipe.wall_thickness"] .problem')).to_contain_text("not a unit of")
    verdict(page, "No verdict")
    expect(page.locator(".verdict")).to_be_hidden()
    wall.fill("")
    wall.press_sequentially("1.5")  # in the field's own unit
    verdict(page, re.compile("FAIL|STOPPED"))
    saved(bench)
    assert bench.file.read_text("utf-8") == TUTORIAL.replace('"8 mm"', '"1.5 mm"')
    press(page, "Soil")
    field(page, "soil[1].model").select_option("none")
    page.get_by_text("Remove what does not belong here: unit_weight, friction_angle").click()
    expect(field(page, "soil[1].friction_angle")).to_be_hidden()
    assert saved(bench)["soil"] == [{"model": "none"}]


def test_a_paste_a_dropped_file_and_a_change_to_that_file_redraw_the_route(bench, page):
    press(page, "Route")
    field(page, "route.points[2].x").focus()
    page.evaluate(
        """(cells) => { const clipboardData = new DataTransfer(); clipboardData.setData("text/plain", cells);
        const paste = new ClipboardEvent("paste", { clipboardData, bubbles: true });
        document.activeElement.dispatchEvent(paste) }""",
        "100,5\t0\r\n140\t0\r\n",
    )
    expect(page.locator(".drawing")).to_contain_text("length 140 m")
    assert saved(bench)["route"]["points"] == [{"x": 0}, {"x": 100.5, "y": 0}, {"x": 140, "y": 0}]
    drop(page, "route.csv", "x [m],y [m]\n0,0\n150,0\n")
    press(page, "Use it")
    expect(page.locator(".drawing")).to_contain_text("length 150 m")
    (bench.folder / "route.csv").write_text("x [m],y [m]\n0,0\n170,0\n")
    expect(page.locator(".drawing")).to_contain_text("length 170 m")
    (bench.folder.parent / "beyond.csv").write_text("x [m],y [m]\n0,0\n190,0\n")
    field(page, "route.points").fill("../beyond.csv")
    expect(page.locator(".problems")).to_contain_text("outside the case's folder")


def test_the_text_and_the_file_move_the_forms_and_markup_stays_text(bench, page):
    page.locator(".cm-line", has_text="material").click()
    page.keyboard.press("End")
    page.keyboard.insert_text('\ncorrosion_allowance = "1 mm"')
    expect(field(page, "pipe.corrosion_allowance")).to_have_value("1 mm")
    marked = TUTORIAL.replace('"settlement"', f'"{MARKUP}"').replace(
        "[[soil]]", f'[[soil]]\nname = "{MARKUP}"'
    )
    bench.file.write_text(marked, "utf-8")
    expect(page.locator(".checks")).to_contain_text(MARKUP)
    data = saved(bench)
    assert (data["pipe"]["corrosion_allowance"], data["stage"][1]["name"]) == ("1 mm", MARKUP)
    page.reload()
    page.get_by_role("tab", name="Plots").click()
    expect(page.frame_locator("iframe").first.locator("#stage")).to_contain_text(MARKUP)
    field(page, "pipe.material").fill(MARKUP)
    expect(page.locator(".problems")).to_contain_text("<img")
    assert page.evaluate("[window.ran, document.querySelector('img[src=x]')]") == [None, None]


def test_a_key_hides_the_verdict_before_the_server_knows_and_the_plots_keep_their_view(page):
    page.get_by_role("tab", name="Plots").click()
    plots = page.frame_locator("iframe").first
    plots.locator("#stage").select_option(index=0)
    plot = plots.locator(".sheet.chosen .plot").first
    plot.scroll_into_view_if_needed()
    box = plot.locator(".grid").bounding_box()
    for share, act in ((0.4, page.mouse.down), (0.6, page.mouse.up)):
        page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
        act()
    expect(plot).to_have_class(re.compile("zoomed"))
    first = plot.locator(".numbers text").first.text_content()
    plots.locator("body").evaluate("body => new Promise((done) => setTimeout(done, 0, body.id = 'old'))")
    in_sight = field(page, "pipe.wall_thickness").evaluate(
        """async (wall) => { wall.value = "9 mm"; wall.dispatchEvent(new Event("input"));
        await Vue.nextTick();  // no answer can come in this time
        return [...document.querySelectorAll(".banner .status")].map((one) => one.checkVisibility()) }"""
    )
    assert in_sight == [False]
    expect(plots.locator("body:not(#old) .sheet.chosen[data-stage='0'] .zoomed").first).to_be_visible()
    expect(plot.locator(".numbers text").first).to_have_text(first)
    expect(page.locator(".banner .status")).to_be_visible()


def test_one_click_gives_the_capacity_and_an_edit_takes_it_away(page):
    page.get_by_text("more: ").first.click()
    field(page, "pipe.law").select_option("elastic")  # the quickest
    press(page, "Capacity")
    link = page.get_by_role("link", name="Report of the capacity")
    expect(link).to_be_visible()
    field(page, "pipe.wall_thickness").fill("thin")
    expect(link).to_be_hidden()


def test_it_answers_only_its_own_address_its_own_pages_and_the_token(bench):
    host, token = bench.address.netloc, bench.address.query
    assert bench.address.hostname == "127.0.0.1"

    def answer(path, method="GET", **headers):
        with closing(HTTPConnection(host, timeout=60)) as connection:
            connection.request(method, path, headers={k.replace("_", "-"): v for k, v in headers.items()})
            return connection.getresponse()

    cookie = answer(f"/?{token}").getheader("Set-Cookie").partition(";")[0]
    socket = "/_nicegui_ws/socket.io/?EIO=4&transport="
    for path, method, extra, welcome in (
        ("/", "GET", {}, 200),
        ("/written/results", "GET", {}, 200),
        ("/file?name=empty.csv", "PUT", {}, 200),
        (f"{socket}polling", "GET", {}, 200),
        (f"{socket}websocket", "GET", SOCKET, 101),
    ):
        for headers in (
            {},
            {"Cookie": f"{cookie}x"},
            {"Cookie": cookie, "Host": f"elsewhere.invalid:{bench.address.port}"},
            {"Cookie": cookie, "Origin": "http://elsewhere.invalid"},
            {"Cookie": cookie, "Origin": "http://127.0.0.1"},
            {"Cookie": cookie, "Origin": "null"},
            {"Cookie": cookie, "Sec_Fetch_Site": "same-site"},
        ):
            assert answer(path, method, **extra, **headers).status in (400, 403), (path, headers)
        assert answer(path, method, **extra, Cookie=cookie, Origin=f"http://{host}").status == welcome
    assert answer("/?token=wrong").status == 403
    for name in ("../up.csv", "..%5Cup.csv", ".hidden", bench.folder.parent / "up.csv"):
        assert answer(f"/file?name={name}", "PUT", Cookie=cookie).status == 400
    assert not (bench.folder.parent / "up.csv").exists()
