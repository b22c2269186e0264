"""The rule set that a project names: a built-in one, or a file that changes some constants."""

from pathlib import Path

from dijkvak.core.errors import at, refusal, refuse_many
from dijkvak.core.parsed import Document, Parsed
from dijkvak.core.rules import Rules, built_in_rules, rule_set_names
from dijkvak.core.text import Text, joined, suggestion
from dijkvak.readers.files.text import exists
from dijkvak.readers.files.toml import read_toml

WHOLE_COVER = "foreland_clay_and_topsoil"


def rules_file(name: str, folder: Path) -> Path | None:
    return None if name.lower() in rule_set_names() else folder / name.replace("\\", "/")


def read_rules(name: str, folder: Path) -> Rules:
    path = rules_file(name, folder)
    if path is None:
        return built_in_rules(name.lower())
    known = ", ".join(rule_set_names())
    changes = read_toml(path) if exists(path) else {"based_on": None}
    if (based_on := changes.pop("based_on", "wbi2017")) not in rule_set_names():
        raise refusal(
            f"rules is '{name}', but must be one of {known}, or a file with one of them as "
            "based_on.",
            f"rules is '{name}', maar moet een van {known} zijn, of een bestand met een "
            "daarvan als based_on.",
        )
    return changed_rules(built_in_rules(based_on), changes, path.name)


def changed_rules(base: Rules, changes: Document, file_name: str) -> Rules:
    """Return a rule set with other constants, each of which must be like the one it replaces."""
    problems: list[str] = []
    _split_foreland_cover(changes.get("piping"), base, problems)
    tables = _changed(dict(base.tables), changes, problems)
    refuse_many([at(file_name, problem) for problem in problems])
    return Rules(base.name, tables)


def _split_foreland_cover(piping: object, base: Rules, problems: list[str]) -> None:
    """Replace the one thickness that older files give by the two that it has become.

    It held for every foreland, so all of it counts as clay, from which no check can take anything.
    """
    parts = {"foreland_clay", "foreland_topsoil"}
    if not isinstance(piping, dict) or WHOLE_COVER not in piping:
        return
    if not parts <= base.tables["piping"].keys():
        return
    given = {WHOLE_COVER: piping.pop(WHOLE_COVER)}
    if parts & piping.keys():
        problems.append(
            Text(
                f"{WHOLE_COVER} is the sum of foreland_clay and foreland_topsoil. Remove it.",
                f"{WHOLE_COVER} is de som van foreland_clay en foreland_topsoil. Verwijder het.",
            )
        )
    whole = _changed({WHOLE_COVER: 1.3}, given, problems)[WHOLE_COVER]
    piping |= {"foreland_clay": whole, "foreland_topsoil": 0.0}


def _changed(base: Document, changes: Document, problems: list[str]) -> Document:
    merged = dict(base)
    for key, value in changes.items():
        if key not in base:
            unknown = Text(f"{key} is not a known key.", f"{key} is geen bekende sleutel.")
            problems.append(joined([unknown, suggestion(key, base)], " "))
        elif isinstance(value, dict) and isinstance(base[key], dict):
            merged[key] = _changed(base[key], value, problems)
        elif _alike(value, base[key]):
            merged[key] = value
        else:
            problems.append(
                Text(
                    f"{key} is {value}, but must be like {base[key]}.",
                    f"{key} is {value}, maar moet de vorm hebben van {base[key]}.",
                )
            )
    return merged


def _alike(value: Parsed, example: Parsed) -> bool:
    if isinstance(example, list):
        return (
            isinstance(value, list)
            and len(value) == len(example)
            and all(map(_alike, value, example))
        )
    if type(example) in (int, float):
        return (
            type(value) in (int, float)
            and abs(value) < float("inf")
            and (value >= 0 or example < 0)
        )
    return type(value) is type(example)
