"""UVL and FeatureIDE's XML."""

import gzip
import io
import random
from itertools import count, product

import pytest

import ranksat

WOOD = "features\n\tWood\n\t\toptional\n\t\t\tAsh\n\t\t\tElm\n\t\t\tOak\n"
STRUCT = '<struct><and name="Wood"><feature name="Ash"/><feature name="Elm"/></and></struct>'
CONNECTIVES = {  # each with its XML, and its function
    "&": ("conj", lambda a, b: a and b),
    "|": ("disj", lambda a, b: a or b),
    "=>": ("imp", lambda a, b: not a or b),
    "<=>": ("eq", lambda a, b: a == b),
}


def counted(text, **options):
    return ranksat.count(io.StringIO(text), **options)


def configurations(text):
    circuit = ranksat.compile(io.StringIO(text))
    return sorted(sorted(filter(model.get, model)) for model in circuit.models(by_name=True))


def with_rule(rule):
    return f"<featureModel>{STRUCT}<constraints><rule>{rule}</rule></constraints></featureModel>"


def random_tree(rng, numbers, depth):
    """A feature as UVL's lines and as XML, and its configurations. XML is told one group."""
    name, kind = f"F{next(numbers)}", rng.choice(("and", "or", "alt"))
    children = [random_tree(rng, numbers, depth - 1) for _ in range(depth and rng.randint(0, 3))]
    marks = [rng.random() < 0.3 for _ in children]
    lines, xml = [name], ""
    for (child_lines, child_xml, _), is_marked in zip(children, marks, strict=True):
        if kind == "and" or not xml:
            plain = "mandatory" if is_marked else "optional"
            lines.append("\t" + {"and": plain, "or": "or", "alt": "alternative"}[kind])
        lines += ("\t\t" + line for line in child_lines)
        xml += child_xml.replace(" ", ' mandatory="true" ', is_marked)
    found = []
    for chosen in product(*([set(), *child[2]] for child in children)):
        taken = sum(map(bool, chosen))
        has_mandatory = all(each or not mark for each, mark in zip(chosen, marks, strict=True))
        if {"and": has_mandatory, "or": taken > 0, "alt": taken == 1}[kind] or not children:
            found.append({name}.union(*chosen))
    return lines, f'<{kind} name="{name}">{xml}</{kind}>', found


def random_rule(rng, names, depth):
    """In UVL with the fewest parentheses, its level there, in XML, and as a function."""
    if not depth or rng.random() < 0.2:
        name = rng.choice(names)
        return name, -1, f"<var>{name}</var>", lambda true: name in true
    text, level, xml, holds = random_rule(rng, names, depth - 1)
    if rng.random() < 0.25:
        text = f"!({text})" if level >= 0 else f"!{text}"
        return text, -1, f"<not>{xml}</not>", lambda true: not holds(true)
    own, (sign, (tag, function)) = rng.choice(list(enumerate(CONNECTIVES.items())))
    other, other_level, other_xml, other_holds = random_rule(rng, names, depth - 1)
    left, right = (
        (f"({text})" if level > own else text),
        (f"({other})" if other_level >= own else other),
    )
    xml = f"<{tag}>{xml}{other_xml}</{tag}>"
    return f"{left} {sign} {right}", own, xml, lambda true: function(holds(true), other_holds(true))


def test_random_models_have_their_configurations_in_both_formats():
    for rng in map(random.Random, range(120)):
        numbers = count()
        lines, xml, expected = random_tree(rng, numbers, 2)
        names = [f"F{number}" for number in range(next(numbers))]
        rules = [random_rule(rng, names, 3) for _ in range(rng.randint(0, 2))]
        expected = sorted(sorted(each) for each in expected if all(rule[3](each) for rule in rules))
        uvl = "\n\t".join(["features", *lines]) + "\n\t".join(
            ["\nconstraints", *(r[0] for r in rules)]
        )
        listed = "".join(f"<rule>{rule[2]}</rule>" for rule in rules)
        body = f"<struct>{xml}</struct><constraints>{listed}</constraints>"
        xml = f"<featureModel>{body}</featureModel>"
        assert configurations(uvl) == configurations(xml) == expected


