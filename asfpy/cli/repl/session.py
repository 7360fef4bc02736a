"""What the REPL remembers between entries."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from asfpy.cli.options import note
from asfpy.cli.typed import TypedNotation
from asfpy.cli.warning import warn
from asfpy.cli.watch import Files
from asfpy.explain.wording import series
from asfpy.flatten.module import Module
from asfpy.formats.loading import load, warnings_of
from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import Limits
from asfpy.rewrite.reference import Step, Stepper, Strategy
from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.syntax.sources.quoting import masked
from asfpy.syntax.sources.source import without_comments
from asfpy.terms.substitution import substitute
from asfpy.terms.term import Term, Var
from asfpy.terms.transfer import transfer

LAST = "it"
SOURCE = "<repl>"


class UsageError(AsfError):
    """An entry that the REPL cannot follow."""


class Scope:
    """One module as its own equations see it, with what is worked out once for it."""

    def __init__(self, module: Module, *, strict: bool) -> None:
        self.module = module
        self.system = module.inside
        self.notation = TypedNotation(self.system, strict=strict)
        self._evaluators: dict[tuple[str, bool], Evaluator] = {}

    @cached_property
    def names(self) -> frozenset[str]:
        """The names that the module itself gives a meaning."""
        return frozenset((*self.notation.tokens, *(x.name for x in self.module.variables)))

    @cached_property
    def has_text(self) -> bool:
        """Whether a quote opens a string. In other modules it is a letter."""
        return any(sort.literals and sort.literals.is_text for sort in self.system.sorts)

    def evaluator(self, engine: str, *, profile: bool = False) -> Evaluator:
        key = engine, profile
        if key not in self._evaluators:
            self._evaluators[key] = Evaluator(self.system, engine, notify=note, profile=profile)
        return self._evaluators[key]


class Session:
    def __init__(self, include: Sequence[str], *, strict: bool = False) -> None:
        self.include = include
        self.strict = strict
        self.engine = "auto"
        self.strategy = Strategy.INNERMOST
        self.limits = Limits()
        #: The line of the input at which the current entry starts.
        self.line = 1
        #: What was last loaded, and what was last asked for, as the user named them.
        self.target = self.wanted = ""
        #: The files behind each of these two.
        self._files: dict[str, Files] = {}
        #: Whether the files of the loaded tree have changed, and no longer load.
        self.is_stale = False
        self.modules: dict[str, Module] = {}
        self.current: Scope | None = None
        #: The reduction that `:step` goes on with, as long as it has produced the last result.
        self.stepping: Iterator[Step] | None = None
        #: Named results, and declared variables, which name themselves. They outlive modules.
        self._bound: dict[str, Term] = {}
        self._in_scope: dict[str, Term] = {}

    @property
    def scope(self) -> Scope:
        if self.current is None:
            raise UsageError("no module is loaded", hint="Load one with `:load MODULE`.")
        return self.current

    def load(self, target: str, *, stay: bool = False) -> None:
        """The modules stay as they are unless the whole tree loads."""
        self._files = {name: files for name, files in self._files.items() if name == self.target}
        self.wanted, self._files[target] = target, Files(lambda: [target], self.include)
        self._load(target, stay=stay)

    def follow_edits(self, target: str) -> None:
        if target in self._files and (changed := self._files[target].changes()):
            note(f"{series(changed, 3)} changed: reloading")
            self._load(target, stay=True)

    def _load(self, target: str, *, stay: bool) -> None:
        is_loaded = target == self.target
        self.is_stale |= is_loaded
        root = load(target, self.include)
        warn(warnings_of([root]), strict=self.strict)
        modules = {module.name: module for module in root.tree()}
        self.enter(modules.get(self.scope.module.name, root) if stay and is_loaded else root)
        self.target, self.modules, self.is_stale = target, modules, False
        for text in root.notes:
            note(text)

    def enter(self, module: Module) -> None:
        scope = Scope(module, strict=self.strict)
        carried = {name: transfer(term, scope.system) for name, term in self._bound.items()}
        self._in_scope = {name: t for name, t in carried.items() if t and name not in scope.names}
        self.current, self.stepping = scope, None

    def bind(self, name: str, term: Term) -> None:
        self._bound[name] = term
        if name == LAST:
            self.stepping = None
        if name not in self.scope.names:
            self._in_scope[name] = term

    @property
    def values(self) -> dict[str, Term]:
        """The named results and declared variables that mean something in the current module."""
        return self._in_scope

    @property
    def last(self) -> Term:
        last = self._bound.get(LAST)
        if last is None or (last := transfer(last, self.scope.system)) is None:
            raise UsageError("there is no result yet", hint="Give a term.")
        return last

    def code(self, text: str) -> str:
        """The text with spaces for its comments and zeros inside its strings, closed or not."""
        if not (self.current and self.current.has_text):
            return without_comments(text)
        lines = (masked(f'{line} "', self.current.names)[: len(line)] for line in text.split("\n"))
        return "\n".join(lines)

    def ends_in_string(self, text: str) -> bool:
        return self.code(text + " ").endswith("\0")

    def read(self, text: str) -> Term:
        """A term, with named results put in. With no text, it is the last result."""
        if not text.strip():
            return self.last
        term = self.scope.notation.term(text, self.variables(), name=SOURCE, line=self.line)
        return self.expand(term)

    def variables(self) -> list[Var]:
        return [*self.scope.module.variables, *self._substitution()]

    def expand(self, term: Term) -> Term:
        return substitute(term, self._substitution())

    def _substitution(self) -> dict[Var, Term]:
        return {Var(name, term.sort): term for name, term in self.values.items()}

    def stepper(self, term: Term) -> Stepper:
        return Stepper(self.scope.system, term, self.strategy, self.limits)

    def evaluate(self, term: Term) -> Term:
        if self.strategy is Strategy.INNERMOST:
            return self.scope.evaluator(self.engine).evaluate(term, self.limits).term
        return self.stepper(term).finish()
