#!/usr/bin/env python3
"""Compares what `devs-dsl` offers with what its releases offered.

cargo-semver-checks does not follow a re-export into another crate, and all of `devs-dsl` is
re-exports. So this walks rustdoc's JSON of the whole workspace from the library's root, and writes
one line for each fact on which a program can depend. Every line of `.ci/api/*.txt` must still hold.

    .ci/api.py            check
    .ci/api.py --list     print today's lines, to be stored for a release
    .ci/api.py --new      print the lines that no release has
"""

import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = dict[str, Any]
ROOT = Path(__file__).resolve().parent.parent
# Auto traits that no stable program can name, or that say nothing of what it can do.
IGNORED_TRAITS = {"Freeze", "UnsafeUnpin", "StructuralPartialEq", "TrivialClone"}


def documents() -> dict[str, Json]:
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "api"
    flags = {"RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": "-Zunstable-options --output-format json"}
    command = ["cargo", "doc", "--quiet", "--workspace", "--no-deps", "--target-dir", str(target)]
    subprocess.run(command, cwd=ROOT, env=os.environ | flags, check=True)
    return {file.stem: json.loads(file.read_text()) for file in (target / "doc").glob("devs*.json")}


class Api:
    """The items that can be named from the root of `devs`."""

    def __init__(self, crates: dict[str, Json]) -> None:
        self.crates = crates
        self.defined = {
            (tuple(path["path"]), path["kind"]): (name, crate["index"][key])
            for name, crate in crates.items()
            for key, path in crate["paths"].items()
            if path["crate_id"] == 0 and key in crate["index"]
        }
        root = crates["devs"]["index"][str(crates["devs"]["root"])]
        self.items = list(self.walk("devs", "devs", root))
        self.offered = {(crate, item["id"]) for _, crate, item in self.items if item}
        self.crate = "devs"

    def find(self, crate: str, key: int | None) -> tuple[str, Json | None]:
        document = self.crates[crate]
        if str(key) in document["index"]:
            return crate, document["index"][str(key)]
        path = document["paths"].get(str(key))
        return self.defined.get((tuple(path["path"]), path["kind"]), (crate, None)) if path else (crate, None)

    def walk(self, path: str, crate: str, module: Json) -> Iterator[tuple[str, str, Json | None]]:
        for key in module["inner"]["module"]["items"]:
            owner, item = self.find(crate, key)
            if item is None:
                continue
            name, use = item["name"], item["inner"].get("use")
            if use:
                name, (owner, item) = use["name"], self.find(crate, use["id"])
            is_module = item is not None and "module" in item["inner"]
            if use and use["is_glob"] and item and is_module:
                yield from self.walk(path, owner, item)
                continue
            yield f"{path}::{name}", owner, item
            if item and is_module:
                yield from self.walk(f"{path}::{name}", owner, item)

    def name(self, path: Json) -> str:
        """A type or a trait by its last name, or `_` if it is ours and no program can name it."""
        known = self.crates[self.crate]["paths"].get(str(path["id"]))
        if known is None or known["path"][0].startswith("devs"):
            crate, item = self.find(self.crate, path["id"])
            if item is None or (crate, item["id"]) not in self.offered:
                return "_"
        return known["path"][-1] + self.show(path["args"])

    def show(self, node: Any) -> str:
        """Any part of a signature, in about Rust's syntax."""
        if isinstance(node, list):
            return ", ".join(map(self.show, node))
        if not isinstance(node, dict):
            return "" if node is None else str(node)
        if "id" in node and "path" in node:
            return self.name(node)
        if len(node) > 1:
            return " ".join(filter(None, (self.flag(*field) for field in node.items())))
        [(kind, inner)] = node.items()
        match kind:
            case "angle_bracketed":
                within = self.show(inner["args"] + inner["constraints"])
                return f"<{within}>" if within else ""
            case "parenthesized":
                return f"({self.show(inner['inputs'])}) -> {self.show(inner['output'])}"
            case "borrowed_ref":
                life = f"{inner['lifetime']} " if inner["lifetime"] else ""
                return f"&{life}{'mut ' * inner['is_mutable']}{self.show(inner['type'])}"
            case "tuple":
                return f"({self.show(inner)})"
            case "slice" | "array":
                return f"[{self.show(inner)}]"
            case "qualified_path":
                return f"{self.show(inner['self_type'])}::{inner['name']}"
            case "impl_trait" | "dyn_trait":
                return f"{kind.removesuffix('_trait')} {self.show(inner)}"
        return self.show(inner)

    def flag(self, key: str, value: Any) -> str:
        return key if value is True else "" if value in (False, "none") else self.show(value)

    def generics(self, generics: Json) -> str:
        named = [each for each in generics["params"] if not each["kind"].get("type", {}).get("is_synthetic")]
        parameters, bounds = self.show(named), self.show(generics["where_predicates"])
        return (f"<{parameters}>" if parameters else "") + (f" where {bounds}" if bounds else "")

    def signature(self, item: Json) -> str:
        [(kind, inner)] = item["inner"].items()
        match kind:
            case "function":
                inputs = self.show([of for _, of in inner["sig"]["inputs"]])
                constant = "const " * inner["header"]["is_const"]
                return f"{constant}fn({inputs}) -> {self.show(inner['sig']['output'])} {self.generics(inner['generics'])}"
            case "struct" | "enum":
                return f"{kind} {self.generics(inner['generics'])}"
            case "trait":
                return f"trait {self.generics(inner['generics'])}: {self.show(inner['bounds'])}"
            case "type_alias":
                return f"type {self.generics(inner['generics'])} = {self.show(inner['type'])}"
            case "constant" | "assoc_const" | "static":
                return f"const {self.show(inner['type'])}"
            case "assoc_type":
                return f"type {self.show(inner['bounds'])} = {self.show(inner['type'])}"
            case "struct_field":
                return f"field {self.show(inner)}"
        return kind

    def children(self, keys: list[int | None]) -> list[Json]:
        return [item for key in keys if (item := self.find(self.crate, key)[1])]

    def parts(self, path: str, item: Json) -> Iterator[str]:
        """The fields of a struct or a variant, or the variants of an enum."""
        [(kind, inner)] = item["inner"].items()
        shape = inner.get("kind", {}) if kind != "enum" else {"plain": {"fields": inner["variants"]}}
        shape = next(iter(shape.values())) if isinstance(shape, dict) else []
        keys = shape if isinstance(shape, list) else shape["fields"]
        parts = self.children(keys)
        is_open = "non_exhaustive" in item["attrs"] or len(parts) < len(keys)
        if not is_open and not (isinstance(shape, dict) and shape.get("has_stripped_fields")):
            yield f"{path} has only {', '.join(part['name'] for part in parts)}"
        for part in parts:
            yield f"{path}::{part['name']} {self.signature(part)}"
            if "variant" in part["inner"]:
                yield from self.parts(f"{path}::{part['name']}", part)

    def impls(self, path: str, keys: list[int | None]) -> Iterator[str]:
        for impl in (item["inner"]["impl"] for item in self.children(keys)):
            trait, on = self.show(impl["trait"]), self.show(impl["for"])
            if impl["blanket_impl"] or impl["is_negative"] or trait == "_" or trait in IGNORED_TRAITS:
                continue
            # The bounds of an auto trait's impl spell out private fields.
            generics = "" if impl["is_synthetic"] else self.generics(impl["generics"])
            if trait:
                yield f"{path} impl {trait} for {on} {generics}"
                continue
            for item in self.children(impl["items"]):
                yield f"{path}::{item['name']} {self.signature(item)} in {on} {generics}"

    def lines(self) -> Iterator[str]:
        described = set()
        for path, self.crate, item in sorted(self.items, key=lambda each: "::prelude::" in each[0]):
            yield f"{path} {self.signature(item) if item else 'of another crate'}"
            if item is None or (self.crate, item["id"]) in described:
                continue
            described.add((self.crate, item["id"]))
            [(kind, inner)] = item["inner"].items()
            if kind in ("struct", "enum"):
                yield from self.parts(path, item)
                yield from self.impls(path, inner["impls"])
            elif kind == "trait":
                members = self.children(inner["items"])
                needed = [each["name"] for each in members if is_required(each)]
                yield f"{path} requires {', '.join(needed)}"
                yield from (f"{path}::{each['name']} {self.signature(each)}" for each in members)
                yield from [f"{path} can be dyn"] * inner["is_dyn_compatible"]
                yield from self.impls(path, inner["implementations"])
        # A new name here could clash with one that a program takes from another glob.
        prelude = {path.rpartition("::")[2] for path, _, _ in self.items if "::prelude::" in path}
        yield f"devs::prelude has only {', '.join(sorted(prelude))}"


