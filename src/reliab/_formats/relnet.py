"""RelNet's files: `T` lists the terminals, and `e u v p` is a link with its probability of working."""

from reliab._formats.draft import Draft
from reliab._formats.source import MAX_BYTES, Source
from reliab._formats.words import value


def read(source: Source) -> Draft:
    draft = Draft(source)
    terminals: dict[int, int] = {}
    for line, text in source.lines():
        kind, *words = text.split() or ["c"]
        if kind in ("c", "p"):
            continue
        if kind != "T" and (kind != "e" or len(words) != 3):
            raise source.error(line, f"expected 'T nodes' or 'e node node probability', not {text[:60]!r}")
        nodes = [
            source.whole_number(line, word, "a node", most=MAX_BYTES)
            for word in (words if kind == "T" else words[:2])
        ]
        if kind == "T":
            terminals |= dict.fromkeys(nodes, line)
            continue
        for node in nodes:
            draft.index.setdefault(node, len(draft.index))
        draft.add_link(line, nodes[0], nodes[1], {"p": value(words[2])})
    for node in terminals.keys() - draft.index.keys():
        raise source.error(terminals[node], f"no link meets the terminal {node}")
    draft.terminals = [*terminals] or None
    return draft
