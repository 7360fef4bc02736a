"""The grammar of modules. It yields plain groups, which `reader.py` turns into trees.

Few words are reserved outright: a keyword that is followed by a type is a function's name, and a
section of equations ends only at what looks like the start of another section.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from asfpy.syntax.modules.combinators import (
    Failure,
    Parser,
    Token,
    Word,
    before,
    constant,
    group,
    later,
    many,
    optional,
    skip,
)
from asfpy.syntax.modules.schemes import FOR

#: Wraps an item of a list, after which reading could go on. For a section it is told what else
#: is expected there.
Guard = Callable[[Parser, str], Parser]

_ASF_KEYWORDS = (
    *("module", "begin", "end", "parameters", "exports", "imports"),
    *("sorts", "functions", "variables", "equations"),
)
KEYWORDS = (*_ASF_KEYWORDS, "priorities", "numerals", "tests", "model", "weights")

ARROW = r"(?:[-−]>|→)"
_LETTER = r"(?:[^\s,:;#×(){}\[\]→+>=\"−-]|[−-](?!>))"
_GOES_ON = re.compile(_LETTER)
_NAME = rf"(?:\[[^\s\[\]]+\]|{_LETTER}+)"
_TYPE = rf"[^:{{}}=]{{0,2000}}?{ARROW}"
KEYWORD = rf"(?:{'|'.join(KEYWORDS)})(?!{_LETTER})(?!\s*[:,])"
#: The name of a sort, a parameter or a module. It may be one of the keywords that ASF lacks.
NAME = rf"(?!(?:{'|'.join(_ASF_KEYWORDS)})(?!{_LETTER})){_NAME}"
_MODULE_NAME = rf"{NAME}(?:\s*\+\s*{_NAME})*"
# Inside a mapping, brackets, commas and arrows belong to a name only as in `[X]` or `_,_`.
_MAPPED = (
    r"(?:\[(?:[^\[\]\n]|\[[^\[\]\n]*\])*\]|\([^()\n]*\)|(?<=_),(?=_)"
    rf"|(?<=\S){ARROW}(?=_[\s,\]]|_{ARROW})|(?<=_) {ARROW} (?=_ *(?:[,\]]|{ARROW}))"
    rf"| (?=_)|(?<=_) (?![ ,\]]|{ARROW})|(?!{ARROW})[^\s,\[\]])+"
)
# Before an arrow, where the above reads `f->_` or `_! -> _` as one name.
_PLAINLY_MAPPED = rf"(?:(?!{ARROW})[^,\[\]\n])+?(?=\s*{ARROW})"
# With a `_` in or after the brackets, it is an operator that is declared.
_AXIOMS = r"axioms(?=\s+(?:\[(?! *_|[^\]\n]*\] *_)|end\s))"
_OPERATOR = r"(?:\((?:[^()\n]|\([^()\n]*\))*\)|(?<=_),(?=_)|[^\s,])+"
_SECTION_END = (
    rf"(?<!\S)(?:end(?:\s+{_MODULE_NAME})?(?:\s*\Z|\s+module\s)"
    r"|(?:equations|tests) +(?:\[|end\s)|variables +[^\s:=]+(?: [^\s:=]+)* *: *(?:->|→)"
    r"|(?:model|measures|weights(?:\s+from\s+\S+)?)\s+(?:\[\[|⟦))"
    rf"|^ *(?:end +{_NAME} *$|module +{_NAME}\s+begin\s|(?:equations|tests) *$"
    r"|(?:parameters|exports|imports|sorts|functions|variables|priorities|numerals)\s)"
)
_AXIOMS_END = (
    rf"(?<!\S)(?:{_AXIOMS}|end(?!\s*\[)(?:\s+{NAME})?[\s,]+"
    rf"(?:(?!end){KEYWORD}|{NAME}\s+begin\s|end(?:\s+{_MODULE_NAME})?(?:\s*\Z|\s+module\s)))"
    rf"|{_SECTION_END}"
)
_IN_MODULE = "a section or `end`"
_IN_EXPORTS = "a declaration or `end`"
_IN_PARAMETER = "a declaration, `axioms` or `end`"


def _terms(ending: str = _SECTION_END) -> Parser:
    """The text of a section that holds terms."""

    def read(text: str, position: int, out: list[Any]) -> int:
        line = text.rfind("\n", 0, position) + 1
        start = position if text[line:position].strip() else line
        found = re.compile(ending, re.MULTILINE).search(text, start)
        end = max(position, found.start() if found else len(text))
        out.append(Word(text[position:end], position))
        return skip(text, end)

    return Parser(read)


def _word(pattern: str, name: str) -> Parser:
    return Token(pattern, name, kept=True)


def _mark(pattern: str, name: str = "") -> Parser:
    return Token(pattern, name or f"`{pattern[-1]}`", kept=False)


def _keyword(word: str, *, kept: bool = True) -> Parser:
    """It has no pattern of its own, since compiling one takes longer than reading a module."""

    def read(text: str, position: int, out: list[Any]) -> int | Failure:
        end = position + len(word)
        if not text.startswith(word, position) or _GOES_ON.match(text, end):
            return position, f"`{word}`"
        out += [Word(word, position)] * kept
        return skip(text, end)

    return Parser(read)


_NO_KEYWORD = before(_mark(KEYWORD), wanted=False)


def _commas(item: Parser) -> Parser:
    return item + many(_mark(",") - item)


def _name(what: str) -> Parser:
    return _word(NAME, what)


@cache
def _imports() -> Parser:
    """Each import is [name, modifier...], and a modifier starts with its keyword."""
    mapped = _word(_MAPPED, "a name")
    arrow = _mark(ARROW, "`->`")
    old = mapped + before(arrow) | _word(_PLAINLY_MAPPED, "a name") | mapped
    replacement = group(old - arrow - mapped)
    brackets = _mark(r"\[") - _commas(replacement) - _mark(r"\]", "`,` or `]`")
    mapping = group(brackets + many(_mark(r",?\s*(?=\[)") + brackets))
    by = _keyword("by", kept=False)
    renaming = _keyword("renamed") + by - mapping
    hiding = _keyword("hiding") + _mark(r"\[") - _commas(mapped) - _mark(r"\]", "`,` or `]`")
    binding = (
        constant(Word("bound", 0))
        + _name("a parameter")
        - _keyword("bound", kept=False)
        - ((by - mapping) | group(constant()))
        - _keyword("to", kept=False)
        - later(lambda: one)
    )
    modifier = group(renaming | hiding | binding).named("a binding, `renamed by` or `hiding`")
    more = many((_mark(",") - modifier) | modifier)
    modifiers = _mark(r"\{") - modifier - more - _mark(r"\}")
    one: Parser = group(_name("the name of a module") + optional(modifiers))
    return one + many(_mark(r"[,+]") - one)


def import_list() -> Parser:
    return _imports() + _mark(r"\Z", "`,`, `+` or `{`")


def _declarations(guard: Guard) -> tuple[Parser, Parser, Parser]:
    """A sort is [name, attributes]; a function [names, arguments, result, attributes, ranges]."""
    nested = _mark(r"\(") - later(lambda: product) - _mark(r"\)")
    factor = _name("a sort") | nested
    factors = factor + many(_mark(rf"[#×](?!\S*(?: _\S*)?\s*:{_TYPE})") - factor)
    product: Parser = group(factors)
    value = _word(r"""'?"[^"]*"|[^\s,{}"]+""", "a value")
    attribute = group(_word(r"[a-z-]+", "an attribute") + many(value))
    opening = _mark(r"\{(?=\s*(?:[a-z-]{3,}[\s,}]|id *: *[^\s,}]+ *[,}]))(?![^{}\n]*\}[^\s:]* *:)")
    attributes = group(optional(opening - _commas(attribute) - _mark(r"\}")))
    ranges = group(optional(_word(FOR.pattern + r".*?(?=\s+end\b|\n|\Z)", "ranges")))
    no_keyword = before(_mark(KEYWORD) | _mark(_AXIOMS), wanted=False)
    # No section starts with `begin`, so an operator may.
    start = _mark(r"(?=begin [^\n:]*_)") | no_keyword
    names = start + _word(rf"\S(?:(?<=,)\s*\n|.)*?(?=\s*:{_TYPE})", "a name")
    arguments = group(optional(factors)) - _mark(ARROW, "`#` or `->`")
    function = group(names + _mark(":") - arguments - product - attributes - ranges)
    untyped = (
        _NO_KEYWORD
        + _mark(r"\S+? *:")
        - _mark("(?!)", "a type, as in `f : A # B -> C` or `c : -> C`")
    )
    variable_names = group(_commas(no_keyword.named("a name") + _word(r"[^\s,:]+", "a name")))
    variable = group(variable_names + _mark(":") - optional(_mark(ARROW)) - product)
    return (
        group(_keyword("sorts") - _commas(group(_name("a sort") + attributes))),
        group(_keyword("functions") + many(guard(function | untyped, ""))),
        group(_keyword("variables") + many(guard(variable, ""))),
    )


