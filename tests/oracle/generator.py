"""Seeded trees of one to four modules: who imports whom, and how."""

import contextlib
import random

from tests.oracle.draft import Draft, NoTermError
from tests.oracle.features import FEATURES
from tests.oracle.flatten import UnfitError, flatten, flatten_all
from tests.oracle.modules import LIBRARY, Import


def generate(seed):
    """The modules, of which the last imports all others, and the names of their features."""
    rng = random.Random(seed)
    count = rng.choice([1, 2, 2, 2, 3, 3, 4, 4])
    while True:
        with contextlib.suppress(UnfitError):
            return _tree(rng, "ABCD"[:count])


def _tree(rng, names):
    modules, flats, features = [], flatten_all([]), set()
    library = rng.choice([[], [], ["Booleans"], ["Booleans"], ["Integers"]])
    for i, name in enumerate(names):
        chosen = [other for other in names[:i] if rng.random() < (0.8 if other == "A" else 0.3)]
        if name == names[-1]:
            below = {other for m in modules for other in flats[m.name].below}
            chosen = [
                m for m in names[:i] if m not in below or (m in chosen and rng.random() < 0.4)
            ]
        rng.shuffle(chosen)
        imports = [_import(rng, flats[other], flats, name, features) for other in chosen]
        draft = Draft(rng, name, imports or list(map(Import, library)), flats, features)
        for feature, first, later in FEATURES:
            if rng.random() < (later if imports else first):
                _add(draft, feature)
        modules.append(draft.finish())
        flats[name] = flatten(modules[-1], flats)
        if len(chosen) > 1:
            one, other = ({m, *flats[m].below} - LIBRARY.keys() for m in chosen[:2])
            features.add("diamond" if one & other else "siblings")
    return modules, features | set(library)


def _add(draft, feature):
    lists = draft.module.declarations, draft.equations, draft.sorts, draft.functions
    before, features = [list(items) for items in lists], set(draft.features)
    try:
        feature(draft)
        draft.features.add(feature.__name__.replace("_", " "))
    except NoTermError:
        for items, old in zip(lists, before, strict=True):
            items[:] = old
        draft.features &= features
        draft.module.hidden &= {d.name for d in draft.module.declarations}


def _import(rng, flat, flats, importer, features):
    written = Import(flat.name)
    if rng.random() < 0.7 and _bind(rng, written, flat, flats):
        features.add("binding")
    # Literals and `if` are known by these sorts and names, so those stay as they are.
    names = [d for d in flat.functions() if d.name not in ("true", "false")]
    names += [d for d in flat.sorts() if not d.builtin and rng.random() < 0.3]
    names = [d for d in names if d.origin not in LIBRARY and not d.formal]
    names += [d for d in names if d.result and not d.constructor] * 3
    if names and rng.random() < 0.2:
        old = rng.choice(names).name
        written.renamed[old] = f"{old}{importer}{flat.name}"
        features.add("renaming")
    names = [d for d in names if d.result and d.name not in written.renamed]
    if names and rng.random() < 0.1:
        written.hiding.append(rng.choice(names).name)
        features.add("hiding on import")
    return written


def _bind(rng, written, flat, flats):
    """Bind one parameter, if some module has actuals for it."""
    sort = next((d for d in flat.sorts() if d.formal), None)
    formals = [d for d in flat.functions() if sort and d.formal and d.origin == sort.origin]
    targets = [t for t in flats.values() if not any(d.formal for d in t.names.values())]
    # A second integer sort or a second `true` would be an overloading.
    targets = [t for t in targets if t.name not in LIBRARY or t.name in flat.below]
    options = [(target, actual.name) for target in targets for actual in target.sorts()]
    for target, actual in rng.sample(options, len(options)) if sort else ():
        bound = {sort.name: actual}
        for formal in formals:
            wanted = [bound.get(s, s) for s in (*formal.arguments, formal.result)]
            fitting = [d for d in target.functions() if [*d.arguments, d.result] == wanted]
            if fitting := [d.name for d in fitting if not d.builtin]:
                bound[formal.name] = rng.choice(fitting)
        if len(bound) > len(formals):
            written.bound, written.target, written.parameter = bound, target.name, f"P{sort.origin}"
            return True
    return False
