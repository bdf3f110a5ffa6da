"""Checks the licence of every crate that goes into the binary, on any platform.

usage: licences.py [NOTICES]

With NOTICES, also writes there the texts that must go with a copy of the binary.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from license_expression import Licensing

Package = dict[str, Any]

# None of these asks more of those who pass the binary on than to keep its notice.
ALLOWED = {
    "0BSD",
    "Apache-2.0",
    "BlueOak-1.0.0",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "BSL-1.0",
    "CC0-1.0",
    "ISC",
    "MIT",
    "OFL-1.1",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
}
NOTICE_NAMES = ("LICEN", "COPYING", "COPYRIGHT", "NOTICE", "OFL", "UNLICENSE")


def linked_packages() -> list[Package]:
    command = ["cargo", "metadata", "--locked", "--format-version", "1"]
    metadata = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    dependencies = {node["id"]: node["deps"] for node in metadata["resolve"]["nodes"]}
    linked: set[str] = set()
    waiting = [metadata["resolve"]["root"]]
    while waiting:
        for dependency in dependencies[waiting.pop()]:
            is_linked = any(use["kind"] is None for use in dependency["dep_kinds"])
            if is_linked and dependency["pkg"] not in linked:
                linked.add(dependency["pkg"])
                waiting.append(dependency["pkg"])
    return [package for package in metadata["packages"] if package["id"] in linked]


def is_allowed(licence: str | None) -> bool:
    """Whether one of the choices in an SPDX expression has only allowed licences."""
    licensing = Licensing()
    # Old crates write a slash for OR.
    expression = licensing.parse((licence or "unknown").replace("/", " OR "))
    used = licensing.license_symbols(expression, decompose=False)
    verdicts = {symbol: licensing.TRUE if str(symbol) in ALLOWED else licensing.FALSE for symbol in used}
    return bool(expression.subs(verdicts).simplify() == licensing.TRUE)


def notices(packages: list[Package]) -> str:
    """Each text once, after the crates that have it. Those of the C libraries within a crate count too."""
    users: dict[str, list[str]] = {}
    for package in packages:
        files = sorted(Path(package["manifest_path"]).parent.rglob("*"))
        found = [file for file in files if file.is_file() and file.name.upper().startswith(NOTICE_NAMES)]
        texts = [file.read_text("utf-8", errors="replace").strip() for file in found]
        for text in dict.fromkeys(texts or [f"Licence: {package['license']}\nSource: {package['repository']}"]):
            users.setdefault(text, []).append(f"{package['name']} {package['version']}")
    return "".join(f"==== {', '.join(names)}\n\n{text}\n\n" for text, names in users.items())


def main() -> None:
    packages = linked_packages()
    refused = [f"{it['name']} {it['version']}: {it['license']}" for it in packages if not is_allowed(it["license"])]
    if refused:
        sys.exit("\n".join([*refused, "Replace these crates, or read their licences and add them to ALLOWED."]))
    if len(sys.argv) > 1:
        Path(sys.argv[1]).write_text(notices(packages), "utf-8")


if __name__ == "__main__":
    main()
