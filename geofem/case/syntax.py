"""TOML text to keys, with limits on its size and a likely fix for each slip of syntax."""

import re
import tomllib
import unicodedata
from typing import Any

from geofem._errors import CaseError, Fault

MOST_VALUES = 50_000
DEEPEST_NESTING = 12
_MOST_SLIPS = 10

_COMMENT_OR_TEXT = re.compile(r"""#.*|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*'?""")
_LONG_KEY = re.compile(rf"(?:\.[\w \t\"-]++){{{DEEPEST_NESTING}}}")
_POSITION = re.compile(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", re.DOTALL)
_TOO_DEEP = f"lists or tables are nested over {DEEPEST_NESTING} deep"

# The first pattern found in the faulty line, or in the parser's message, gives the fix.
_FIXES_BY_MESSAGE = {
    "overwrite|Duplicate": "A key is given twice in one table. Remove one, or start a new [[table]] for it.",
    "declare|mutate|redefine": "A table is given twice. One that repeats takes [[double brackets]].",
    r"Unescaped|hex value|Unicode scalar": "Write a path with / between its folders.",
}
_FIXES_BY_LINE = {
    "[“”‘’«»]": 'Use straight quotes: ".',
    r"^\[\[[\w. ]+\]?$|^\[[\w. ]+$": "Close the brackets.",
    "[−–—]": "Use a plain hyphen as the minus sign.",
    r"=\s*[-+]?\d+,\d": "Write a number with a decimal point, such as 1.5, and a list in [brackets].",
    r"[=\[,]\s*[-+]?(\.\d|\d+\.(?!\d))": "Put a digit on each side of the point: 0.5, 2.0.",
    r"(?i)=\s*(true|false|yes|no)\s*$": "Write true or false, in small letters.",
    r"=\s*[-+]?[\d.]+\s*[-+*/^]\s*[\d.(]": "Write the value itself: a case file does no arithmetic.",
    r"[=\[,]\s*[-+]?[\d.]++([eE][-+]?\d+)?+\s*[^\W\d_]": 'Put a quantity and its unit in quotes: "10 day".',
    r"[=\[,]\s*[-+]?0\d": "Leave out the leading zero.",
    r"=\s*$": "Give the key a value, or remove the line.",
    r"[=\[,]\s*[^\W\d_][^=]*$": 'Put text in "quotes".',
    r"^\s*[\w-]+\s*:": "Write key = value.",
    r"^\s*\w+ +\w[\w ]*=": "A key has no spaces: join its words with _.",
    r"^[^=\[\]{},]*$": "Write key = value, or start a comment with #.",
}


def parse_toml(text: str) -> dict[str, Any]:
    """The keys in `text`. Raises `CaseError` with the line and the likely fix of each slip."""
    text = unicodedata.normalize("NFC", text).replace("\u00a0", " ")
    _refuse_oversize(_COMMENT_OR_TEXT.sub('""', text))
    lines, faults = text.split("\n"), []
    for _ in range(_MOST_SLIPS if len(text) < 50_000 else 1):
        try:
            keys = tomllib.loads("\n".join(lines))
        except tomllib.TOMLDecodeError as error:
            fault, index = _explained(str(error), lines)
            faults.append(fault)
            if not _stands_alone(lines[index], str(error)):
                break
            lines[index] = ""
        except RecursionError:
            raise CaseError(Fault("", _TOO_DEEP, "Check the brackets.")) from None
        except ValueError:
            raise CaseError(Fault("", "a number has thousands of digits", "Shorten it.")) from None
        else:
            break
    if faults:
        raise CaseError(faults)
    level: list[Any] = [keys]
    for _ in range(DEEPEST_NESTING + 1):
        held = [item.values() if isinstance(item, dict) else item for item in level]
        level = [item for items in held for item in items if isinstance(item, dict | list)]
    if level:
        raise CaseError(Fault("", _TOO_DEEP, "Check the brackets."))
    return keys


def _refuse_oversize(bare: str) -> None:
    """Refuse what would keep the parser busy. `bare` is the text without its strings and comments."""
    if bare.count(",") + bare.count("=") + bare.count("\n[") > MOST_VALUES:
        fix = "Move long lists to a CSV table."
        raise CaseError(Fault("", f"the file has over {MOST_VALUES} values", fix))
    if _LONG_KEY.search(bare):
        raise CaseError(Fault("", _TOO_DEEP, "Check the dots in its keys."))


def _stands_alone(line: str, message: str) -> bool:
    """Whether the search for slips can go on without this line, and find only real ones."""
    bare = _COMMENT_OR_TEXT.sub("", line)
    whole = bare.count("[") == bare.count("]") and '"""' not in line and "=" in bare
    return whole and not re.search("Unclosed|at end of document|overwrite", message) and "{" not in bare


def _explained(message: str, lines: list[str]) -> tuple[Fault, int]:
    position = _POSITION.fullmatch(message)
    reason = position[1] if position else message
    last = max((index for index, line in enumerate(lines) if line.strip()), default=0)
    index = min(int(position[2]) - 1, last) if position and position[2] else last
    line = lines[index].strip()[:400]
    bare = _COMMENT_OR_TEXT.sub(lambda found: "" if found[0][0] == "#" else '""', line).strip()
    fixes = [fix for pattern, fix in _FIXES_BY_MESSAGE.items() if re.search(pattern, reason)]
    if line.count('"') % 2 and not re.search("[“”]", line):
        fixes.append("Close the quotes.")
    before = _COMMENT_OR_TEXT.sub("", "\n".join(lines[:index]))
    if before.count("[") > before.count("]") and (
        reason == "Unclosed array" or re.match(r"\w+\s*=|\[\[?[a-z]", bare)
    ):
        fixes.append("A list above this line lacks a comma, or its closing ].")
    fixes += [fix for pattern, fix in _FIXES_BY_LINE.items() if re.search(pattern, bare)]
    if "inline table" in reason or bare.count("{") > bare.count("}"):
        fixes.append("Keep a { table } on one line, with commas between its keys.")
    fixes.append(
        "Separate the items of a list by commas, and close it with ]." if "array" in reason else f"{reason}."
    )
    shown = "".join(char if char.isprintable() else "?" for char in line[:80])
    return Fault(f"line {index + 1}", f"`{shown}` is not valid TOML", fixes[0]), index
