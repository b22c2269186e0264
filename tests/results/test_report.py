import os
import re
import shutil
import sqlite3
import subprocess
from html.parser import HTMLParser

import pytest

import dijkvak
from dijkvak.results.report import write_report
from dijkvak.results.report.priorities import priorities


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.ids, self.links, self.text = set(), [], set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.ids += [value for name, value in attributes if name == "id"]
        self.links |= {value for name, value in attributes if name in ("href", "src")}

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def report(result, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    write_report(result, path)
    return path


def test_every_link_leads_to_one_place_in_the_file(report):
    page = Page(report.read_text(encoding="utf-8"))
    assert len(set(page.ids)) == len(page.ids)
    assert page.links - {"data:,"} <= {f"#{name}" for name in page.ids}
    assert "#stph-1" in page.links


def test_users_text_is_no_markup(report):
    page = Page(report.read_text(encoding="utf-8"))
    assert "../=1+1<u>" in page.text
    assert not {"u", "script"} & page.tags


def test_a_failing_section_has_a_page_with_its_sum(report):
    [article] = re.findall(r"<article.*?</article>", report.read_text(encoding="utf-8"), re.DOTALL)
    assert "<svg" in article
    assert re.search(r"Aquifer thickness \[m\]</dt><dd>19<", article)


def test_the_report_in_dutch(result, tmp_path):
    write_report(result, tmp_path / "nl.html", "nl")
    text = Page((tmp_path / "nl.html").read_text(encoding="utf-8")).text
    assert "voldoet niet" in text
    assert "Kwelweglengte" in text


def test_a_metre_on_which_two_mechanisms_wait_counts_once():
    def section(start, end, missing):
        return {
            "trajectory_id": "1",
            "start_m": start,
            "end_m": end,
            "missing": missing,
            "assumed": "",
        }

    ranked = priorities([("a", section(0, 100, "soil")), ("b", section(50, 120, "loads, soil"))])
    assert [(item.name, item.length) for item in ranked] == [("soil", 120), ("loads", 70)]


def test_a_browser_opens_it_without_a_complaint(report, tmp_path):
    if not (browser := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    quiet = ["gpu", "quic", "background-networking", "component-update", "sync"]
    flags = ["--headless", "--no-first-run", *(f"--disable-{name}" for name in quiet)]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    files = [
        f"--user-data-dir={tmp_path}",
        f"--print-to-pdf={tmp_path / 'report.pdf'}",
        report.as_uri(),
    ]
    done = subprocess.run(
        [browser, *flags, "--enable-logging=stderr", *files],
        capture_output=True,
        text=True,
        timeout=180,
    )
    assert ":CONSOLE" not in done.stderr
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")


def test_a_file_that_is_no_result_or_is_newer_is_refused(result, tmp_path):
    with pytest.raises(dijkvak.InputError, match="not a dijkvak result"):
        write_report(result.with_name("loads.csv"), tmp_path / "report.html")
    newer = shutil.copy(result, tmp_path / "newer.gpkg")
    with sqlite3.connect(newer) as database:
        database.execute("UPDATE run_info SET value = '99' WHERE key = 'format_version'")
    database.close()
    with pytest.raises(dijkvak.InputError, match="format_version 99"):
        dijkvak.read_results(newer)