@pytest.mark.parametrize(
    ("group", "size", "expected"),
    [
        ("[2]", 4, 6),
        ("[ 1 .. 3 ]", 4, 14),
        ("[3..*]", 4, 5),
        ("[0..1]", 4, 5),
        ("[0]", 4, 1),
        ("[5..9]", 4, 0),
        ("alternative", 100, 100),
    ],
)
def test_a_group_binds_only_under_its_parent(group, size, expected):
    children = "".join(f"     F{each}\n" for each in range(size))
    assert counted(f"features\n R\n  optional\n   P\n    {group}\n{children}") == 1 + expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("\ufeff// wood\nnamespace N\ninclude\n\tBoolean.*\n" + WOOD, 8),
        (WOOD.replace("\t\t\tElm", " " * 24 + "Boolean Elm"), 8),
        (WOOD.replace("Elm", "/* Fir\n\t\t\tYew */ Elm // it's \"tall"), 8),
        (WOOD.replace("Elm", "Elm {a {b [1, 2]}, c 'constraint }', d \"it's {\"}"), 8),
        (WOOD.replace("Elm", "Elm {cost 3,\n constraint Ash => Oak}"), 6),
        (WOOD.replace("Elm", "Elm {constraints [Ash, !(Elm\n& Oak)]}"), 3),
        (WOOD.replace("Elm", '"a | b // (c"') + 'constraints\n\t"a | b // (c" | "Ash"', 6),
        (WOOD.replace("Elm", "Bob's") + "constraints\n\tBob's|Bob's // '", 4),
        (WOOD + "constraints\n\t" + "(" * 3000 + "Ash" + ")" * 3000, 4),
        (WOOD + "constraints\n\t" + " => ".join(["Ash"] * 3001), 4),
        (with_rule("<not>" * 3001 + "<var> Ash </var>" + "</not>" * 3001), 2),
        (with_rule("<description/><atmost1><var>Ash</var><var>Elm</var></atmost1>"), 3),
        (with_rule("<atmost1><var>Ash</var><var>Ash</var></atmost1>"), 2),
        (with_rule("<disj/>"), 0),
        ('\n <?xml version="1.0"?><!DOCTYPE featureModel>' + with_rule("<conj/>"), 4),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_spellings(text, expected):
    assert counted(text) == expected


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-2"])
def test_names_come_through_compression_and_encodings(write, encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?>' + with_rule("<var>Ash</var>")
    path = write(gzip.compress(text.replace("Elm", "Dąb &amp; co").encode(encoding)))
    assert ranksat.read(path).names == {1: "Wood", 2: "Ash", 3: "Dąb & co"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WOOD + "\t\t\tAsh", ":7: the feature 'Ash' is defined twice"),
        (WOOD + "\tMoss", ":7: 'Moss' is a second root"),
        (WOOD + "\t\tFir", ":7: expected mandatory"),
        (WOOD + "\t\t\tor", ":7: expected a feature"),
        (WOOD + "\t\tor", ":7: the group is empty"),
        (WOOD + "\t\t[3..2]\n\t\t\tFir", ":7: the range"),
        (WOOD + "\t\t  Fir", ":7: the indentation"),
        (WOOD + "\t\t\tRed Fir", ":7: expected one feature"),
        (WOOD + "\t\t\tFir cardinality [1..2]", ":7: the feature cardinality"),
        (WOOD + "\t\t\tInteger Height", ":7: typed features"),
        (WOOD + "\t\t\tFir {abstract constraint Ash}", ":7: a feature's constraints"),
        (WOOD + "\t\t\tFir {a 1} {constraint Ash}", ":7: the bracket"),
        (WOOD + "\t\t\tFir {a\n\t\t\tYew", ":7: a bracket"),
        (WOOD + "/* Fir\n", ":7: a comment is never closed"),
        ("imports\n\tengines\n" + WOOD, ":1: imports"),
        (WOOD + "constraints\nAsh", ":8: expected features or constraints"),
        (WOOD + "constraints\n\t(Ash /*\n*/\n)\n\tFir", ":11: no feature is named 'Fir'"),
        (WOOD + "constraints\n\tAsh =>", ":8: the constraint ends"),
        (WOOD + "constraints\n\tAsh Elm", ":8: expected &"),
        (WOOD + "constraints\n\tsum(cost) > 3", ":8: .*arithmetic"),
        (with_rule("\n<var>Fir</var>"), ":2: no feature is named 'Fir'"),
        (with_rule("<imp><var>Ash</var></imp>"), ":1: <imp> holds 1"),
        (with_rule("<var>Ash</var><var>Elm</var>"), ":1: <rule> holds 2"),
        (with_rule("<xor/>"), ":1: expected var"),
        (with_rule("<var>Ash</var>")[:-5], ":1: the XML ends inside"),
        (with_rule("<var>Ash</not>"), ":1: the XML is damaged"),
        (with_rule("<not>" * 100_000), ":1: the depth"),
        ('<!DOCTYPE a [<!ENTITY e "Ash">]>' + with_rule("<var>&e;</var>"), ":1: .*entity 'e'"),
        ('<!DOCTYPE a SYSTEM "a.dtd">\n' + with_rule("<var>Ash&e;</var>"), ":2: .*entity"),
        ("<feature_model><feature_tree>", ":1: this is SXFM"),
    ],
    ids=lambda value: value[-30:],
)
def test_an_error_has_the_line_and_the_cause(text, message):
    with pytest.raises(ranksat.InputError, match=f"^<StringIO>{message}"):
        counted(text)


def test_the_example_has_the_shares_of_its_dimacs_twin(root, cli):
    one, other = (
        ranksat.compile(root / "examples" / name).marginals(exact=True, by_name=True)
        for name in ("bicycle.uvl", "bicycle.cnf")
    )
    assert one == other
    assert "c o 5 core and 1 dead\n" in cli("marginals", "examples/bicycle.uvl")[1]
