"""Sample files of each format, and random damage to them."""

from pathlib import Path

ROOT = Path(__file__).parent.parent

DIMACS = [
    b"c 1 ROOT\nc t mc\np cnf 4 3\n1 -2 0\n2 3\n-4 0\n4 1 0\n%\n0\n",
    b"c t wmc\np cnf 3 1\nc p weight 1 0.3 0\nc p weight -1 7/10 0\nc p weight 2 -1e+3\n1 2 3 0\n",
    b"p cnf 2 1\nw 1 0.25\nw 2 -1\n1 2 0\nc MUST MULTIPLY BY 2**5\n",
    b"p cnf 2 1\nc weights 1 2 3 4\nc ind 1 2 0\nvp 1 0\n1 -2 0\n",
    b"p wcnf 2 1\n1 2 0\nw -1 0.5 0\n",
    b"p wcnf 3 3 10\n10 1 2 0\n4 -1 0\n5 -2 3 0\n",
    b"h 1 2 0\n9223372036854775807 -1 0\n3 0\n",
    b"p knf 4 4\nx1 -2 3 0\nk 2 1 2 -4 0\ng 2 4 1 2 3 0\n1 2 0\n",
    b"p cnf+ 3 3\n1 2 3 <= 1\n-1 2 0\nw 2*1 3*-2 1*3 >= 3\n",
    b"p wcnf+ 3 3 10\n10 1 2 3 <= 1\n2 1 0\n10 w 2*1 3*3 >= 2\n",
    b"p wcnf 2 2 4.5\n1.5 1 0\n4.5 -1 2 0 c hard\n",
    b'c -1 dry\nc varname 2 "a b"\nc show 1 0\np cnf 2 1\ncr 1 0\nx 1 2 0 c odd\n',
    b"2 1 0\nh 1 2 3 <= 1\n",
    b"p dnf 3 2\nw 1 1/4\n1 2 0\n-1 3 0\n",
    b"p cnf 3 1\nc p show 1 0\nc p optshow 1 2 0\nc p exist 3 0\nw -2 0.5\n1 2 3 0\n",
]

OPB = [
    b"* #variable= 3 #constraint= 2\nmin: +2 x1 -3 x2 x3 ;\n+2 x1 +3 ~x2 >= 3 ;\n1 x1 1 x3 != 1;\n",
    b"* w 1 0.25\n* w -1 0.75\n* xor x1 x2 1\n* ind 1 2 3 0\n+1 x1 -1 x2 +5 x3 = 0 ;\n",
    b"* w pump 0.5\n* ind pump x[1] 0\ncat + -2.0 x[1] >= -1\n+1 pump +1 ~cat >= 1\n",
    b"max: +1.5 a -2 b c +3 ;\n+1 a +1 b <= 1 ; * a remark\n",
    b"soft: 6 ;\n[2] +1 x1 +1 x2 >= 2 ;\n[5] -1 x1 > -1 ;\n",
]

GRAPHS = [b"p tw 4 3\n1 2\n2 3\n3 4\n", b"x low 3\np edge 3 2\nn 7 1\ne a b\ne b 7\n"]

TREES = [b"p rd 3 1\n1 2\n3 5\n4 6\n"]

UVL = [
    (ROOT / "examples/bicycle.uvl").read_bytes(),
    b"namespace N\ninclude\n\tBoolean.*\nfeatures\n\t\"A b\" {abstract, note 'x {y}'}\n\t\t[1..2]\n"
    b"\t\t\tB {constraints [B => C, !D]}\n\t\t\tC /* or\n */\n\t\t\tBoolean D\n\t\tor\n\t\t\tE\n"
    b'constraints\n\t!(B &\n C) <=> "A b" | E // why\n',
]

FEATUREIDE = [
    b"""<?xml version="1.0" encoding="UTF-8"?>\n<featureModel>\n<struct>\n<and name="A">
    <alt mandatory="true" name="B">\n<feature name="C"/>\n<feature name="D"/>\n</alt>
    <or name="E">\n<description>e</description>\n<feature name="F &amp; G"/>\n</or>
    </and>\n</struct>\n<constraints>
    <rule><eq>\n<var>C</var>\n<not><var>E</var></not>\n</eq></rule>
    <rule><atmost1>\n<var>D</var>\n<conj><var>B</var><var>E</var></conj>\n</atmost1></rule>
    <rule><imp>\n<var>E</var>\n<disj><var>C</var><var>D</var></disj>\n</imp></rule>
    </constraints>\n</featureModel>"""
]

OPEN_PSA = [
    (ROOT / "examples/station.xml").read_bytes(),
    b"""<opsa-mef>\n<define-fault-tree name="T">\n<define-gate name="top"><xor>
    <event name="a"/>\n<not><gate name="C.g"/></not>\n<house-event name="h"/>\n</xor></define-gate>
    <define-component name="C" role="private">\n<define-gate name="g"><cardinality min="1" max="1">
    <event name="a"/>\n<event name="b"/>\n</cardinality></define-gate>\n</define-component>
    </define-fault-tree>\n<model-data>
    <define-house-event name="h"><constant value="true"/></define-house-event>
    <define-parameter name="p" unit="hours-1"><div>\n<float value="1e-3"/>\n<int value="2"/>
    </div></define-parameter>\n<define-basic-event name="a"><Weibull>\n<float value="9e3"/>
    <float value="2"/>\n<int value="0"/>\n<system-mission-time/>\n</Weibull></define-basic-event>
    <define-basic-event name="b"><periodic-test>\n<parameter name="p"/>\n<float value="0.1"/>
    <int value="720"/>\n<int value="10"/>\n<system-mission-time/>
    </periodic-test></define-basic-event>\n</model-data>\n</opsa-mef>""",
]

SAMPLES = [*DIMACS, *OPB, *GRAPHS, *TREES, *UVL, *FEATUREIDE, *OPEN_PSA]

WORDS = [word for sample in SAMPLES for word in sample.split()] + [
    *(b"%d" % (sign * 2**power) for sign in (1, -1) for power in (20, 31, 32, 63, 64, 400)),
    *(b"\r", b"\n", b"\n", b"\t", b"\0", b"\xff\xfe", b"\xef\xbb\xbf", b"\xc2\xa0", b"\x1a"),
    *(b"-0", b"+", b"1/0", b"1e99999", b"nan", b"x1", b".", b"9" * 5000, b"1_0", b"\xd9\xa3"),
]


def damaged(data, rng):
    for _ in range(rng.choice((1, 1, 2, 4))):
        at = rng.randint(0, len(data))
        end = at + rng.choice((0, 0, 1, 2, 8))
        lines = rng.choice(SAMPLES).splitlines(keepends=True)
        patch = rng.choice((b"", rng.choice(WORDS), rng.choice(lines), rng.randbytes(1), b" "))
        data = data[:at] + patch + data[end:]
    return data
