"""The grammar of modules. It yields plain groups, which `modules.py` turns into trees.

Few words are reserved outright: a keyword that is followed by a type is a function's name, and a
section of equations ends only at what looks like the start of another section.
"""

import re
from functools import cache
from typing import NamedTuple

import pyparsing as pp

from asfpy.syntax.modules.schemes import FOR

_ASF_KEYWORDS = (
    *("module", "begin", "end", "parameters", "exports", "imports"),
    *("sorts", "functions", "variables", "equations"),
)
KEYWORDS = (*_ASF_KEYWORDS, "priorities", "numerals", "tests", "model", "weights")

_ARROW = r"(?:[-−]>|→)"
_LETTER = r"(?:[^\s,:;#×(){}\[\]→+>=\"−-]|[−-](?!>))"
_NAME = rf"(?:\[[^\s\[\]]+\]|{_LETTER}+)"
_TYPE = rf"[^:{{}}=]{{0,2000}}?{_ARROW}"
_KEYWORD = rf"(?:{'|'.join(KEYWORDS)})(?!{_LETTER})(?!\s*[:,])"
#: The name of a sort, a parameter or a module. It may be one of the keywords that ASF lacks.
NAME = rf"(?!(?:{'|'.join(_ASF_KEYWORDS)})(?!{_LETTER})){_NAME}"
_MODULE_NAME = rf"{NAME}(?:\s*\+\s*{_NAME})*"
# Inside a mapping, brackets, commas and arrows belong to a name only as in `[X]` or `_,_`.
_MAPPED = (
    r"(?:\[(?:[^\[\]\n]|\[[^\[\]\n]*\])*\]|\([^()\n]*\)|(?<=_),(?=_)"
    rf"|(?<=\S){_ARROW}(?=_[\s,\]]|_{_ARROW})|(?<=_) {_ARROW} (?=_ *(?:[,\]]|{_ARROW}))"
    rf"| (?=_)|(?<=_) (?![ ,\]]|{_ARROW})|(?!{_ARROW})[^\s,\[\]])+"
)
# Before an arrow, where the above reads `f->_` or `_! -> _` as one name.
_PLAINLY_MAPPED = rf"(?:(?!{_ARROW})[^,\[\]\n])+?(?=\s*{_ARROW})"
# With a `_` in or after the brackets, it is an operator that is declared.
_AXIOMS = r"axioms(?=\s+(?:\[(?! *_|[^\]\n]*\] *_)|end\s))"
_OPERATOR = r"(?:\((?:[^()\n]|\([^()\n]*\))*\)|(?<=_),(?=_)|[^\s,])+"
_SECTION_END = re.compile(
    rf"(?<!\S)(?:end(?:\s+{_MODULE_NAME})?(?:\s*\Z|\s+module\s)"
    r"|(?:equations|tests) +(?:\[|end\s)|variables +[^\s:=]+(?: [^\s:=]+)* *: *(?:->|→)"
    r"|(?:model|measures|weights(?:\s+from\s+\S+)?)\s+(?:\[\[|⟦))"
    rf"|^ *(?:end +{_NAME} *$|module +{_NAME}\s+begin\s|(?:equations|tests) *$"
    r"|(?:parameters|exports|imports|sorts|functions|variables|priorities|numerals)\s)",
    re.MULTILINE,
)
_AXIOMS_END = re.compile(
    rf"(?<!\S)(?:{_AXIOMS}|end(?!\s*\[)(?:\s+{NAME})?[\s,]+"
    rf"(?:(?!end){_KEYWORD}|{NAME}\s+begin\s|end(?:\s+{_MODULE_NAME})?(?:\s*\Z|\s+module\s)))"
    rf"|{_SECTION_END.pattern}",
    re.MULTILINE,
)


class Word(NamedTuple):
    text: str
    start: int


