"""Reading the witness of a refutation, and the actuals that it assumes."""

import re

from tests.oracle.terms import IF, SPREAD, TUPLE, is_injection, is_literal

LEVELS = {"∨": 1, "∧": 2, "<": 3, "==": 3, "++": 4, "+": 4, "-": 4, "div": 5}


class UnreadableError(Exception):
    pass


def read(text, flat):
    """The term, in which a constant that the module does not know is a variable."""
    stated = text.rpartition(" :: ")[2]
    text = re.sub(r" :: \w+", "", text)
    tokens = ["", *reversed(re.findall(r"""'?"[^"]*"|'\w+|-?\d+|\w[\w']*|==|\+\+|\S""", text))]
    abstract = {d.name.lower() for d in flat.sorts() if d.formal}

    def listed(closer):
        found = [term(0)]
        while (token := tokens.pop()) == ",":
            found.append(term(0))
        if token != closer:
            raise UnreadableError(text)
        return found

    def atom():
        token = tokens.pop()
        if token in ("(", "<"):
            return listed(")")[0] if token == "(" else (TUPLE, *listed(">"))
        if re.fullmatch(r"-?\d+", token):
            return (int(token),)
        if token and is_literal(token) and "\\" not in token:
            return (token,)
        arguments = tokens.pop() and listed(")") if token and tokens[-1] == "(" else []
        if token in flat.names:
            spread = len(arguments) < len(flat.names[token].arguments)
            return ((SPREAD, token) if spread else token, *arguments)
        if token == IF or token[:-1] in abstract:
            return (token, *arguments)
        if arguments or not token[:1].isalpha():
            raise UnreadableError(text)
        return (f"?{token}",)

    def term(level):
        left = atom()
        while LEVELS.get(tokens[-1], 0) > level:
            sign = tokens.pop()
            left = (f"_{sign}_", left, term(LEVELS[sign] - (sign in "∧∨")))
        return left

    return _injected(
        listed("")[0], stated if stated != text and stated in flat.names else None, flat
    )


def _sort(term, flat):
    """None for a variable, and for what takes the sort of its place."""
    head = term[0][1] if isinstance(term[0], tuple) else term[0]
    if head in flat.names:
        return flat.names[head].result
    kind = "integer" if isinstance(head, int) else {'"': "string", "'": "identifier"}.get(head[0])
    sorts = [d for d in flat.names.values() if not d.result]
    fitting = [d for d in sorts if (kind in d.builtin if kind else d.name.lower() == head[:-1])]
    return fitting[0].name if fitting else None


def _injected(term, wanted, flat):
    """The term with the injections that its text leaves out."""
    head, *arguments = term
    if arguments[2:] and head in flat.names and flat.names[head].assoc:
        arguments[1:] = [(head, *arguments[1:])]
    if head == TUPLE:
        sorts = wanted if isinstance(wanted, tuple) else [None] * len(arguments)
    elif isinstance(head, tuple):
        sorts = [flat.names[head[1]].arguments]
    elif head in flat.names:
        sorts = flat.names[head].arguments
    elif is_literal(head) or not head.startswith("_"):
        sorts = [None, wanted, wanted][: len(arguments)]
    else:
        raise UnreadableError(head)
    if len(sorts) != len(arguments):
        raise UnreadableError(head)
    term = (head, *[_injected(t, sort, flat) for t, sort in zip(arguments, sorts, strict=True)])
    above = {d.arguments[0]: d for d in flat.names.values() if is_injection(d.name)}
    while wanted and (sort := _sort(term, flat)) not in (wanted, None):
        if sort not in above:
            raise UnreadableError(head)  # An overload that the oracle lacks, such as `<` on texts.
        term = (above[sort].name, term)
    return term


def assumptions(detail, flat):
    """The rows of the table of each formal that the detail names. The last is for all the rest."""
    found = {}
    _, said, clauses = detail.rpartition(", if ")
    for clause in clauses.split(" and ") if said else ():
        left, _, right = clause.removesuffix(" otherwise").partition(" = ")
        head, *arguments = read(left, flat)
        if head not in flat.names:
            raise UnreadableError(detail)
        value = _injected(read(right, flat), flat.names[head].result, flat)
        found.setdefault(head, []).append((tuple(arguments), value))
    return found
