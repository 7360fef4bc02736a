"""`:prove`: the laws of a module, or one that is typed."""

from asfpy.cli.options import Status
from asfpy.cli.repl.session import SOURCE, Session, UsageError
from asfpy.flatten.module import Test
from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.syntax.mixfix.reader import Reader
from asfpy.syntax.modules.equations import EquationReader
from asfpy.syntax.sources.fragment import Fragment
from asfpy.syntax.sources.source import Source


def prove(session: Session, text: str) -> Status:
    # Most sessions never load the provers.
    from asfpy.cli.prove_report import law_lines, status_of, summary
    from asfpy.testing.proving import DEFAULT_TIMEOUT, LawProver, laws_of, prove_laws

    timeout, name = session.limits.timeout or DEFAULT_TIMEOUT, text.strip()
    module = session.modules.get(name, session.scope.module)
    if name and name not in session.modules:
        law = next((t for t in laws_of(module) if t.tag == name), None) or _typed(session, text)
        results = [LawProver(module, [law], timeout, later=[law]).run(law)]
        print(*law_lines(results, explain=True), sep="\n")
    elif laws_of(module):
        (results,) = prove_laws([module], timeout)
        print(*law_lines(results, explain=False), summary(results), sep="\n")
    else:
        raise UsageError(f"{module.name} has no laws", hint="Type one: `:prove LEFT = RIGHT`.")
    return status_of(results)


def _typed(session: Session, text: str) -> Test:
    reader = Reader(TermGrammar(session.scope.system), session.variables())
    source = Source.of(SOURCE, text, first_line=session.line)
    law = EquationReader(reader).read_test(Fragment.at(source, 0, source.text))
    if law.right is None:
        raise UsageError("a law has two sides")
    left, right = session.expand(law.left), session.expand(law.right)
    conditions = tuple(condition.map(session.expand) for condition in law.conditions)
    return Test(left, right, conditions, session.scope.module.name, "typed", law.place, law.place)
