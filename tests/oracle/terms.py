"""Terms as tuples `(head, *arguments)`. A variable of an equation is a bare string.

A head is a function's name, an int, a text literal as it is written, TUPLE, IF, or `(SPREAD, name)`
for a function applied to one tuple. An injection has a name too, which starts with INJECTION and is
never shown. A variable in a term being reduced is a constant whose name starts with `?`.
"""

import functools

TUPLE, IF, SPREAD, INJECTION = "<>", "if", "spread", "→"


def is_literal(head):
    return isinstance(head, int) or head[0] in ('"', "'")


def is_injection(head):
    return isinstance(head, str) and head[0] == INJECTION


def choice(condition, one, other):
    """An `if`, with as few injections as the reading of its text has."""
    if isinstance(one, tuple) and is_injection(one[0]) and one[0] == other[0]:
        return (one[0], choice(condition, one[1], other[1]))
    return (IF, condition, one, other)


def subterms(term):
    yield term
    if not isinstance(term, str):
        for argument in term[1:]:
            yield from subterms(argument)


@functools.lru_cache(1 << 14)
def size(term):
    return 1 if isinstance(term, str) else 1 + sum(map(size, term[1:]))


def heads(*terms):
    return {t[0] for term in terms for t in subterms(term) if not isinstance(t, str)}


def variables(*terms):
    """In order, with repeats."""
    return [t for term in terms for t in subterms(term) if isinstance(t, str)]


def repeats(term):
    return len(set(variables(term))) < len(variables(term))


def substitute(term, values):
    if isinstance(term, str):
        return values.get(term, term)
    return (term[0], *[substitute(argument, values) for argument in term[1:]])


def match(pattern, term, found):
    """Whether the pattern matches. It extends `found`."""
    if isinstance(pattern, str):
        return found.setdefault(pattern, term) == term
    if isinstance(term, str) or pattern[0] != term[0]:
        return False
    return all(match(p, t, found) for p, t in zip(pattern[1:], term[1:], strict=True))


def unify(one, other):
    found, pairs = {}, [(one, other)]
    while pairs:
        a, b = (substitute(side, found) for side in pairs.pop())
        a, b = (b, a) if isinstance(b, str) else (a, b)
        if a == b:
            continue
        if isinstance(a, str) and a not in variables(b):
            found = {x: substitute(t, {a: b}) for x, t in found.items()} | {a: b}
        elif isinstance(a, str) or a[0] != b[0]:
            return None
        else:
            pairs += zip(a[1:], b[1:], strict=True)
    return found


def overlaps(rules, *, rivals=False):
    """Each term in which two left sides overlap, whatever their conditions.

    With `rivals`, only if both could apply: a default waits for all rules but other defaults.
    """
    for inner in rules:
        apart = substitute(inner.left, {x: x + "'" for x in variables(inner.left)})
        for outer in rules:
            for part in subterms(outer.left):
                if part[0] != apart[0] or isinstance(part, str):
                    continue
                if rivals and (
                    outer.default != inner.default if part is outer.left else outer.default
                ):
                    continue
                itself = outer is inner and part is outer.left
                if not itself and (found := unify(part, apart)) is not None:
                    yield substitute(outer.left, found)


def show(term):
    if isinstance(term, str):
        return term
    head, parts = term[0], [show(argument) for argument in term[1:]]
    head = head[1] if isinstance(head, tuple) else str(head)
    if head == TUPLE:
        return f"<{', '.join(parts)}>"
    if is_injection(head):
        return parts[0]
    if head.startswith("_"):
        return f"({parts[0]} {head.strip('_')} {parts[1]})"
    return f"{head}({', '.join(parts)})" if parts else head
