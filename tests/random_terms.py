"""Seeded random terms over any signature."""

from asfpy.terms.term import App


class RandomTerms:
    def __init__(self, symbols, leaves=()):
        self._leaves, self._symbols, self._least = {}, {}, {}
        for leaf in leaves:
            self._leaves.setdefault(leaf.sort, []).append(leaf)
            self._least[leaf.sort] = leaf
        pending = list(symbols)
        while ready := [s for s in pending if all(a in self._least for a in s.arguments)]:
            for symbol in ready:
                least = App(symbol, tuple(self._least[sort] for sort in symbol.arguments))
                self._least.setdefault(symbol.result, least)
                self._symbols.setdefault(symbol.result, []).append(symbol)
                pending.remove(symbol)
        self.sorts = list(self._least)

    def term(self, rng, depth, sort=None):
        sort = sort or rng.choice(self.sorts)
        choice = rng.choice(self._symbols.get(sort, []) + self._leaves.get(sort, []))
        if choice in self._leaves.get(sort, ()):
            return choice
        if depth == 0 and choice.arguments:
            return self._least[sort]
        depths = [rng.choice([depth - 1, depth - 1, depth // 2]) for _ in choice.arguments]
        args = zip(depths, choice.arguments, strict=True)
        return App(choice, tuple(self.term(rng, d, argument) for d, argument in args))
