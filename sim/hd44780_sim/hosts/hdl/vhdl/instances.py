"""Instances that the vendors' tools take and GHDL does not, rewritten. Each has all the sources."""

import re
from collections.abc import Iterator, Mapping, Sequence

from ..files import Edit, Source
from . import text
from .repairs import kind_of

_OPERATOR = r"(?:&|\b(?i:not|and|or|xor|nand|nor)\b)"
_OF_FIXED_SIZE = r"(?i)\w+\s*(\(\s*\d+\s+(down)?to\s+\d+\s*\))?"


def bare_instances(sources: Sequence[Source], source: Source) -> Iterator[Edit]:
    """An instance of what is declared as no component, as a vendor's cell is, means an entity."""
    for match, _, _ in _statements(source):
        kind, name = match["kind"].lower(), match["unit"]
        if re.fullmatch(r"entity\s+(work\.)?", kind) or not declared_as(sources, "entity", name):
            continue
        if kind == "work." or not declared_as(sources, "component", name):
            yield *match.span("kind"), " entity work."


def port_expressions(sources: Sequence[Source], source: Source) -> Iterator[Edit]:
    """Each goes through a signal, since VHDL-2008 would refuse much else that Quartus takes."""
    for match, end, statement in _statements(source):
        name = match["unit"]
        known = declared_as([source, *sources], "component", name) or declared_as(
            sources, "entity", name
        )
        ports = known.get("port", {})
        joined, signals, steps = text.associations(statement, "port", [*ports]), "", ""
        for port, value in joined.items():
            subtype = ports[port].subtype if port in ports else ""
            if re.search(_OPERATOR, value) and re.fullmatch(_OF_FIXED_SIZE, subtype):
                joined[port] = f"hd44780_{port}"
                signals += f"signal {joined[port]} : {' '.join(subtype.split())}; "
                steps += f"{joined[port]} <= {value}; "
        if signals:
            head = re.split(r"(?i)\bport\s+map\b", statement)[0]
            block = f"block {signals}begin {steps}{head} {text.map_of('port', joined)}; end block;"
            yield match.start(), end, f"hd44780_{match.start()} : {block}"


def two_way_components(sources: Sequence[Source], source: Source) -> Iterator[Edit]:
    """GHDL's synthesis cuts a component's `inout` ports, but not an entity's. It minds `buffer`."""
    for match, end, statement in _statements(source):
        name = match["unit"]
        entity = declared_as(sources, "entity", name)
        component = declared_as([source, *sources], "component", name)
        modes = {port.mode for port in entity.get("port", {}).values()}
        if component and modes & {"inout", "buffer"} and "entity" not in match["kind"].lower():
            yield match.start("kind"), end, _of_entity(name, _maps(component, statement))


def unlike_vectors(sources: Sequence[Source], source: Source) -> Iterator[Edit]:
    """A component says `std_logic_vector` where its entity says `unsigned`, or the reverse."""
    for match, end, statement in _statements(source):
        name = match["unit"]
        component = declared_as([source, *sources], "component", name)
        home = next((each for each in sources if declared_as([each], "entity", name)), None)
        if not home or not component or "entity" in match["kind"].lower():
            continue
        ports, maps = declared_as([home], "entity", name)["port"], _maps(component, statement)
        is_newer = "numeric_std" in text.code_of(home.text).lower()
        package = "ieee.numeric_std." if is_newer else "ieee.std_logic_arith."
        joined, is_unlike = dict(maps["port"]), False
        for port in [key for key in joined if key in ports and key in component["port"]]:
            outer, inner = (kind_of(each[port].subtype) for each in (component["port"], ports))
            if outer == inner or {outer, inner} - {"std_logic_vector", "unsigned", "signed"}:
                continue
            is_unlike, value = True, joined[port]
            if re.match(r"(?i)(?!open\b)[a-z]\w*\s*(\(|$)", value):  # a literal fits either
                if ports[port].mode != "out":
                    value = f"{package * ('signed' in inner)}{inner}({value})"
                del joined[port]
                joined[port if ports[port].mode == "in" else f"{outer}({port})"] = value
        if is_unlike:
            yield match.start("kind"), end, _of_entity(name, maps | {"port": joined})


def _maps(
    component: Mapping[str, Mapping[str, text.Declaration]], statement: str
) -> dict[str, dict[str, str]]:
    """An instance's generic map and port map, with its component's defaults."""
    return {
        keyword: {
            key: text.on_one_line(each.default)
            for key, each in declared.items()
            if each.default and each.mode == "in"
        }
        | text.associations(statement, keyword, [*declared])
        for keyword, declared in component.items()
    }


def _of_entity(name: str, maps: Mapping[str, Mapping[str, str]]) -> str:
    listed = (text.map_of(keyword, joined) for keyword, joined in maps.items() if joined)
    return f" entity work.{name} {' '.join(listed)};"


def _statements(source: Source) -> Iterator[tuple[re.Match[str], int, str]]:
    """Each instance, its end, and the whole of it on one line."""
    code = text.code_of(source.text)
    for match in text.instances(code):
        if end := code.find(";", match.end()) + 1:
            yield match, end, text.on_one_line(source.text[match.start() : end])


def declared_as(
    sources: Sequence[Source], kind: str, name: str
) -> Mapping[str, Mapping[str, text.Declaration]]:
    """The generics and the ports of the first such, by their names in lower case."""
    for source in sources:
        if piece := text.declaration(source.text, kind, name):
            return {
                keyword: {d.name.lower(): d for d in text.interface(source.text, piece, keyword)}
                for keyword in ("generic", "port")
            }
    return {}