def is_required(member: Json) -> bool:
    [(kind, inner)] = member["inner"].items()
    return not inner[{"function": "has_body", "assoc_const": "value", "assoc_type": "type"}[kind]]


# A bound that has been given a name. It is implemented for all that meets the old one.
RESTATED = {"M Model<Ports Ports<Input I>, State Clone>, Forkable, Mergeable": "M Explorable<Ports Ports<Input I>>"}


def holds(fact: str, today: set[str]) -> bool:
    """`_` is a hidden name in a bound. It may since have been changed or made public."""
    for old, new in RESTATED.items():
        fact = fact.replace(old, new)
    trait, _, needed = fact.partition(" requires ")
    if needed:
        # A member may have gained a default.
        now = [line.removeprefix(f"{trait} requires") for line in today if line.startswith(f"{trait} requires")]
        return any(set(re.findall(r"\w+", names)) <= set(needed.split(", ")) for names in now)
    if fact in today or not re.search(r"\b_\b", fact):
        return fact in today
    parts = re.split(r"\b_\b", re.sub(r"where _ .*", "where _ _", fact))
    pattern = re.compile(r"[^ ,]+".join(map(re.escape, parts)))
    return any(pattern.fullmatch(line) for line in today)


def main() -> int:
    today = {" ".join(line.split()) for line in Api(documents()).lines()}
    released = {line for file in ROOT.glob(".ci/api/*.txt") for line in file.read_text().splitlines()}
    if sys.argv[1:]:
        print("\n".join(sorted(today if sys.argv[1] == "--list" else today - released)))
        return 0
    broken = sorted(fact for fact in released if not holds(fact, today))
    for line in broken:
        print(f"no longer holds: {line}")
    print(f"{len(released) - len(broken)} of {len(released)} released facts hold")
    return int(not released or bool(broken))


if __name__ == "__main__":
    sys.exit(main())
