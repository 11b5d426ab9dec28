"""Opens the reports in the working directory in Chromium, and checks what it lays out."""

import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

# The labels that stick out of their figure, or lie on another label.
MISPLACED = """() => [...document.querySelectorAll('figure svg')].flatMap(svg => {
    const frame = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll('text')].filter(label => label.textContent.trim());
    const boxes = labels.map(label => label.getBoundingClientRect());
    const outside = a => a.left < frame.left - 1 || a.right > frame.right + 1
        || a.top < frame.top - 1 || a.bottom > frame.bottom + 1;
    const meet = (a, b) => a !== b && a.left < b.right - 1 && b.left < a.right - 1
        && a.top < b.bottom - 2 && b.top < a.bottom - 2;
    return labels.filter((_, i) => outside(boxes[i]) || boxes.some(b => meet(boxes[i], b)))
        .map(label => label.textContent.trim());
})"""

CLIPPED = """() => [...document.querySelectorAll('.table')]
    .filter(table => table.scrollWidth > table.clientWidth).length"""
# The headings of one short word that take more than a line.
BROKEN = """() => [...document.querySelectorAll('th')].filter(heading => {
    const text = document.createRange();
    text.selectNodeContents(heading);
    return /^[a-z]{1,12}$/.test(heading.textContent) && text.getClientRects().length > 1;
}).map(heading => heading.textContent)"""
# What is left of A4 within its margins.
PRINTED = {"width": 700, "height": 1000}

EXPECTED = {
    "shop.html": ["clerks[*].waiting over time", "Clerk × 2", "EOC"],
    "loads.html": ["line against load", "servers = 2", "Station"],
    "manager.html": ["Service level", "12:00", "Welch"],
    "wide.html": ["a_long_name_15"],
    "nasty-run.html": ['<script>alert("x")</script>'],
    "nasty-sweep.html": ['<script>alert("x")</script>', "</svg><img src=x>"],
}

with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    for name, texts in EXPECTED.items():
        page = browser.new_page(viewport={"width": 1120, "height": 800}, offline=True)
        fetched, complaints = [], []
        page.on("request", lambda request: fetched.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        address = Path(name).resolve().as_uri()
        page.goto(address)
        assert (fetched, complaints) == ([address], []), (name, fetched, complaints)
        assert page.locator("script, img").count() == 0, name
        assert page.locator("figure svg").count() >= 2, name
        assert page.evaluate("document.documentElement.scrollWidth") <= 1120, name
        assert page.evaluate(MISPLACED) == [], (name, page.evaluate(MISPLACED))
        shown = page.inner_text("body")
        assert all(text in shown for text in texts), (name, shown)
        assert page.evaluate(CLIPPED) == 0, name
        page.emulate_media(media="print")
        page.set_viewport_size(PRINTED)
        assert page.evaluate(BROKEN) == [], (name, page.evaluate(BROKEN))
        assert page.evaluate(CLIPPED) == 0, name
    browser.close()
