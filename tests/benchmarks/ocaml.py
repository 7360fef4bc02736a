"""A flat system as a native OCaml program: sorts are variants, and functions match on them.

It takes what the competition's benchmarks have: free constructors, and functions that are total.
"""

import os
import subprocess
from collections import Counter
from pathlib import Path

from asfpy.terms.term import App, Var
from tests.benchmarks.measure import run
from tests.formats.maude_runner import unlimit_stack


class _Program:
    def __init__(self, system):
        self.system = system
        self.names = {sort: f"sort{i}" for i, sort in enumerate(system.sorts)}
        for i, symbol in enumerate(system.symbols):
            self.names[symbol] = f"f{i}" if symbol in system.rules_of else f"K{i}"

    def term(self, term, bound=()):
        if term in bound:
            return bound[term]
        if isinstance(term, Var):
            return self.names.setdefault(term, f"x{len(self.names)}")
        name, args = self.names[term.symbol], [self.term(t, bound) for t in term.args]
        if term.symbol in self.system.rules_of:
            return f"({name} {' '.join(args) or '()'})"
        return f"({name} ({', '.join(args)}))" if args else name

    def shared(self, term):
        """A call that is written twice is made once, as in asfpy and in Maude."""

        def occurrences(t):
            return (
                [*(u for arg in t.args for u in occurrences(arg)), t] if isinstance(t, App) else []
            )

        lets, bound = "", {}
        for call, count in Counter(occurrences(term)).items():
            if count > 1 and call.symbol in self.system.rules_of:
                lets += f"let y{len(bound)} = {self.term(call, bound)} in "
                bound[call] = f"y{len(bound)}"
        return f"({lets}{self.term(term, bound)})"

    def case(self, rule):
        patterns = ", ".join(map(self.term, rule.left.args)) or "()"
        tests = [
            f"{self.term(c.left)} {'=' if c.positive else '<>'} {self.term(c.right)}"
            for c in rule.conditions
        ]
        return (
            f"| {patterns}{' when ' * bool(tests)}{' && '.join(tests)} -> {self.shared(rule.right)}"
        )

    def function(self, f):
        args = [f"a{i}" for i in range(f.arity)] or ["()"]
        cases = "\n".join(map(self.case, self.system.rules_of[f]))
        return f"{self.names[f]} {' '.join(args)} = match {', '.join(args)} with\n{cases}"

    def constructors(self, sort):
        return [
            c for c in self.system.symbols if c.result is sort and c not in self.system.rules_of
        ]

    def variant(self, sort):
        cases = [
            f"{self.names[c]}{' of ' * bool(c.arity)}{' * '.join(map(self.names.get, c.arguments))}"
            for c in self.constructors(sort)
        ]
        return f"{self.names[sort]} = {' | '.join(cases) or 'unit'}"

    def printer(self, sort):
        cases = []
        for c in self.constructors(sort):
            name = "".join(f"\\{byte:03}" for byte in c.name.encode())
            args = [f"put_{self.names[s]} a{i}" for i, s in enumerate(c.arguments)]
            pattern = f"({', '.join(f'a{i}' for i in range(c.arity))})" if args else ""
            inside = f"""put "("; {'; put ","; '.join(args)}; put ")" """ if args else "()"
            cases.append(f'| {self.names[c]} {pattern} -> put "{name}"; {inside}')
        return f"put_{self.names[sort]} = function {' '.join(cases) or '_ -> ()'}"

    def lines(self, terms):
        yield "type " + "\nand ".join(map(self.variant, self.system.sorts))
        yield "let put = print_string and seconds = ref 0."
        yield "let rec " + "\nand ".join(map(self.printer, self.system.sorts))
        yield "let rec " + "\nand ".join(map(self.function, self.system.rules_of))
        for term in terms:
            yield f"let () = let start = Sys.time () in let answer = {self.term(term)} in"
            yield "  seconds := !seconds +. Sys.time () -. start;"
            yield f"  put_{self.names[term.sort]} answer; print_newline ()"
        yield 'let () = Printf.eprintf "cpu=%f" !seconds'


def build(system, terms, folder):
    Path(folder, "peer.ml").write_text("\n".join(_Program(system).lines(terms)))
    options = ["-w", "-a", "-unsafe", "-inline", "200"]
    subprocess.run(["ocamlopt", *options, "peer.ml", "-o", "peer"], cwd=folder, check=True)


def evaluate(folder):
    """With a minor heap of 32 MB, as someone who cares for speed would set."""
    environment = {**os.environ, "OCAMLRUNPARAM": "s=4M"}
    return run([Path(folder, "peer")], env=environment, preexec_fn=unlimit_stack)
