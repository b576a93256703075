"""SNDlib's native format. Demands look like links, and are none."""

import re

from reliab._formats.draft import Draft
from reliab._formats.source import Source
from reliab._formats.words import value

_NODE = re.compile(r"([^\s()]+)(?:\s*\(\s*([^\s(),]+)[\s,]+([^\s()]+)\s*\))?")
_LINK = re.compile(r"([^\s()]+)\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)([^()]*)(?:\([^()]*\))?")
_LINK_FIELDS = ("capacity", "capacity_cost", "routing_cost", "setup_cost")


def read(source: Source) -> Draft:
    draft, section, closed = Draft(source), "", set()
    for number, raw in source.lines():
        line = re.split(r"(?:^|\s)#", raw, maxsplit=1)[0].strip()
        if not section and (opening := re.fullmatch(r"(NODES|LINKS)\s*\(", line)):
            section = opening[1]
        elif not section or not line:
            continue
        elif line == ")":
            closed.add(section)
            section = ""
        elif section == "NODES" and (node := _NODE.fullmatch(line)):
            draft.add_node(number, node[1], {"x": value(node[2]), "y": value(node[3])} if node[2] else None)
        elif section == "LINKS" and (link := _LINK.fullmatch(line)):
            fields = dict(zip(_LINK_FIELDS, map(value, link[4].split()), strict=False))
            draft.add_link(number, link[2], link[3], {"id": link[1]} | fields)
        else:
            raise source.error(number, f"{line[:60]!r} is no entry of the {section} section")
    for missing in sorted({"NODES", "LINKS"} - closed):
        raise source.error(source.text.count("\n") + 1, f"there is no complete {missing} ( ... ) section")
    return draft
