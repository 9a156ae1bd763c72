"""The report in a browser, from a copy that has nothing beside it."""

import shutil
import zipfile
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import sync_playwright

pytestmark = pytest.mark.workflow
PAPERS = Path(__file__).parents[2] / "results" / "report"
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture(scope="module", params=["small study", "five papers"])
def mailed(request, browser, tmp_path_factory):
    if request.param == "five papers" and not (PAPERS / "index.html").is_file():
        pytest.skip("the pipeline has not run in this checkout; run `make` first")
    source = (
        PAPERS if request.param == "five papers" else request.getfixturevalue("snapshot")[0].root / "results/report"
    )
    return shutil.copytree(source, tmp_path_factory.mktemp("mailed") / "report")


def test_pages_load_offline_fit_a_phone_and_link_to_what_exists(browser, mailed):
    page = browser.new_page(viewport={"width": 360, "height": 740})
    problems = []
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", problems.append)
    page.on("requestfailed", lambda request: problems.append(request.url))
    page.on("request", lambda request: request.url.startswith(mailed.as_uri()) or problems.append(request.url))
    pages = list(mailed.rglob("*.html"))
    assert len(pages) > 1
    for file in pages:
        page.goto(file.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, file
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)"), file
        for link in map(urlsplit, page.evaluate("[...document.links].map(link => link.href)")):
            target = Path(url2pathname(link.path))
            assert link.scheme == "file"
            assert target.is_relative_to(mailed)
            assert target.is_file()
            assert not link.fragment or f'id="{link.fragment}"' in target.read_text(encoding="utf-8")
    assert problems == []


def test_claims_filter_by_verdict(browser, mailed):
    page = browser.new_page()
    page.goto(max(mailed.glob("*/index.html")).as_uri())
    label = page.locator("label[for=show-contradicted]")
    label.click()
    shown = page.locator("table.claims tbody tr:visible .verdict").all_inner_texts()
    assert shown
    assert shown == ["contradicted"] * int(label.inner_text().split()[-1])
    assert page.locator("#equations math").count() > 5


def test_a_title_stays_text(browser, snapshot):
    page = browser.new_page()
    page.goto((snapshot[0].root / "results/report/school/index.html").as_uri())
    assert page.locator("h1").inner_text() == "School <b>influenza</b> & {{ 7 * 7 }}"


def test_snakemakes_own_report_has_categories_and_captions(checkout):
    checkout.snakemake("--report", "own.zip")
    with zipfile.ZipFile(checkout.root / "own.zip") as archive:
        (page,) = [archive.read(name).decode() for name in archive.namelist() if name.endswith("report.html")]
    assert "Optimal control" in page
    assert "A caption with *stars*, &lt;i&gt;tags&lt;/i&gt; and {{ 6 * 7 }}." in page
