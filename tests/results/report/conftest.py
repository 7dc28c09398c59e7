import pytest
from browser import chromium, opened


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def show(browser):
    """Open a report and wait for its charts. Give the tab, and a list that fills with its faults."""
    tabs = []

    def open_report(path):
        tab, faults = opened(browser, path)
        tabs.append(tab)
        tab.wait_for_selector("body[data-drawn]")
        return tab, faults

    yield open_report
    for tab in tabs:
        tab.close()
