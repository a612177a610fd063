"""Rewriting a line of shell, command by command.

Only the everyday part of the language is read. A fuller parser would be less safe: whatever it
read otherwise than the shell does would run unjudged.
"""

import re
import shlex
from collections.abc import Callable
from typing import NamedTuple

_BLANK = re.compile(r"(?:[ \t]|\\\n|#[^\n]*)*")
_REDIRECTION = re.compile(r"(?:\d|&(?=>))?(>>|>\||>&|<&|>|<(?![<>]))(?!\()")
_OPERATOR = re.compile(r"&&|\|\||[;|&\n)]|\((?!\()")
_PARAMETER = re.compile(r"\$(?:\w+|\{\w+\}|[?$!#@*]|\(\((?:[\w\s+*/%-]|\$\w)*\)\))")
_BACKTICKS = re.compile(r"`((?:[^`\\]|\\.)*)`", re.DOTALL)
_DOLLAR = r"\$(?![({\[\w\\])"
_PLAIN = re.compile(rf"[^ \t\n;&|()<>'\"\\$`]+|\\(.)|'([^']*)'|{_DOLLAR}(?!')", re.DOTALL)
_IN_QUOTES = re.compile(rf'[^"\\$`]+|\\([$`"\\\n])|\\|{_DOLLAR}')
# What may stand before a command's name.
_PREFIX = re.compile(
    r"(if|then|elif|else|fi|while|until|do|done|[!{}])$|(?!PATH=|LD_|\w*ENV=)[A-Za-z_]\w*="
)


class Word(NamedTuple):
    """text: as the shell is to read it. value: None if only the shell will know it."""

    text: str
    value: str | None

    @classmethod
    def of(cls, value: str) -> "Word":
        return cls(shlex.quote(value), value)


class Rewriter:
    """`command` is given each command's words, and `file` each redirection and its file."""

    def __init__(
        self, command: Callable[[list[Word]], list[Word]], file: Callable[[str, Word], Word]
    ) -> None:
        self._command, self._file = command, file
        self._rest = ""

    def rewritten(self, line: str) -> str:
        """Raises ValueError if it cannot be read."""
        outer, self._rest = self._rest, line
        text = self._commands()
        if self._rest:
            raise ValueError(self._rest)
        self._rest = outer
        return text

    def _take(self, pattern: re.Pattern[str] | str) -> re.Match[str] | None:
        if match := re.match(pattern, self._rest):
            self._rest = self._rest[match.end() :]
        return match

    def _commands(self) -> str:
        """Up to the end, or to a bracket that closes one opened earlier."""
        parts, depth = [], 0
        while True:
            parts += self._one_command()
            if (self._rest[:1] == ")" and not depth) or not (operator := self._take(_OPERATOR)):
                return " ".join(parts)
            depth += (operator[0] == "(") - (operator[0] == ")")
            parts.append(operator[0])

    def _one_command(self) -> list[str]:
        prefixes: list[str] = []
        words: list[Word] = []
        redirections = []
        while self._take(_BLANK):
            if redirection := self._take(_REDIRECTION):
                self._take(_BLANK)
                file = self._word()
                if not (file.value and re.fullmatch(r"[<>]&(\d|-)", redirection[1] + file.value)):
                    file = self._file(redirection[1], file)
                redirections.append(redirection[0] + file.text)
            elif not (word := self._word()).text:
                break
            elif not words and _PREFIX.match(word.text):
                prefixes.append(word.text)
            else:
                words.append(word)
        return prefixes + [word.text for word in words and self._command(words)] + redirections

    def _word(self) -> Word:
        text, value, is_quoted, is_known = "", "", False, True
        while True:
            if self._take('"'):
                text, is_quoted = text + '"', not is_quoted
            elif match := self._take(_IN_QUOTES if is_quoted else _PLAIN):
                if match[0] != "\\\n":
                    text, value = text + match[0], value + match[match.lastindex or 0]
            elif expansion := self._expansion():
                text, is_known = text + expansion, False
            elif is_quoted or self._rest[:1] not in " \t\n;&|()<>":
                raise ValueError(self._rest)
            else:
                return Word(text, value if is_known else None)

    def _expansion(self) -> str | None:
        if match := self._take(_PARAMETER):
            return match[0]
        if match := self._take(_BACKTICKS):
            return "$( {} )".format(self.rewritten(re.sub(r"\\([$`\\])", r"\1", match[1])))
        if not self._take(r"\$\((?!\()"):
            return None
        inner = self._commands()
        if not self._take(r"\)"):
            raise ValueError(self._rest)
        return f"$( {inner} )"