class _Terms(pp.Token):
    """The text of a section that holds terms."""

    def __init__(self, ending: re.Pattern[str] = _SECTION_END) -> None:
        super().__init__()
        self._ending = ending

    def parseImpl(self, instring: str, loc: int, do_actions: bool = True) -> tuple[int, list[Word]]:
        line = instring.rfind("\n", 0, loc) + 1
        start = loc if instring[line:loc].strip() else line
        found = self._ending.search(instring, start)
        end = max(loc, found.start() if found else len(instring))
        return end, [Word(instring[loc:end], loc)]


def _word(pattern: str, name: str) -> pp.ParserElement:
    return pp.Regex(pattern).set_parse_action(lambda _, at, t: [Word(t[0], at)]).set_name(name)


def _keyword(word: str) -> pp.ParserElement:
    return pp.Regex(rf"{word}(?!{_LETTER})").set_name(f"`{word}`")


def _mark(pattern: str, name: str = "") -> pp.ParserElement:
    return pp.Regex(pattern).suppress().set_name(name or f"`{pattern[-1]}`")


def _commas(item: pp.ParserElement) -> pp.ParserElement:
    return item + pp.ZeroOrMore(_mark(",") - item)


def _name(what: str) -> pp.ParserElement:
    return _word(NAME, what)


@cache
def import_list() -> pp.ParserElement:
    """Each import is [name, modifier...], and a modifier starts with its keyword."""
    mapped = _word(_MAPPED, "a name")
    arrow = _mark(_ARROW, "`->`")
    old = mapped + pp.FollowedBy(arrow) | _word(_PLAINLY_MAPPED, "a name") | mapped
    replacement = pp.Group(old.set_name("a name") - arrow - mapped)
    brackets = _mark(r"\[") - _commas(replacement) - _mark(r"\]", "`,` or `]`")
    mapping = pp.Group(brackets + pp.ZeroOrMore(_mark(r",?\s*(?=\[)") + brackets))
    one = pp.Forward()
    by = _keyword("by").suppress()
    renaming = _keyword("renamed") + by - mapping
    hiding = _keyword("hiding") + _mark(r"\[") - _commas(mapped) - _mark(r"\]", "`,` or `]`")
    parameter = _name("a parameter").add_parse_action(lambda t: ["bound", t[0]])
    binding = (
        parameter
        - _keyword("bound").suppress()
        - ((by - mapping) | pp.Group(pp.Empty()))
        - _keyword("to").suppress()
        - one
    )
    modifier = pp.Group(renaming | hiding | binding).set_name("a binding, `renamed by` or `hiding`")
    more = pp.ZeroOrMore((_mark(",") - modifier) | modifier)
    modifiers = _mark(r"\{") - modifier - more - _mark(r"\}")
    one <<= pp.Group(_name("the name of a module") + pp.Opt(modifiers))
    return one + pp.ZeroOrMore(_mark(r"[,+]") - one)


