"""The formats that programs read: JSON, GitHub annotations, SARIF and JUnit."""

import io
import json
import os
import re
import sys
from collections import Counter
from pathlib import Path
from typing import Any
from urllib.parse import quote
from xml.etree import ElementTree

from analyzer.checks.registry import all_codes
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.language.text import Lines
from forth_lsp import __version__
from forth_lsp.formats.text import printable
from runtime.jobs import TestResult

Row = dict[str, Any]


def diagnostic_row(path: str, lines: Lines, diagnostic: Diagnostic) -> Row:
    (line, column), (end_line, end_column) = lines.position(diagnostic.start), lines.position(diagnostic.end)
    return {
        "path": path,
        "line": line + 1,
        "column": column + 1,
        "end_line": end_line + 1,
        "end_column": end_column + 1,
        "severity": diagnostic.severity,
        "code": diagnostic.code,
        "message": diagnostic.message,
        "help": diagnostic.help,
    }


def test_row(path: str, result: TestResult) -> Row:
    keys = ("line", "status", "expected", "actual", "message", "heading")
    return {"path": path} | {key: getattr(result, key) for key in keys}


def write(text: str) -> None:
    """In UTF-8, which is what programs read, whatever the code page of the console."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.stdout.write(text)


def as_json(value: object) -> str:
    return json.dumps(value, indent=1) + "\n"


def as_github(rows: list[Row]) -> str:
    def escaped(value: object, marks: str) -> str:
        return "".join(f"%{ord(char):02X}" if char in marks else char for char in str(value))

    names = {
        "file": "path",
        "line": "line",
        "col": "column",
        "endLine": "end_line",
        "endColumn": "end_column",
    }
    lines = []
    for row in rows:
        level = row["severity"] if row["severity"] in ("error", "warning") else "notice"
        fields = [
            name + "=" + escaped(row[key], "%\r\n:,") for name, key in (names | {"title": "code"}).items()
        ]
        lines.append(f"::{level} {','.join(fields)}::" + escaped(printable(row["message"]), "%") + "\n")
    return "".join(lines)


def as_sarif(rows: list[Row]) -> str:
    rules = [
        {
            "id": code.name,
            "shortDescription": {"text": code.title},
            "fullDescription": {"text": _sarif_text(code.why)},
            "help": {"text": _sarif_text(code.why), "markdown": code.markdown("#")},
        }
        for code in all_codes().values()
    ]
    driver = {"name": "forth-lsp", "version": __version__, "rules": rules}
    run = {"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": list(map(_result, rows))}
    return as_json(
        {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}
    )


def _sarif_text(text: str) -> str:
    """Braces would be placeholders, and brackets before a parenthesis a link."""
    text = printable(text).replace("{", "{{").replace("}", "}}")
    return re.sub(r"[\[\]]", r"\\\g<0>", text) if "](" in text else text


def _artifact(path: str) -> Row:
    if os.path.isabs(path):
        return {"uri": Path(path).as_uri()}
    return {"uri": quote(os.fsencode(path.replace(os.sep, "/"))), "uriBaseId": "%SRCROOT%"}


def _result(row: Row) -> Row:
    names = {"startLine": "line", "startColumn": "column", "endLine": "end_line", "endColumn": "end_column"}
    place = {
        "artifactLocation": _artifact(row["path"]),
        "region": {name: row[key] for name, key in names.items()},
    }
    return {
        "ruleId": row["code"],
        "level": row["severity"] if row["severity"] in ("error", "warning") else "note",
        "message": {"text": _sarif_text(row["message"])},
        "locations": [{"physicalLocation": place}],
    }


def _totals(rows: list[Row]) -> dict[str, str]:
    statuses = [row["status"] for row in rows]
    return {
        "tests": str(len(rows)),
        "failures": str(statuses.count("failed")),
        "errors": str(statuses.count("error")),
    }


def as_junit(rows: list[Row]) -> str:
    root = ElementTree.Element("testsuites", _totals(rows))
    files: dict[str, list[Row]] = {}
    for row in rows:
        files.setdefault(printable(row["path"]), []).append(row)
    for path, tests in files.items():
        suite = ElementTree.SubElement(root, "testsuite", _totals(tests), name=path)
        # CI tools merge the cases that share a name.
        names: Counter[str] = Counter()
        for row in tests:
            names[name := printable(f"{row['heading']} line {row['line']}".strip())] += 1
            name += f" ({names[name]})" * (names[name] > 1)
            case = ElementTree.SubElement(suite, "testcase", name=name, classname=path, file=path)
            if row["status"] != "passed":
                tag, message = "failure" if row["status"] == "failed" else "error", printable(row["message"])
                ElementTree.SubElement(case, tag, message=message, type=row["status"]).text = message
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, encoding="us-ascii", xml_declaration=True)
    return document.decode() + "\n"
