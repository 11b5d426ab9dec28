"""Reads the fixture's views in the working directory, in each format, with no options."""

import codecs
import sys

import pandas as pd
from vcd.reader import TokenKind, tokenize

name = sys.argv[1]
saw = [(0, -2), (1, -1), (2, 0), (3, 1)]

table = pd.read_csv("views.csv")
rows = table[table.path == "saw"]
assert list(zip(rows.time, rows.value.astype(int))) == saw
assert table[table.path == "name"].value.item() == "'" + name

table = pd.read_json("views.jsonl", lines=True)
rows = table[table.path == "saw"]
assert list(zip(rows.time, rows.value)) == saw
assert table[table.path == "name"].value.item() == name

scopes, signals, changes, now = [], {}, {}, None
with open("views.vcd", "rb") as dump:
    for token in tokenize(dump):
        if token.kind is TokenKind.SCOPE:
            scopes.append(token.data.ident)
        elif token.kind is TokenKind.UPSCOPE:
            scopes.pop()
        elif token.kind is TokenKind.VAR:
            signals[token.data.id_code] = ".".join(scopes + [token.data.reference])
        elif token.kind is TokenKind.CHANGE_TIME:
            now = token.data / 1e9
        elif token.kind.name.startswith("CHANGE_"):
            changes.setdefault(signals[token.data.id_code], []).append((now, token.data.value))

assert (scopes, now, len(signals)) == ([], 3.5, 7), signals
assert changes["top.saw"] == [(date, value % 2**64) for date, value in saw]
assert changes["top.odd"] == [(0, "0"), (1, "1"), (2, "0"), (3, "1")]
assert changes["top.height"] == [(0, 53.09)]
assert changes["top.at.x"] == [(0, 0)]
assert codecs.decode(changes["top.name"][0][1], "unicode_escape") == name
