"""The report in a browser, unpacked from its zip into a folder that has nothing beside it."""

import json
import shutil
import zipfile
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from axe_playwright_python.sync_playwright import Axe
from invented_run import MARKUP, write_run
from PIL import Image
from playwright.sync_api import sync_playwright

from fracepi.layout import Layout
from fracepi.pipeline.config import Config
from fracepi.report.archive import write_archive
from fracepi.report.comparison import compare
from fracepi.report.comparison_page import as_html
from fracepi.report.site import write_site

OFFLINE = [
    *("--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
]
PHONE, DESK, A4 = ({"width": width, "height": 800} for width in (390, 1280, 688))
SETTINGS = Config(formats=["png"]).model_dump(mode="json")
TOP_OF_FIRST_FIGURE = "document.images[0].getBoundingClientRect().top + scrollY"
WIDTH = "document.documentElement.scrollWidth"


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture
def page(browser):
    """It fails the test if anything is logged, or asked for that is not a file."""
    page, problems = browser.new_page(viewport=DESK), []
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", problems.append)
    page.on("requestfailed", lambda request: problems.append(request.url))
    page.on("request", lambda request: request.url.startswith(("file:", "data:")) or problems.append(request.url))
    yield page
    page.close()
    assert problems == []


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return write_run(tmp_path_factory.mktemp("invented"))


def archived(studies, layout, folder, settings=SETTINGS, **options):
    write_site(studies, layout, settings, folder, folder / "made", **options)
    write_archive(folder / "made", folder / "report.zip")
    return folder / "report.zip"


def unpacked(archive, folder):
    with zipfile.ZipFile(archive) as files:
        files.extractall(folder)
    return folder / "report"


@pytest.fixture(scope="module")
def report(run, tmp_path_factory):
    return unpacked(archived(*run, tmp_path_factory.mktemp("site")), tmp_path_factory.mktemp("mailed"))


@pytest.fixture
def copied(run, tmp_path):
    return run[0], Layout(shutil.copytree(run[1].root, tmp_path / "copy"))


def assert_accessible(page):
    found = Axe().run(page).response["violations"]
    serious = [(v["id"], v["nodes"][0]["html"]) for v in found if v["impact"] in ("serious", "critical")]
    assert serious == [], page.url


def assert_sound(page, report, files):
    """Each page fits a phone and a sheet of paper, shows a figure early, and links only to what the report has."""
    for file in files:
        page.set_viewport_size(PHONE)
        page.goto(file.as_uri())
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)"), file
        assert file.name != "index.html" or page.evaluate(TOP_OF_FIRST_FIGURE) < 1200, file
        page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
        assert page.evaluate(WIDTH) <= PHONE["width"], file
        page.set_viewport_size(A4)
        page.emulate_media(media="print")
        assert page.evaluate(WIDTH) <= A4["width"], f"{file} is cut off in print"
        page.emulate_media(media="screen")
        for link in map(urlsplit, set(page.evaluate("[...document.links].map(link => link.href)"))):
            target = Path(url2pathname(link.path))
            assert link.scheme == "file"
            assert target.is_relative_to(report)
            assert target.is_file()
            assert not link.fragment or f'id="{unquote(link.fragment)}"' in target.read_text(encoding="utf-8")


def test_every_page_is_sound_and_accessible(page, report):
    pages = [file for file in sorted(report.rglob("*.html")) if file.parts[-3:-1] != ("own", "notebooks")]
    assert len(pages) == 5
    for file in pages:
        assert_sound(page, report, [file])
        assert_accessible(page)


def test_users_text_stays_text(page, report):
    for name in ("index.html", "paper/index.html", "own/index.html", "paper/notebooks/model.html", "provenance.html"):
        page.goto((report / name).as_uri())
        assert page.locator("img[src=x], img[onerror], img[src='outside.png']").count() == 0
        assert MARKUP in page.locator("main").inner_text()


