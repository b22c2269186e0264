"""Reads a Dutch report as a reviewer does: with a calculator, and without the program."""

import html
import math
import re
import sqlite3
from contextlib import closing
from statistics import NormalDist

from dijkvak.core.layers import codes
from dijkvak.results.report import write_report

NUMBER = r"(?:−?∞|−?\d+(?:,\d+)?(?:·10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)?)"
STEP = re.compile(
    r'<span class="formula">(.*?) = .*?</span> = <span class="filled">(.*?)</span> = '
    rf"<b>({NUMBER})"
)
LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−,;^·", "-0123456789-.,^*")
ENGLISH = {"the", "and", "with", "without", "that", "from", "which", "are", "not", "give", "years"}
ENGLISH |= {"pass", "fail", "tailored", "none", "nan", "inf", "true", "false", "table", "degrees"}
ALSO_DUTCH = {"open", "berm", "zone", "drain", "dominant", "info", "model", "input"}
USERS_NAMES = {  # by table, the columns that hold names which the user chose
    "cross_sections": ("profile_id", "trajectory_id", "location_id", "segment_id"),
    "soil_layers": ("soilprofile_id", "soil_name"),
    "investigations": ("investigation_id", "file"),
    "soil_parameters": ("soil_name",),
    "liner_interfaces": ("liner_stack", "interface"),
    "nwobo_trees": ("tree_id",),
    "observations_points": ("observation_id",),
    "vlzv_profiles": ("survey", "cpts"),
}


def lognormal(u):
    """As the report's own guide defines it."""

    def value(mean, sd):
        s = math.sqrt(math.log(1 + (sd / mean) ** 2)) if mean else 0
        return mean * math.exp(u * s - s * s / 2)

    return value


CALCULATOR = {
    "min": min,
    "max": max,
    "ln": lambda x: math.log(x) if x else -math.inf,
    "exp": math.exp,
    "root": math.sqrt,
    "tanh": math.tanh,
    "sin": lambda x: math.sin(math.radians(x)),
    "cos": lambda x: math.cos(math.radians(x)),
    "tan": lambda x: math.tan(math.radians(x)),
    "arctan": lambda x: math.degrees(math.atan(x)),
    "Φ": lambda x: math.erfc(-x / 2**0.5) / 2,
    "quantile": NormalDist().inv_cdf,
    "LN5": lognormal(-1.645),
    "LN95": lognormal(1.645),
    "inf": math.inf,
    "π": math.pi,
}


def calculate(printed):
    """The value of a formula or a number, as it stands in a Dutch report."""
    typed = re.sub(r"·10(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])", "e", printed).replace("Φ⁻¹", "quantile")
    typed = typed.translate(LOWERED).replace("^", "**").replace("√", "root").replace("∞", "inf")
    return eval(typed, {"__builtins__": {}}, CALCULATOR)


def plain(markup):
    return html.unescape(re.sub("<[^>]+>", "", markup))


def redone(page):
    """By section, what the calculator makes of each step, and what the report prints for it."""
    found = {}
    for article in re.findall("<article.*?</article>", page, re.DOTALL):
        name = plain(re.search("<h4>(.*?) · ", article)[1])
        found[name] = {
            plain(symbol): (calculate(plain(filled)), calculate(outcome))
            for symbol, filled, outcome in STEP.findall(article)
        }
    return found


def is_near(symbol, found, expected):
    """Within what four digits allow. A probability is judged on its logarithm too."""
    if symbol.startswith("P") and 0 < min(found, expected) < 1e-9:
        return math.isclose(math.log(found), math.log(expected), rel_tol=2e-3)
    return math.isclose(found, expected, rel_tol=0.01, abs_tol=0 if symbol[0] in "Pq" else 2e-3)


def rows(result, query):
    with closing(sqlite3.connect(result)) as database:
        try:
            return database.execute(query).fetchall()
        except sqlite3.OperationalError as error:
            assert "no such table" in str(error)
            return []


def mechanisms(result):
    return rows(result, "SELECT value FROM run_info WHERE key = 'mechanisms'")[0][0].split(", ")


def wrong_sums(result, page):
    """The steps whose printed numbers don't give their outcome, or not the stored figure."""
    sums = redone(page)
    wrong = [
        (name, symbol, *pair)
        for name, steps in sums.items()
        for symbol, pair in steps.items()
        if not is_near(symbol, *pair)
    ]
    for code in mechanisms(result):
        query = (
            f"SELECT s.section_id, p.probability, p.factor FROM {code} s "
            f"JOIN {code}_profiles p ON p.profile_id = s.governing_profile"
        )
        for name, probability, factor in rows(result, query):
            steps = sums.get(name, {})
            stored = {"P": probability} | ({"F": factor} if code != "ht" else {})
            wrong += [
                (name, symbol, steps[symbol][0], value)
                for symbol, value in stored.items()
                if symbol in steps
                and value is not None
                and not is_near(symbol, steps[symbol][0], value)
            ]
    return wrong + re.findall("In het resultaat staat [^<]*", page)


def untranslated(result, page):
    """The keys, codes and English words outside what the user has named or must type."""
    page = re.sub("<(style|code|var|sub)[ >].*?</\\1>", " ", page, flags=re.DOTALL)
    text = html.unescape(re.sub("<[^>]+>", " ", page))
    names = {
        name
        for table, columns in (
            USERS_NAMES | dict.fromkeys(mechanisms(result), ("section_id",))
        ).items()
        for row in rows(result, f"SELECT DISTINCT {', '.join(columns)} FROM {table}")
        for cell in filter(None, row)
        for name in re.split(", | on |^in ", cell)
    }
    for name in sorted(filter(None, names), key=len, reverse=True):
        text = re.sub(rf"(?<!\w){re.escape(name)}(?!\w)", " ", text) if name in text else text
    coded = {
        c for table in codes().values() for c, words in table.items() if c not in words.nl.lower()
    }
    unwanted = ENGLISH | (coded - ALSO_DUTCH) | set(mechanisms(result))
    return sorted(
        {
            text[max(word.start() - 30, 0) : word.end() + 30]
            for word in re.finditer(r"(?<![\w.-])[A-Za-z]\w+(?!\w|\.\w)", text)
            if word[0] in unwanted or word[0] in ("None", "The") or re.match("[a-z0-9]+_", word[0])
        }
    )


def review(result, folder):
    """Assert that a result's Dutch report can be redone, and is Dutch throughout."""
    write_report(result, folder / "report.html", "nl")
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert not wrong_sums(result, page)
    assert not untranslated(result, page)
    summed = {name.split("_")[-2] for name, steps in redone(page).items() if "P" in steps}
    for code in {"stph", "gekb", "stbi", "stbu"} & set(mechanisms(result)):
        query = f"SELECT 1 FROM {code}_profiles WHERE probability > 0"
        query += " AND load_method = 'table' AND critical_discharge > 0" * (code == "gekb")
        query += f" AND profile_id IN (SELECT governing_profile FROM {code})"
        assert code in summed or not rows(result, query)
