"""Two REC specifications of kinds that the competition's ten do not have, and their answers."""

import math
import random


def _rec(name, sorts, constructors, functions, variables, rules, term):
    sections = {"SORTS": [sorts], "CONS": constructors, "OPNS": functions, "VARS": variables}
    sections |= {"RULES": rules, "EVAL": [term]}
    lines = [line for title, body in sections.items() for line in (title, *body)]
    return "\n".join([f"REC-SPEC {name}", *lines, "END-SPEC", ""])


def _binary(n):
    return "one" if n == 1 else f"{'oi'[n % 2]}({_binary(n // 2)})"


def binary(n=1000, modulus=1_000_003):
    """The factorial of n on binary numerals, modulo a prime."""
    rules = """
        succ(one) -> o(one) | succ(o(P)) -> i(P) | succ(i(P)) -> o(succ(P))
        pred(o(one)) -> one | pred(o(P)) -> i(pred(P)) | pred(i(P)) -> o(P)
        add(one, Q) -> succ(Q) | add(P, one) -> succ(P)
        add(o(P), o(Q)) -> o(add(P, Q)) | add(o(P), i(Q)) -> i(add(P, Q))
        add(i(P), o(Q)) -> i(add(P, Q)) | add(i(P), i(Q)) -> o(carry(P, Q))
        carry(one, Q) -> succ(succ(Q)) | carry(P, one) -> succ(succ(P))
        carry(o(P), o(Q)) -> i(add(P, Q)) | carry(o(P), i(Q)) -> o(carry(P, Q))
        carry(i(P), o(Q)) -> o(carry(P, Q)) | carry(i(P), i(Q)) -> i(carry(P, Q))
        mul(one, Q) -> Q | mul(o(P), Q) -> o(mul(P, Q)) | mul(i(P), Q) -> add(Q, o(mul(P, Q)))
        fact(one) -> one | fact(P) -> mul(P, fact(pred(P)))
        sub(P, one) -> down(P) | sub(one, Q) -> minus
        sub(o(P), o(Q)) -> even(sub(P, Q)) | sub(i(P), i(Q)) -> even(sub(P, Q))
        sub(i(P), o(Q)) -> odd(sub(P, Q)) | sub(o(P), i(Q)) -> odd(sub(P, succ(Q)))
        down(one) -> zero | down(P) -> plus(pred(P))
        even(plus(P)) -> plus(o(P)) | even(D) -> D
        odd(plus(P)) -> plus(i(P)) | odd(zero) -> plus(one) | odd(minus) -> minus
        mod(one, Q) -> plus(one)
        mod(o(P), Q) -> cut(even(mod(P, Q)), Q) | mod(i(P), Q) -> cut(odd(mod(P, Q)), Q)
        cut(plus(P), Q) -> either(sub(P, Q), P) | cut(D, Q) -> D
        either(minus, P) -> plus(P) | either(D, P) -> D
    """
    text = _rec(
        "Binary",
        "Pos Difference",
        [
            *("one : -> Pos", "o : Pos -> Pos", "i : Pos -> Pos"),
            *("minus : -> Difference", "zero : -> Difference", "plus : Pos -> Difference"),
        ],
        [
            *(f"{f} : Pos -> Pos" for f in ("succ", "pred", "fact")),
            *(f"{f} : Pos Pos -> Pos" for f in ("add", "carry", "mul")),
            *(f"{f} : Pos Pos -> Difference" for f in ("sub", "mod")),
            *(f"{f} : Difference -> Difference" for f in ("even", "odd")),
            *(f"{f} : Difference Pos -> Difference" for f in ("cut", "either")),
            "down : Pos -> Difference",
        ],
        ["P Q : Pos", "D : Difference"],
        [rule.strip() for rule in rules.strip().replace("\n", "|").split("|")],
        f"mod(fact({_binary(n)}), {_binary(modulus)})",
    )
    return text, f"plus({_binary(math.factorial(n) % modulus)})"


def _octet(n):
    return f"octet({','.join(f'b{n >> i & 1}' for i in range(8))})"


def cipher(depth=19):
    """2^depth rounds of a toy cipher on bits: about 550 rules, of many small functions."""
    box = random.Random(1).sample(range(256), 256)
    a, b = ([f"{letter}{i}" for i in range(8)] for letter in "AB")
    x, y = (f"octet({', '.join(bits)})" for bits in (a, b))
    carries = ["b0"]
    for p, q in zip(a, b, strict=True):
        carries.append(f"major({p}, {q}, {carries[-1]})")
    sums = [f"xor(xor({p}, {q}), {c})" for p, q, c in zip(a, b, carries, strict=False)]
    rules = [
        *("not(b0) -> b1", "not(b1) -> b0", "xor(b0, A0) -> A0", "xor(b1, A0) -> not(A0)"),
        *("and(b0, A0) -> b0", "and(b1, A0) -> A0", "or(b0, A0) -> A0", "or(b1, A0) -> b1"),
        *("major(b0, A0, B0) -> and(A0, B0)", "major(b1, A0, B0) -> or(A0, B0)"),
        f"mix({x}, {y}) -> octet({', '.join(map('xor({}, {})'.format, a, b))})",
        f"sum({x}, {y}) -> octet({', '.join(sums)})",
        f"turn({x}) -> octet({', '.join(a[3:] + a[:3])})",
        *(f"c{n} -> {_octet(n)}" for n in range(256)),
        *(f"box({_octet(n)}) -> c{box[n]}" for n in range(256)),
        "round(word(W, X, Y, Z)) -> word(X, sum(Y, c27), mix(Z, turn(X)), box(sum(W, mix(Y, Z))))",
        *("rounds(z, S) -> round(S)", "rounds(s(N), S) -> rounds(N, rounds(N, S))"),
    ]
    text = _rec(
        "Cipher",
        "Bit Octet Word Nat",
        [
            *("b0 : -> Bit", "b1 : -> Bit", "z : -> Nat", "s : Nat -> Nat"),
            *(f"octet : {'Bit ' * 8}-> Octet", f"word : {'Octet ' * 4}-> Word"),
        ],
        [
            *("not : Bit -> Bit", "major : Bit Bit Bit -> Bit"),
            *(f"{f} : Bit Bit -> Bit" for f in ("xor", "and", "or")),
            *(f"{f} : Octet Octet -> Octet" for f in ("mix", "sum")),
            *(f"{f} : Octet -> Octet" for f in ("turn", "box")),
            *(f"c{n} : -> Octet" for n in range(256)),
            *("round : Word -> Word", "rounds : Nat Word -> Word"),
        ],
        [f"{' '.join(a + b)} : Bit", "W X Y Z : Octet", "S : Word", "N : Nat"],
        rules,
        f"rounds({'s(' * depth}z{')' * depth}, word(c1, c2, c3, c4))",
    )
    w, x, y, z = 1, 2, 3, 4
    for _ in range(2**depth):
        w, x, y, z = x, (y + 27) % 256, z ^ (x >> 3 | x << 5 & 255), box[(w + (y ^ z)) % 256]
    return text, f"word({','.join(map(_octet, (w, x, y, z)))})"