def _notation() -> Parser:
    operator = (_NO_KEYWORD + _word(_OPERATOR, "")).named("an operator such as `_+_`")
    side = _word(r"(?:left|right)(?=\s)", "") | constant(Word("none", 0))
    level = group(side + _commas(operator))
    chain = group(level + many(_mark(r">(?=\s)") - level))
    numerals = _keyword("numerals") - operator - _mark(",") - operator
    return group((_keyword("priorities") + many(chain)) | numerals)


@cache
def module_list() -> Parser:
    module = one_module(lambda item, _: item)
    return module + many(module) + _mark(r"\Z", "`module`")


def one_module(guard: Guard) -> Parser:
    """It is [`module`, name, sections, closing]; a section starts with its keyword."""

    def sections(section: Parser, expected: str) -> Parser:
        return many(guard(section, expected))

    sorts, functions, variables = _declarations(guard)
    begin, end = _keyword("begin", kept=False), _keyword("end", kept=False)
    signature = group(begin - sections(sorts | functions, _IN_EXPORTS))
    parameter_name = _name("the name of a parameter")
    closing_name = group(optional(_NO_KEYWORD + parameter_name + before(begin, wanted=False)))
    axioms = group(_word(_AXIOMS, "") + _terms(_AXIOMS_END))
    formals = group(begin - sections(sorts | functions | variables | axioms, _IN_PARAMETER))
    parameter = group(parameter_name - formals - end.named(_IN_PARAMETER) - closing_name)
    another = _mark(",") - parameter | before(parameter_name + begin) + parameter
    least = group(optional(_keyword("from", kept=False) - _word(r"-?[0-9]{1,9}", "a number")))
    with_terms = (
        _keyword("equations") | _keyword("tests") | _keyword("model") | _keyword("measures")
    )
    section = (
        sorts
        | functions
        | variables
        | group(_keyword("parameters") - parameter + many(another))
        | group(_keyword("exports") - signature - end.named(_IN_EXPORTS))
        | group(_keyword("imports") - _imports())
        | group(with_terms + _terms())
        | group(_keyword("weights") + least + _terms())
        | _notation()
    )
    name = _word(_MODULE_NAME, "the name of the module")
    closing = _keyword("end").named(_IN_MODULE) + optional(name)
    body = group(sections(section, _IN_MODULE))
    return group(_keyword("module") - name - begin - body - group(closing))
