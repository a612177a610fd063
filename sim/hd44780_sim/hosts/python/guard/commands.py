"""Only commands that just look are run. A list of harmful ones would never be complete."""

import contextlib
import errno
import os
import re
from functools import partial
from typing import Any

from ..tracebacks import os_error
from .files import Files
from .shell import Rewriter, Word

_ANY_WORDS = re.compile(
    r"arch|basename|bc|cal|cat|clear|column|cut|df|dirname|du|echo|exit|expr|false|fold|for|free"
    r"|getconf|[ef]?grep|head|id|iostat|iwgetid|jq|ls|lsb_release|lsblk|lscpu|lsmod|lsusb|md5sum"
    r"|mpstat|netstat|nl|nproc|od|paste|pgrep|pidof|printenv|printf|ps|pwd|read|readlink|rev|seq"
    r"|sleep|stat|tac|tail|test|top|tr|true|uname|uptime|users|vmstat|w|wc|which|who|whoami|\[|:"
)
_SED_ADDRESS = r"(\d+|\$|/(\\.|[^/\\\n])*/)"
_SED_STEP = (
    rf"({_SED_ADDRESS}(,{_SED_ADDRESS})?)? *!?"
    r"([dpqnN{}]|[sy](?P<end>[/|#,:@!_])((\\.|(?!(?P=end))[^\\\n])*(?P=end)){2}[gpiI\d]*)"
)
# An awk program that neither prints to a file nor starts a command.
_AWK = r"(?![^\t]*(system|getline|@))(?:(?!print)[^\t]|print(?:\"(?:\\.|[^\"\\\t])*\"|[^\t\">|;}])*"
_AWK += r"(?=[;}\t]))*+"
# The rest look only if their words, each with a tab after it, are like this.
_SOME_WORDS = {
    "awk|gawk|mawk": rf"(-[Fv]\t?[^\t]+\t)*(?!-){_AWK}\t([^-\t][^\t]*\t)*",
    "sed": rf"(-[nErz]+\t)*((-[nEr]*e\t)?({_SED_STEP}[; ]*)+\t)+([\w./~*]+[\w./~*-]*\t)*",
    "sort": r"((?!-\w*o|--[oc])[^\t]*\t)*",
    "uniq|iwconfig|ifconfig": r"(-[acdiu]\t|\w+\t)?",
    "xargs|mount|sensors|timedatectl": "",
    "hostname": r"(-[AIdfis]\t|--(all-)?(fqdns?|ip-address(es)?|short)\t)*",
    "date": r"((\+[^\t]*|-[uR]|-I\w*|--utc|-d\t[^\t]*|--date=[^\t]*)\t)*",
    "ip": r"(-([46cjo]|br|brief|json|f\tinet6?)\t)*(a|add?r|address|r|route|l|link|n|neigh)\t"
    r"((show|sh|list|ls|get)\t.*)?",
    "iw": r"(dev\t)?(\w+\t(link|info)\t)?",
    "route|arp": r"(-[an]\t)?",
    "ldconfig": r"-p\t",  # which `ctypes` runs to find a library
    "systemctl": r"(is-active|is-enabled|is-failed|status|show)\t.*",
    "mpc": r"((-f|--format)\t[^\t]*\t)?((current|status|stats|playlist|volume)\t)?",
    "amixer": r"(-[cD]\t\w+\t|-M\t)*s?get\t.*",
}
_SYSTEM = re.compile(r"(?:(?:/usr(?:/local)?|/opt/vc)?/s?bin/)?([^/]+)")
_OF_SUDO = re.compile(r"-[nEHSk]+|--|--non-interactive")
# No command has a name that ends like this.
_ABSENT = " (not run)"
NO_COMMAND = "exit 1"  # what a line for Windows' shell becomes


class Commands:
    """refused: the names of those that were not run.

    simulated: the scripts that stand in for a Pi's own commands, by name.
    """

    def __init__(self, files: Files) -> None:
        self.refused: dict[str, None] = {}
        self.simulated: dict[str, str] = {}
        self._files = files

    def judge(self, file: Any, words: Any) -> None:
        """Raise as for an absent command, unless there is nothing in it to make harmless."""
        if os.name != "posix":  # its commands are not a Pi's, whatever their names
            name = words if isinstance(words, str) else os.fsdecode(file or words[-1])
            if re.fullmatch(rf'.*cmd\.exe /c "{NO_COMMAND}"', name, re.IGNORECASE):
                return
            self.refuse(name)
        else:
            given = [name := os.fsdecode(file or words[0]), *map(os.fsdecode, words[1:])]
            if self.harmless(given) == given and not name.endswith(_ABSENT):
                return
        raise os_error(errno.ENOENT, name)

    def refuse(self, line: str) -> None:
        """Only the name goes in the report, since the rest may hold a password."""
        self.refused[os.path.basename(next(iter(line.split()), "")) or "$"] = None

    def harmless(self, words: list[str], folder: str = "") -> list[str]:
        """The same command, without `sudo` and with whatever may do more than look made absent."""
        made = [word.value or "" for word in self._command(folder, list(map(Word.of, words)))]
        if made[0].endswith(_ABSENT) and os.path.basename(words[0]) == "sudo":
            return self.harmless(["sh", "-c", Word.of(made[0]).text])  # sudo itself is there
        return made

    def _command(self, folder: str, words: list[Word]) -> list[Word]:
        first, *values = (word.value for word in words)
        if first and (first.endswith(_ABSENT) or first in self.simulated.values()):
            return words
        match = _SYSTEM.fullmatch(first or "")
        name = match[1] if match else ""
        if os.path.basename(first or "") == "sudo" and values:
            while values[1:] and (_OF_SUDO.fullmatch(values[0] or "") or values[0] == "-u"):
                del values[: 1 + (values[0] == "-u")]
            return self._command(folder, words[-max(len(values), 1) :])
        if name in self.simulated:
            return [Word.of(self.simulated[name]), *words[1:]]
        if (
            name in ("sh", "bash", "dash")
            and values[:1] == ["-c"]
            and values[1:2] not in ([], [None])
        ):
            rewriter = Rewriter(partial(self._command, folder), partial(self._file, folder))
            with contextlib.suppress(ValueError):
                return [*words[:2], Word.of(rewriter.rewritten(values[1] or "")), *words[3:]]
            self.refused[name] = None
            return [*words[:2], Word.of(Word.of(name + _ABSENT).text)]
        if _looks(name, values):
            for value in filter(None, values):
                self._files.note_read(os.path.join(folder, value))
            return words
        self.refuse(first or "")
        return [Word.of(os.path.basename(first or "") + _ABSENT)]

    def _file(self, folder: str, redirection: str, file: Word) -> Word:
        if not file.value or re.search(r"[*?\[{]", file.value):
            return Word.of(os.devnull) if ">" in redirection else file
        name = os.path.join(folder, os.path.expanduser(file.value))
        if ">" in redirection:
            name = self._files.for_writing(name, is_truncated=redirection != ">>")
        else:
            self._files.note_read(name)
        return Word.of(os.path.abspath(self._files.latest(name)))


def _looks(name: str, values: list[str | None]) -> bool:
    if _ANY_WORDS.fullmatch(name):
        return True
    words = "".join(f"{value}\t".replace("\t", " ", str(value).count("\t")) for value in values)
    return None not in values and any(
        re.fullmatch(names, name) and re.fullmatch(pattern, words, re.DOTALL)
        for names, pattern in _SOME_WORDS.items()
    )