def test_a_card_has_the_figure_the_verdicts_the_finding_and_the_recommendation(page, report):
    page.goto((report / "index.html").as_uri())
    paper, own = page.locator(".card").all()
    assert paper.locator("img").count() == own.locator("img").count() == 1
    assert paper.get_by_role("img", name="2 reproduced, 0 recovered, 1 contradicted, 1 undetermined").is_visible()
    assert "One cost is wrong." in paper.inner_text()
    assert "The recommendation does not stand" in paper.inner_text()
    assert "R0 without control 2 above 1" in " ".join(own.inner_text().split())


def test_a_paper_keeps_its_order_and_layout_and_variants_stand_side_by_side(page, report):
    page.goto((report / "paper/index.html").as_uri())
    assert page.locator("#paper .exhibit").evaluate_all("all => all.map(e => e.id)") == [
        "table01",
        "table02",
        "figure01",
    ]
    cells = [" ".join(text.split()) for text in page.locator("#table02 .paper .cell").all_inner_texts()]
    assert cells == [
        "printed 1,250 computed 1,251 ✓ reproduced",
        "printed 3.20 × 104 computed 4.123 × 104 as run 3.200 × 104 ✗ contradicted",
    ]
    left, right = (figure.bounding_box() for figure in page.locator("#figure01 figure").all())
    assert left["y"] == right["y"]
    assert "It falls" in page.locator("#figure01 .lines").inner_text()
    assert page.locator("section").last.get_attribute("id") == "claims"


def test_a_cell_leads_by_keyboard_to_its_reason_its_command_and_its_notebook(page, report):
    page.goto((report / "paper/index.html").as_uri())
    page.locator(".cell").first.focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    shown = page.locator("dialog").inner_text()
    assert f"Because {MARKUP}" in shown
    assert "fracepi run paper/study.yaml results/paper/tables/table02.csv" in shown
    assert_accessible(page)
    page.keyboard.press("Escape")
    assert page.evaluate("document.activeElement.hash") == "#claim-cost-b"
    page.locator("#figure01").get_by_role("link", name="its notebook").first.click()
    assert page.locator("figure:target img").get_attribute("src") == "../figures/figure01.png"


def test_claims_filter_by_keyboard(page, report):
    page.goto((report / "paper/index.html").as_uri())
    visible = page.locator(".claim:visible")
    page.locator("input[name=verdict]").first.focus()
    page.keyboard.press("ArrowRight")
    assert visible.evaluate_all("all => all.map(e => e.id)") == ["claim-cost-a", "claim-own-b"]
    page.locator("select[name=basis]").select_option("arithmetic")
    assert visible.evaluate_all("all => all.map(e => e.id)") == ["claim-own-b"]
    page.locator("input[name=words]").fill("horizon")
    assert page.locator("output").inner_text() == "Showing 0 of 4"


def test_a_failure_comes_first_and_the_rest_is_still_shown(page, copied, tmp_path):
    studies, layout = copied
    for file in (layout.table("paper", "claims"), layout.figure("paper", "figure01", "png")):
        file.unlink()
    shutil.rmtree(layout.results / "own")
    failures = [("paper", "control", f"no optimum in {layout.root}/x.csv {MARKUP}")]
    report = unpacked(archived(studies, layout, tmp_path, failures=failures), tmp_path)
    for name in ("index.html", "paper/index.html"):
        page.goto((report / name).as_uri())
        assert page.locator("h2").first.inner_text() == "1 job failed"
        assert f"paper: Optimal control\n\nno optimum in x.csv {MARKUP}" in page.locator("#failures").inner_text()
    assert "Not made in this run" in page.locator("#figure01").inner_text()
    assert page.locator("#table02 table").is_visible()