def _declarations() -> tuple[pp.ParserElement, pp.ParserElement, pp.ParserElement]:
    """A sort is [name, attributes]; a function [names, arguments, result, attributes, ranges]."""
    product = pp.Forward()
    factor = (_name("a sort") | (_mark(r"\(") - product - _mark(r"\)"))).set_name("a sort")
    factors = factor + pp.ZeroOrMore(_mark(rf"[#×](?!\S*(?: _\S*)?\s*:{_TYPE})") - factor)
    product <<= pp.Group(factors)
    value = _word(r"""'?"[^"]*"|[^\s,{}"]+""", "a value")
    attribute = pp.Group(_word(r"[a-z-]+", "an attribute") + pp.ZeroOrMore(value))
    opening = _mark(r"\{(?=\s*(?:[a-z-]{3,}[\s,}]|id *: *[^\s,}]+ *[,}]))(?![^{}\n]*\}[^\s:]* *:)")
    attributes = pp.Group(pp.Opt(opening - _commas(attribute) - _mark(r"\}")))
    ranges = pp.Group(pp.Opt(_word(FOR.pattern + r".*?(?=\s+end\b|\n|\Z)", "ranges")))
    no_keyword = rf"(?!{_KEYWORD}|{_AXIOMS})"
    # No section starts with `begin`, so an operator may.
    start = rf"(?:(?=begin [^\n:]*_)|{no_keyword})"
    names = _word(rf"{start}\S(?:(?<=,)\s*\n|.)*?(?=\s*:{_TYPE})", "a name")
    arguments = pp.Group(pp.Opt(factors)) - _mark(_ARROW, "`#` or `->`")
    function = pp.Group(names + _mark(":") - arguments - product - attributes - ranges)
    untyped = _mark(rf"(?!{_KEYWORD})\S+? *:") - pp.NoMatch().set_name(
        "a type, as in `f : A # B -> C` or `c : -> C`"
    )
    variable_names = pp.Group(_commas(_word(rf"{no_keyword}[^\s,:]+", "a name")))
    variable = pp.Group(variable_names + _mark(":") - pp.Opt(_mark(_ARROW)) - product)
    return (
        pp.Group(_keyword("sorts") - _commas(pp.Group(_name("a sort") + attributes))),
        pp.Group(_keyword("functions") + pp.ZeroOrMore(function | untyped)),
        pp.Group(_keyword("variables") + pp.ZeroOrMore(variable)),
    )


def _notation() -> pp.ParserElement:
    operator = _word(rf"(?!{_KEYWORD}){_OPERATOR}", "an operator such as `_+_`")
    side = pp.Opt(pp.Regex(r"(?:left|right)(?=\s)"), default="none")
    level = pp.Group(side + _commas(operator)).set_name("an operator such as `_+_`")
    chain = pp.Group(level + pp.ZeroOrMore(_mark(r">(?=\s)") - level))
    numerals = _keyword("numerals") - operator - _mark(",") - operator
    return pp.Group((_keyword("priorities") + pp.ZeroOrMore(chain)) | numerals)


@cache
def module_list() -> pp.ParserElement:
    """Each module is [`module`, name, sections, closing]; a section starts with its keyword."""
    sorts, functions, variables = _declarations()
    begin, end = _keyword("begin").suppress(), _keyword("end").suppress()
    signature = pp.Group(begin - pp.ZeroOrMore(sorts | functions))
    inner_end = end.copy().set_name("a declaration or `end`")
    parameter_name = _name("the name of a parameter")
    closing_name = pp.Group(pp.Opt(~pp.Regex(_KEYWORD) + parameter_name + ~_keyword("begin")))
    axioms = pp.Group(pp.Regex(_AXIOMS) + _Terms(_AXIOMS_END))
    formals = pp.Group(begin - pp.ZeroOrMore(sorts | functions | variables | axioms))
    parameter = pp.Group(
        parameter_name
        - formals
        - end.copy().set_name("a declaration, `axioms` or `end`")
        - closing_name
    )
    another = _mark(",") - parameter | pp.FollowedBy(parameter_name + begin) + parameter
    least = pp.Group(pp.Opt(_keyword("from").suppress() - _word(r"-?[0-9]{1,9}", "a number")))
    section = pp.MatchFirst(
        [
            sorts,
            functions,
            variables,
            pp.Group(_keyword("parameters") - parameter + pp.ZeroOrMore(another)),
            pp.Group(_keyword("exports") - signature - inner_end),
            pp.Group(_keyword("imports") - import_list()),
            pp.Group(_keyword("(?:equations|tests|model|measures)") + _Terms()),
            pp.Group(_keyword("weights") + least + _Terms()),
            _notation(),
        ]
    )
    name = _word(_MODULE_NAME, "the name of the module")
    closing = _word(rf"end(?!{_LETTER})", "a section or `end`") + pp.Opt(name)
    start = _word(rf"module(?!{_LETTER})", "`module`")
    module = pp.Group(start - name - begin - pp.Group(pp.ZeroOrMore(section)) - pp.Group(closing))
    return module + pp.ZeroOrMore(module) + pp.StringEnd().set_name("`module`")
