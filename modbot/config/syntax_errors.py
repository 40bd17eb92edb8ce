"""The YAML parser's errors, as sentences that say what to change.

None quotes the file, as the parser's own messages do: the line may hold a token.
"""

import re

from ruamel.yaml.error import MarkedYAMLError

_INDENT = (
    "this line is indented wrongly; start it in the same column as the other keys or `-` items "
    "of its block"
)
ODD_SPACES = "this line is indented with non-breaking or wide spaces; type plain ones"
_NO_COLON = "write this line as `key: value`, with a space after the colon, or as `- item`"
_SIGN_FIRST = 'put quotes around a value that starts with {0}, as in "{0}word"'


def line_and_fix(error: MarkedYAMLError, text: str) -> tuple[int, str]:
    """The number of the line at fault, and what to change there."""
    mark = error.problem_mark or error.context_mark
    opened = error.context_mark or mark
    lines = [*text.split("\n"), ""]
    line, problem, context = lines[mark.line], error.problem or "", error.context or ""
    here, start = mark.line + 1, opened.line + 1
    sign = line[mark.column : mark.column + 1]
    if "\t" in line:
        return here, "indent with spaces, not tabs"
    if re.match(r" *[\xa0\u3000]", line):
        return here, ODD_SPACES
    if "${" in line and "flow" in context:
        return here, 'inside {…} or […], put quotes around "${VARIABLE}"'
    if "alias" in problem + context:
        return start, _SIGN_FIRST.format("*")
    if "anchor" in context:
        return start, _SIGN_FIRST.format("&")
    if "cannot start any token" in problem and sign in ("@", "`", "%", "|", ">"):
        return here, _SIGN_FIRST.format(sign)
    if "escape" in problem:
        return here, "a value with a backslash needs 'single' quotes, not double"
    if "quoted scalar" in context:
        return start, "close the quotation mark that opens on this line"
    if "flow" in context:
        return _in_brackets(lines, opened.line, "}" if "mapping" in context else "]")
    if "simple key" in context:
        return start, _NO_COLON
    if "single document" in context:
        return here, "remove this `---`: the file holds one config"
    if "mapping values" in problem:
        return _stray_colon(lines, mark.line, mark.column)
    if "block" in context and "block scalar" not in context:
        if line[: mark.column].strip(" -"):
            return here, "text follows a closing quote or bracket; put the whole value in quotes"
        return here, _INDENT
    return here, f"check the quotes and indentation here ({problem})"


def _in_brackets(lines: list[str], index: int, closing: str) -> tuple[int, str]:
    if re.search(r"[\[{,:]\s*#", lines[index]):
        return index + 1, _SIGN_FIRST.format("#")
    return index + 1, (
        f"close the bracket that opens on this line with {closing}, and part its items with commas"
    )


def _stray_colon(lines: list[str], index: int, column: int) -> tuple[int, str]:
    if ": " in lines[index][:column]:
        return (
            index + 1,
            "put each key on a line of its own, and quotes around a value with a colon",
        )
    above = [i for i in range(index) if lines[i].strip()[:1] not in ("", "#")]
    if above and not re.search(r":(\s|$)", lines[above[-1]]):
        return above[-1] + 1, _NO_COLON
    if above and re.match(r"\s*-\w", lines[above[-1]]):
        return above[-1] + 1, "put a space after the `-`"
    return index + 1, _INDENT