def test_a_run_with_other_inputs_drops_the_findings_and_its_commands_repeat_it(copied, tmp_path):
    studies, layout = copied
    check = json.loads(layout.file("paper", "check.json").read_text()) | {"departures": ["overridden values"]}
    layout.file("paper", "check.json").write_text(json.dumps(check))
    settings = SETTINGS | {"overrides": {"paper": {"gamma": 3}}}
    report = unpacked(archived(studies, layout, tmp_path, settings, defaults=SETTINGS), tmp_path)
    paper, own = ((report / name / "index.html").read_text(encoding="utf-8") for name in ("paper", "own"))
    assert "was run with overridden values" in paper
    assert "One cost is wrong" not in paper
    assert "The recommendation" not in paper
    assert "--config &#39;overrides=" in paper
    assert "--config" not in own


def test_a_table_without_a_layout_and_a_setting_without_an_alternative(page, copied, tmp_path):
    studies, layout = copied
    layout.file("paper", "check.json").write_text(json.dumps({"departures": [], "differences": []}))
    layout.table("paper", "recovered").write_text(
        "variant,settings,claim,role,printed,instead,computed,agrees,computed_instead,agrees_instead\n"
        "base,beta_h,cost-a,inferred from,1250,,1251.4,True,,\nbase,beta_h,cost-b,independent,3.2e4,,41234,False,,\n"
    )
    page.goto((unpacked(archived(studies, layout, tmp_path), tmp_path) / "paper/index.html").as_uri())
    assert page.locator("#table02 .paper tbody th").all_inner_texts() == ["Cost of A", "Cost of B", "Cost of B, summed"]
    assert "Of the others that depend on it, 0 of 1 then agree." in page.locator("#settings").inner_text()


def test_the_zip_has_the_same_bytes_wherever_the_run_was_made(run, report, tmp_path):
    write_archive(report, tmp_path / "first.zip")
    assert archived(*write_run(tmp_path), tmp_path).read_bytes() == (tmp_path / "first.zip").read_bytes()


def test_a_comparison_shows_changed_figures_side_by_side(page, run, copied, tmp_path):
    old, new = run[1], copied[1]
    Image.new("RGB", (300, 100), "white").save(new.figure("own", "figure01", "png"))
    new.table("own", "r0").write_text("variant,r0\nbase,2.5\n")
    (tmp_path / "changes.html").write_text(as_html(compare(old.root, new.root), old.root, new.root), "utf-8")
    page.goto((tmp_path / "changes.html").as_uri())
    left, right = (picture.bounding_box() for picture in page.locator("img").all())
    assert left["y"] == right["y"]
    assert "+25%" in page.locator("table").inner_text()
    assert_sound(page, tmp_path, [tmp_path / "changes.html"])
    assert_accessible(page)


@pytest.mark.workflow
def test_the_workflow_writes_a_sound_report(page, snapshot, tmp_path):
    report = unpacked(snapshot[0].root / "results" / "report.zip", tmp_path)
    assert_sound(page, report, sorted(report.rglob("*.html")))
    page.goto((report / "school/index.html").as_uri())
    assert page.locator("h1").inner_text() == "School <b>influenza</b> & {{ 7 * 7 }}"
    assert page.locator("#equations math").count() > 5
    assert page.locator(".missing").count() == 0
    assert not any(str(snapshot[0].root).encode() in file.read_bytes() for file in report.rglob("*.*"))


@pytest.mark.workflow
def test_the_five_papers(page, replication, tmp_path):
    report = unpacked(replication / "results" / "report.zip", tmp_path)
    page.goto((report / "index.html").as_uri())
    assert page.locator(".card").last.evaluate("card => card.getBoundingClientRect().bottom") <= 2 * DESK["height"]
    assert_accessible(page)
    assert_sound(page, report, [report / "index.html", *sorted(report.glob("*/index.html"))])
    assert page.locator(".missing").count() == 0


@pytest.mark.workflow
def test_snakemakes_own_report_has_categories_and_captions(checkout):
    checkout.snakemake("--report", "own.zip")
    with zipfile.ZipFile(checkout.root / "own.zip") as archive:
        (page,) = [archive.read(name).decode() for name in archive.namelist() if name.endswith("report.html")]
    assert "Optimal control" in page
    assert "A caption with *stars*, &lt;i&gt;tags&lt;/i&gt; and {{ 6 * 7 }}." in page
