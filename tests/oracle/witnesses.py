"""Reading the witness of a refutation, and the actuals that it assumes."""

import re

from tests.oracle.terms import IF, SPREAD, TUPLE

LEVELS = {"∨": 1, "∧": 2, "<": 3, "==": 3, "+": 4, "-": 4, "div": 5}


class UnreadableError(Exception):
    pass


def read(text, flat):
    """The term, in which a constant that the module does not know is a variable."""
    text = re.sub(r" :: \w+", "", text)
    tokens = ["", *reversed(re.findall(r"-?\d+|\w[\w']*|==|\S", text))]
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

    return listed("")[0]


def assumptions(detail, flat):
    """The value of each formal that the detail takes to be constant."""
    found = {}
    _, said, clauses = detail.rpartition(", if ")
    for clause in clauses.split(" and ") if said else ():
        parts = re.fullmatch(r"(\w+)(?:\(x\d(?:, x\d)*\))? = (.+)", clause)
        if not parts or parts[1] not in flat.names:
            raise UnreadableError(detail)
        found[parts[1]] = read(parts[2], flat)
    return found
