"""Remake the pictures of the report: python docs/images/photograph_report.py [results/report]"""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

OFFLINE = [
    *("--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
]
report, images = Path(sys.argv[1] if sys.argv[1:] else "results/report").resolve(), Path(__file__).parent

with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)
    page = browser.new_page(viewport={"width": 1280, "height": 1600})
    page.goto((report / "index.html").as_uri())
    bottom = page.locator(".card").last.evaluate("card => card.getBoundingClientRect().bottom")
    page.screenshot(path=images / "report.png", clip={"x": 0, "y": 0, "width": 1280, "height": bottom + 16})
    page.goto((report / "dengue-sex" / "index.html").as_uri())
    page.locator("#table07").screenshot(path=images / "report-table.png")
