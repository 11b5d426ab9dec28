#!/usr/bin/env python3
"""Checks the links and pictures of a package's page, and of the manual as rustdoc writes it.

Usage: pages.py PACKAGE DOC, where PACKAGE is the unpacked `devs-dsl` and DOC what `cargo doc` made of it.
A published package has both on the documentation site, so each address there must be a file here.
"""

import base64
import re
import sys
from collections.abc import Iterator
from pathlib import Path


def faults_of_page(package: Path, doc: Path) -> Iterator[str]:
    name, version = package.name.rsplit("-", 1)
    folders = {f"https://docs.rs/{name}/{version}/": doc, f"https://docs.rs/crate/{name}/{version}/source/": package}
    text = re.sub(r"```.*?```", "", (package / "PACKAGE.md").read_text(), flags=re.DOTALL)
    defined = dict(re.findall(r"^\[(\w+)\]: (\S+)$", text, flags=re.MULTILINE))
    for label in re.findall(r"\[(\w+)\](?![\[(:])", text):
        if label not in defined:
            yield f"PACKAGE.md: the link [{label}] is not defined"
    if "![" not in text:
        yield "PACKAGE.md has no picture"
    for address in [*defined.values(), *re.findall(r"\]\((.*?)\)", text)]:
        if not any(
            address.startswith(site) and (folder / address.removeprefix(site)).is_file()
            for site, folder in folders.items()
        ):
            yield f"PACKAGE.md: {address} is no file of version {version}"


def faults_of_manual(package: Path, doc: Path) -> Iterator[str]:
    pages = {page.parent.name: page.read_text() for page in (doc / "devs/manual").glob("*/index.html")}
    if len(pages) != len(list((package / "docs").rglob("*.md"))):
        yield f"rustdoc has {len(pages)} pages of the manual, and not all"
    for module, html in pages.items():
        for name in re.findall(r'<img src="[./]*images/(.*?)"', html):
            if base64.b64encode((package / "docs/images" / name).read_bytes()).decode() not in html:
                yield f"{module}: {name} is not embedded; list it in src/manual.rs"
        # As src/manual.html leads them. Rustdoc renames a heading whose anchor it needs itself.
        for file, anchor in re.findall(r'<a href="(?:[\w.]+/)*([\w-]+)\.md(?:#(.*?))?"', html):
            target = pages.get(file.replace("-", "_"))
            if file != "README" and (target is None or anchor and not re.search(f'<h. id="{anchor}">', target)):
                yield f"{module}: the link to {file}.md#{anchor} leads nowhere"


if __name__ == "__main__":
    package, doc = map(Path, sys.argv[1:])
    sys.exit("\n".join([*faults_of_page(package, doc), *faults_of_manual(package, doc)]) or 0)
