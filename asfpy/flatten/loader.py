"""Finding the modules of an import tree, and flattening them from the inside out."""

import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

import attrs

from asfpy.flatten.binding import may_bind
from asfpy.flatten.catalogue import Catalogue
from asfpy.flatten.deferring import flatten_in_tree
from asfpy.flatten.module import Module
from asfpy.flatten.search_path import SUFFIX, SearchPath, stem
from asfpy.syntax.modules.reader import read_module_expression, read_modules
from asfpy.syntax.modules.tree import Import, ModuleTree, Name
from asfpy.syntax.sources.diagnostics import (
    AsfError,
    SourceError,
    SpecificationError,
    suggestion,
    together,
)
from asfpy.syntax.sources.source import Source, read_source
from asfpy.syntax.sources.spelling import meant
from asfpy.terms.signature import Literals

MAX_IMPORT_DEPTH = 1000


class Loader:
    """Loads one tree: within it, the first module found under a name is the only one.

    If it is `to_evaluate`, the bundled library comes without its tests and its hints to the checks.
    They are known to read well, as long as all that a module imports is from the library too.

    It goes on after an error, with what can be had of the faulty module, and raises all at the end.
    """

    def __init__(self, include: Sequence[str | Path] = (), *, to_evaluate: bool = False) -> None:
        self._path = SearchPath(include)
        self._known_folders = self._path.library if to_evaluate else []
        self._known: set[Module] = set()
        self._files: dict[Path, Source] = {}
        self._trees: dict[Source, dict[str, ModuleTree]] = {}
        self._chosen: dict[str, ModuleTree] = {}
        self._modules: dict[str, Module] = {}
        self._catalogue = Catalogue()
        self._depths: dict[str, int] = {}
        self._errors: list[AsfError] = []
        #: Each module that was made after an error, with the names that it lacks.
        self._losses: dict[Module, Collection[str]] = {}

    def load(self, name: str | Path) -> Module:
        """The module that a name, a module expression or the last module of a file gives."""
        if isinstance(name, Path) or name.lower().endswith(SUFFIX):
            return self.load_file(Path(name))[-1]
        source = Source.of("<module>", name)
        imports = read_module_expression(source)
        if len(imports) == 1 and imports[0].is_plain:
            return self._flatten_all([self._find(imports[0].name, source)])[0]
        title = Name(" ".join(source.text.split()), source.place(0, len(source.text)))
        return self._flatten_all([ModuleTree(title, source, source.text, imports=imports)])[0]

    def texts(self) -> dict[Path, str]:
        """Every file that has been read, with its text. White space counts inside strings."""
        return {path: source.typed or source.text for path, source in self._files.items()}

    def load_file(self, path: Path) -> list[Module]:
        """Every module of a file."""
        self._path.folders.insert(0, path.parent)
        return self._load_all(self._source(path))

    def load_text(self, text: str, name: str = "<text>") -> Module:
        return self._load_all(Source.of(name, text))[-1]

    def _load_all(self, source: Source) -> list[Module]:
        trees = self._modules_in(source)
        if any(self._chosen.get(name, tree) is not tree for name, tree in trees.items()):
            self._chosen, self._modules = {}, {}  # The named file comes first: start a new tree.
        self._chosen.update(trees)
        return self._flatten_all(list(trees.values()))

    def _flatten_all(self, trees: Sequence[ModuleTree]) -> list[Module]:
        try:
            modules = list(map(self._flatten, trees))
        except AsfError as error:
            self._errors.append(error)
        if self._errors:
            errors, self._errors, self._trees = self._errors, [], {}
            self._modules = {n: m for n, m in self._modules.items() if m not in self._losses}
            self._chosen = {
                name: self._chosen[name] for name in self._chosen.keys() & self._modules
            }
            raise together(errors)
        return modules

    def _source(self, path: Path) -> Source:
        key = path.absolute()
        if key not in self._files:
            self._files[key] = read_source(path)
        return self._files[key]

    def _modules_in(self, source: Source) -> dict[str, ModuleTree]:
        if source not in self._trees:
            trees: dict[str, ModuleTree] = {}
            for tree in self._read(source):
                name = tree.name
                if (first := trees.setdefault(name.text, tree)) is not tree:
                    hint = f"The first is at {first.name.place}."
                    message = f"a second module {name.text}"
                    self._errors.append(SpecificationError(message, name.place, hint))
            self._trees[source] = trees
        return self._trees[source]

    def _read(self, source: Source) -> list[ModuleTree]:
        try:
            return read_modules(source)
        except AsfError as error:
            from asfpy.syntax.modules.recovery import recover

            trees, errors = recover(source, error)
            self._errors += errors
            return trees

    def _stand_in(self, name: Name, importer: Source, error: AsfError) -> ModuleTree:
        from asfpy.syntax.modules.recovery import stand_in

        self._errors.append(error)
        return stand_in(name, importer)

    def _find(self, name: Name, importer: Source) -> ModuleTree:
        if name.text not in self._chosen:
            sibling = self._trees.get(importer, {}).get(name.text)
            try:
                self._chosen[name.text] = sibling or self._search(name)
            except AsfError as error:
                self._chosen[name.text] = self._stand_in(name, importer, error)
        return self._chosen[name.text]

    def _search(self, name: Name) -> ModuleTree:
        for path in self._path.candidates(name.text):
            source = self._source(path)
            exact = stem(path) == name.text
            if exact or re.search(rf"module\s+{re.escape(name.text)}\s", source.text):
                trees = self._modules_in(source)
                if name.text in trees:
                    return trees[name.text]
                if faults := [e for e in self._errors if e.place and e.place.file == source.name]:
                    raise faults[0]  # It may be why the module is not found.
                if exact:
                    message = f"{path} has no module {name.text}"
                    raise SourceError(message, name.place, f"It holds {', '.join(trees)}.")
        chosen = (n for n, tree in self._chosen.items() if not tree.lost)
        known = [n for n in (*chosen, *self._path.names()) if n != name.text]
        advice = f"It is looked for in {name.text}{SUFFIX}. Name that file's folder with -I."
        hint = suggestion(name.text, known, advice)
        raise SourceError(f"unknown module `{name.text}`", name.place, hint)

    def _flatten(self, root: ModuleTree) -> Module:
        if root.name.text in self._modules:
            return self._modules[root.name.text]
        path = {root.name.text: (root, self._imported_names(root, root.imports))}
        while path:
            tree, pending = path[next(reversed(path))]
            name = next((n for n in pending if n.text not in self._modules), None)
            if name is None and tree.with_strings and self._has_strings(tree):
                tree = tree.with_strings
                path[tree.name.text] = tree, self._imported_names(tree, tree.imports)
            elif name is None:
                self._finish(path.pop(tree.name.text)[0])
            elif name.text in path:
                cycle = [*list(path)[list(path).index(name.text) :], name.text]
                hint = "Move what they share into a module that both import."
                error = SpecificationError(f"import cycle: {' -> '.join(cycle)}", name.place, hint)
                self._finish(self._stand_in(name, tree.source, error))
            elif len(path) > MAX_IMPORT_DEPTH:
                raise _too_deep(name)
            else:
                found = self._find(name, tree.source)
                path[name.text] = found, self._imported_names(found, found.imports)
        return self._modules[root.name.text]

    def _has_strings(self, tree: ModuleTree) -> bool:
        imported = (self._modules[name.text] for name in self._imported_names(tree, tree.imports))
        kinds = {s.literals.value for m in imported for s in m.excerpt.sorts if s.literals}
        own = (*tree.exports.sorts, *tree.hidden.sorts)
        kinds |= {value.text for sort in own for a in sort.attributes for value in a.values}
        return any(kind.is_text and kind.value in kinds for kind in Literals)

    def _finish(self, tree: ModuleTree) -> None:
        modules = {n: self._modules[n.text] for n in self._imported_names(tree, tree.imports)}
        below = [self._depths[name.text] for name in modules]
        self._depths[tree.name.text] = depth = max(below, default=-1) + 1
        if depth > MAX_IMPORT_DEPTH:
            raise _too_deep(tree.name)
        bundled = Path(tree.source.name).parent in self._known_folders
        if known := bundled and self._known.issuperset(modules.values()):
            tree = attrs.evolve(tree, tests=[], model=[], measures=[], weights=[])
        if self._errors and (tree.lost or any(map(self._losses.get, modules.values()))):
            module = self._salvage(tree, modules)
        else:
            try:
                module = flatten_in_tree(tree, modules, self._catalogue, review=not known)
            except AsfError as error:
                self._errors.append(error)
                module = self._salvage(tree, modules)
        self._modules[tree.name.text] = module
        if self._errors:
            self._losses.setdefault(module, ())
        elif known:
            self._known.add(module)

    def _salvage(self, tree: ModuleTree, modules: dict[Name, Module]) -> Module:
        from asfpy.flatten.salvage import Salvage

        rest = Salvage(tree, modules, self._losses)
        self._errors += rest.errors
        self._losses[rest.module] = rest.lost
        return rest.module

    def _imported_names(self, tree: ModuleTree, imports: Sequence[Import]) -> Iterator[Name]:
        """Lazily: whether a name after `to` is a module depends on the imports before it."""
        own = {parameter.name.text for parameter in tree.parameters}
        inherited: dict[str, list[str]] = {}  # The names that the formals of each may have.
        is_faulty = bool(tree.lost)  # Then there may be parameters that nobody knows of.
        for one in imports:
            yield one.name
            is_faulty |= bool(self._losses.get(self._modules[one.name.text]))
            parameters = self._modules[one.name.text].excerpt.parameters
            for binding in one.bindings:
                name = binding.target.name.text
                # A parameter that has the actuals wins, so that a new module changes no meaning.
                formal = name in own or (
                    name in inherited
                    and (
                        may_bind(binding, parameters, inherited[name])
                        or not self._exists(name, tree.source)
                    )
                )
                formal = formal or (is_faulty and not self._exists(name, tree.source))
                if not (binding.target.is_plain and formal):
                    yield from self._imported_names(tree, [binding.target])
            bound = [binding.parameter.text for binding in one.bindings]
            for p in parameters:
                if not any(meant(name, [p.name]) for name in bound):
                    names = [f.name for f in p.formals] + [r.new.text for r in one.renamings]
                    inherited.setdefault(p.name, names)

    def _exists(self, name: str, importer: Source) -> bool:
        known = name in self._chosen or name in self._trees.get(importer, ())
        return known or any(stem(path) == name for path in self._path.candidates(name))


def _too_deep(name: Name) -> SourceError:
    return SourceError(f"imports are nested past the limit of {MAX_IMPORT_DEPTH}", name.place)
