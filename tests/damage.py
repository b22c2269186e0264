"""Ways to damage a file. Most keep its structure, so that they get past the first checks."""

import contextlib
import copy
import json
import re
import sqlite3

NUMBER = re.compile(rb"(?<![\w.])-?\d+(\.\d+)?([eE][-+]?\d+)?")
WORD = re.compile(rb"[A-Za-z_]{2,}")
NUMBERS = [0, -1, 1, 2, 0.5, -0.001, 499, -499, 9999, -9999, 999_999, 1e9, 1e-320, 1e308, -1e308]
VALUES = [*NUMBERS, None, True, "", "NaN", "x", "\0", "**a*", "n" * 300, 10**400, [], [1], [[]], {}]
PIECES = [
    *(bytes([byte]) for byte in b"\"',;\n\t \\[]{}=.-#%*0\0\xff"),
    *(b"", b"1e999", b"nan", b"inf", b"null", b"1/0", b"9" * 5000, b"true", "²٣".encode()),
]


def damaged_text(data, chance):
    """Changes numbers, words, lines or bytes."""
    for _ in range(chance.choice([1, 1, 2, 3])):
        data = chance.choice([_number, _number, _number, _word, _lines, damaged_bytes])(
            data, chance
        )
    return data


def damaged_bytes(data, chance):
    place = chance.randrange(len(data) + 1)
    rest = data[place + chance.choice([0, 1, 1, 1, 6, len(data)]) :]
    return data[:place] + chance.choice(PIECES) + rest


def _replaced(pattern, data, chance, change):
    """In one place, or wherever the same stands."""
    if not (found := list(pattern.finditer(data))):
        return data
    chosen, everywhere = chance.choice(found), chance.random() < 0.3
    new = chance.choice([change(chosen[0]), change(chosen[0]), chance.choice(found)[0]])
    return pattern.sub(
        lambda m: new if m.span() == chosen.span() or (everywhere and m[0] == chosen[0]) else m[0],
        data,
    )


def _number(data, chance):
    def change(old):
        near = float(old) * chance.choice([-1, 0.1, 0.9, 1.001, 1.1, 10, 1000])
        odd = chance.choice([*NUMBERS, "", "nan", "inf"])
        return str(chance.choice([near, odd])).encode()

    return _replaced(NUMBER, data, chance, change)


def _word(data, chance):
    return _replaced(WORD, data, chance, lambda old: chance.choice([b"", old.upper(), old[:-1]]))


def _lines(data, chance):
    lines = data.split(b"\n")
    start = chance.randrange(len(lines))
    block = slice(start, start + chance.choice([1, 1, 2, len(lines)]))
    lines[block] = chance.choice([[], lines[block] * 2, lines[block][::-1], [chance.choice(lines)]])
    return b"\n".join(lines)


def _places(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])


def damaged_document(document, chance):
    """Replaces values in nested lists and dictionaries: by odd ones, or by others of its own."""
    document = copy.deepcopy(document)
    places = list(_places(document))
    for holder, key in chance.sample(places, chance.randint(1, 3)):
        other, name = chance.choice(places)
        options = [chance.choice(VALUES), other[name]]
        if type(holder[key]) is float:
            options += [chance.choice(NUMBERS), holder[key] * chance.uniform(-2, 2)] * 2
        holder[key] = copy.deepcopy(chance.choice(options))
    return document


def damaged_json(data, chance):
    if chance.random() < 0.5:
        return damaged_text(data, chance)
    return json.dumps(damaged_document(json.loads(data), chance)).encode()


def damaged_database(data, chance):
    """Changes cells, rows and tables, or else bytes on its pages."""
    if chance.random() < 0.2:
        changed = bytearray(data)
        for _ in range(3):
            place = chance.randrange(1, len(data) // 4096 + 1) * 4096 - chance.randint(1, 100)
            changed[chance.choice([place, chance.randrange(100)])] = chance.randrange(256)
        return bytes(changed)
    with contextlib.closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
        database.deserialize(data)
        for _ in range(chance.randint(1, 3)):
            _change_table(database, chance)
        return database.serialize()


def _change_table(database, chance):
    (table,) = chance.choice(database.execute("SELECT name FROM sqlite_master").fetchall())
    cursor = database.execute(f"SELECT rowid, * FROM {table}")
    if not (rows := cursor.fetchall()):
        return
    row, index = chance.choice(rows), chance.randrange(1, len(rows[0]))
    value = chance.choice([*NUMBERS, 1, 2, 3, None, None, "", "x", b"\xff", float("inf")])
    if isinstance(row[index], bytes):
        value = damaged_text(row[index], chance)
    where = chance.choice([f"WHERE rowid = {row[0]}"] * 3 + [""])
    update = f"UPDATE {table} SET {cursor.description[index][0]} = :value {where}"
    others = [f"DELETE FROM {table} {where}", f"INSERT INTO {table} SELECT * FROM {table} {where}"]
    statement = chance.choice([update] * 12 + others * 2 + [f"DROP TABLE {table}"])
    database.execute(statement, {"value": value})
