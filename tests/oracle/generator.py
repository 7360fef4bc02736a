"""Seeded trees of one to four modules: who imports whom, and how."""

import contextlib
import random

from tests.oracle.draft import Draft, NoTermError
from tests.oracle.features import FEATURES, TOPICS
from tests.oracle.flatten import UnfitError, flatten, flatten_all
from tests.oracle.modules import LIBRARY, Import, literals
from tests.oracle.terms import heads, is_injection


def generate(seed):
    """The modules, of which the last imports all others, and the features of each."""
    rng = random.Random(seed)
    count = rng.choice([1, 2, 2, 2, 3, 3, 4, 4])
    topics = {topic for topic, chance in TOPICS.items() if rng.random() < chance}
    if "laws" in topics:
        count, topics = (
            min(count, 3),
            {t for t in sorted(topics) if t == "laws" or rng.random() < 0.6},
        )
    count = max(count, rng.choice([3, 3, 4]) * ("axioms" in topics))
    if "defaults" in topics and rng.random() < 0.25:
        count, topics = 4, topics | {"diamond"}
    while True:
        with contextlib.suppress(UnfitError):
            return _tree(rng, "ABCD"[:count], topics)


def _tree(rng, names, topics):
    modules, flats, found = [], flatten_all([]), {}
    library = rng.choice([[], [], ["Booleans"], ["Booleans"], ["Integers"]])
    if "axioms" in topics:
        library = library or ["Booleans"]
    if "text" in topics:
        library = rng.choice([["Integers"], ["Strings"], ["Strings"], ["Identifiers"]])
    for i, name in enumerate(names):
        features = found[name] = set(library)
        chosen = [other for other in names[:i] if rng.random() < (0.8 if other == "A" else 0.3)]
        chosen = [names[i - 1]] if i and "axioms" in topics else chosen
        chosen = ["A"][:i] if "diamond" in topics else chosen
        if name == names[-1]:
            below = {other for m in modules for other in flats[m.name].below}
            chosen = [
                m for m in names[:i] if m not in below or (m in chosen and rng.random() < 0.4)
            ]
        rng.shuffle(chosen)
        imports = [_import(rng, flats[other], flats, name, features) for other in chosen]
        draft = Draft(rng, name, imports or list(map(Import, library)), flats, features, topics)
        for feature, first, later, *needs in FEATURES:
            chance = later if imports else first
            if "laws" in topics and not needs and draft.sorts:
                chance /= 2  # Or few such trees would be correct.
            if topics.issuperset(needs) and rng.random() < chance:
                _add(draft, feature)
        modules.append(draft.finish())
        flats[name] = flatten(modules[-1], flats)
        if len(chosen) > 1:
            one, other = ({m, *flats[m].below} - LIBRARY.keys() for m in chosen[:2])
            features.add("diamond" if one & other else "siblings")
        features |= _inherited(flats[name])
    return modules, found


def _inherited(flat):
    """What the imports bring together."""
    defaults = {(r.left[0], r.tag[0]) for r in flat.rules if r.default}
    rivals = {(r.left[0], r.tag[0]) for r in flat.rules}
    apart = any(
        f == g and not any({m, n} <= {part.name, *part.below} for part in flat.parts)
        for f, m in defaults
        for g, n in rivals
        if flat.name not in (m, n)
    )
    imported = [d for d in flat.names.values() if d.origin != flat.name]
    answers = {
        "default and a sibling's equation": apart,
        "imported default": any(m != flat.name for _, m in defaults),
        "imported partial function": any(d.partial for d in imported),
        "imported representation": flat.representation() & {d.name for d in imported},
        "binding that owes axioms": flat.owed,
    }
    for d in (d for d in flat.names.values() if d.laws()):
        role = "constructor" if d.constructor else "function"
        answers |= {"laws": True, f"{role} {{{', '.join(d.laws())}}}": True}
    return {name for name, answer in answers.items() if answer}


def _add(draft, feature):
    lists = draft.module.declarations, draft.equations, draft.sorts, draft.functions
    lists += (draft.module.axioms,)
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
    if rng.random() < (0.95 if flat.axioms else 0.7) and _bind(rng, written, flat, flats):
        features.add("binding")
        if any(actual not in flats[written.target].names for actual in written.bound.values()):
            features.add("literal actual")
    # Literals and `if` are known by these sorts and names, so those stay as they are.
    names = [d for d in flat.functions() if d.name not in ("true", "false")]
    names += [d for d in flat.sorts() if not d.builtin and rng.random() < 0.3]
    names = [d for d in names if d.origin not in LIBRARY and not (d.formal or is_injection(d.name))]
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
    matched = heads(*(rule.left for rule in flat.rules))  # No equation may be on a built-in.
    options += [(t, actual) for t, actual in options if t.names[actual].builtin] * 2
    related = [(t, d.arguments[0]) for t in targets for d in t.functions() if d.name[:3] == "rel"]
    options += related * len(options) * bool(flat.axioms)
    for target, actual in rng.sample(options, len(options)) if sort else ():
        bound = {sort.name: actual}
        for formal in formals:
            wanted = [bound.get(s, s) for s in (*formal.arguments, formal.result)]
            fitting = [d for d in target.functions() if [*d.arguments, d.result] == wanted]
            fitting = [d for d in fitting if not (d.builtin and formal.name in matched)]
            fitting = [d.name for d in fitting if not is_injection(d.name)]
            fitting += [name for name in fitting if name.startswith("rel")] * 4
            if wanted == [actual] and formal.name not in {rule.left[0] for rule in flat.rules}:
                fitting += [head for (head,) in literals(target.names[actual])] * 2
            if fitting:
                bound[formal.name] = rng.choice(fitting)
        if len(bound) > len(formals):
            written.bound, written.target, written.parameter = bound, target.name, f"P{sort.origin}"
            return True
    return False
