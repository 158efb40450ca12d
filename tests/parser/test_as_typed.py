"""Each text is read as its writer meant, or is refused with a cure, or keeps its meaning with a warning."""

import json
import re
import shlex
import warnings

import pytest
from conftest import shared_table

import modalsat as m
from modalsat.errors import Unsupported
from modalsat.modal.problem import asking_validity


def described(text, **options):
    (problem,) = m.parse_problems(text, **options)
    parts = [f"{'global ' * premise.is_global}{premise.formula}" for premise in problem.premises]
    question = "" if problem.conclusion is None else f" |= {problem.conclusion}"
    return f"{problem.logic}: {'; '.join(parts)}{question}"


def test_the_answer_key():
    rows = shared_table("cases/as-typed.tsv")
    assert len(rows) >= 57
    for row in rows:
        options = shlex.split(row["options"])
        logic = options[options.index("--logic") + 1] if "--logic" in options else None
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                (problem,) = m.parse_problems(row["text"].replace("⏎", "\n"))
                outcome = str(m.solve(asking_validity(problem) if "--valid" in options else problem, logic))
            except m.ParseError:
                outcome = "refusal"
        assert ("warning" if caught and row["right"] == "warning" else outcome) in row["right"].split(
            " or "
        ), row


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("[]rain |- rain", "K: []rain |= rain"),
        ("[r1]p1 |- p1", "K: []p1 |= p1"),
        ("p | -q", "K: p | ~q"),
        (r"\{p, q\} \vdash_{\mathbf{S4}} r", "S4: p; q |= r"),
        ("1) p\n2) q.\n------\n3) p & q", "K: p; q |= p & q"),
        ("P1. p\nP2. p → q\nTherefore, q.", "K: p; p -> q |= q"),
        (r"p & \top", "K: p & true"),
        ("p / ∴ q", "K: p |= q"),
        (r"\Box_ap \to \Box_1p", "K: [a]p -> []p"),
        ("KₐKᵦp & K_aK_b p & B_a p", "K: [a][β]p & [a][b]p & [B_a]p"),
        (r"p^{a} & p² & H₂O & x_{a_{1}}", 'K: "p^a" & "p^2" & H_2O & x_a_1'),
        (r"\begin{align*} \Box p &\to p \\ q \tag{2} \end{align*}", "K: []p -> p; q"),
        ("iff & xor v v", 'K: "iff" & "xor" | "v"'),
        ("set(x) & include(y)", 'K: "set(x)" & "include(y)"'),
        ('F -> G, "T", "Lp", eve, P(a), P & p', 'K: F -> G; T; Lp; eve; "P(a)"; P & p'),
        ("a: p\nb: q\nc: r  # a - b, p#1", "K: p; q; r"),
        # Spartacus and HTab
        ("{reflexive: r1, s}{serial: *} [r1]p -> <s>q <-> 1", "KD,1=KT,s=KT: []p -> (<s>q <-> true)"),
        ("([r1]p1|-p1) &\n(0|p2)", "K: ([]p1 | ~p1) & (false | p2)"),
        ("[r1]p1\n[r2]p2", "K: []p1; [2]p2"),
        ("{transitive: r01} [r1]p & <r01>q", "r01'=K4: []p & <\"r01'\">q"),
        ("signature { automatic } theory { P1 | !p1; % }\n [R1]P2 }", "K: P1 | ~P1; []P2"),
        (
            "signature { propositions {p} nominals {}"
            " relations { r : {reflexive, transitive}, s } } theory { [R]p & <s>p }",
            "r=S4: [r]p & <s>p",
        ),
        # KSP
        (
            "set(box,res_0101). set([2],res_1100). sos(formulas). []p & [2]p. end_of_list.",
            "1=KD,2=KB: []p & [2]p",
        ),
        ("set(L,ref). set(snf++). sos(formulas). L p & M l & $true. end_of_list.", "KT: []p & <>l & true"),
        ("sos(formulas). [r1]p & <1>then. end_of_list.", 'K: ["[r1]"]p & <>then'),
        (
            "set(global). usable(formulas). p. end_of_list.. sos(formulas). q. end_of_list.",
            "K: global p; global q",
        ),
        ("set(global). set(ires). sos(formulas). p. end_of_list.", "K: p"),
        # TPTP
        (
            "thf(s,logic,($modal := [$consequence := [$local, b := $global], $modalities := $modal_system_S5U]),x)."
            "thf(a,axiom,$box @ p). thf(b,axiom,$dia @ (likes @ a @ (f @ b))).",
            'S5: []p; global <>"likes(a,f(b))"',
        ),
        ("tpi(1,set_logic,modal([rigid,global],[(a,s5)])). qmf(a,axiom,#box(a): p).", "a=S5: global [a]p"),
        (
            "tff(a,axiom-local,{$canKnow(#r1)} @ (p) & {$knows(#1)} @ (p) & [.] p).",
            'K: <"#r1">p & []p & [unindexed]p',
        ),
        ("tff(a,hypothesis,{$forbidden} @ (p)).", "K: []~p"),
        ("cnf(A,negated_conjecture,'q(a)' | q('a') | 'q'(a)).", 'K: "\'q(a)\'" | "q(a)" | "q(a)"'),
        ("tff(a,axiom-local,p). tff(c,conjecture-global,p).", "K: p |= [anywhere]p"),
        ("tff(a,axiom,p). tff(c,conjecture-global,p).", "K: global p |= p"),
    ],
)
def test_what_is_read_without_a_word(text, meaning):
    assert described(text) == meaning


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("notation", "text", "meaning"),
    [
        ("LM", "L(p->q) -> ~M~LMq", "[](p -> q) -> ~<>~[]<>q"),
        ("opf", "Op & Pq & Fr & False", "[]p & <>q & []~r & false"),
        ("KB", "Kp -> KBp & B_a p", "[]p -> [][B]p & [B_a]p"),
        ("Polish", "CLCpqAMNp1Epq", "[](p -> q) -> <>~p1 | (p <-> q)"),
    ],
)
def test_letters_as_operators(notation, text, meaning):
    assert m.parse(text, notation=notation) == m.parse(meaning)


@pytest.mark.parametrize(
    ("text", "meaning", "warning"),
    [
        ("LMp", "LMp", "1:1: LMp is read as one atom; .*--notation LM"),
        ("Orain -> rain", "Orain -> rain", "--notation OPF"),
        ("K(p) -> p", '"K(p)" -> p', "--notation KB"),
        ("CLpp", "CLpp", "--notation Polish"),
        ("K_ap", '"K_ap"', "write K_a p"),
        ("q & boxp", "q & boxp", "1:5: .*space after"),
        ("rainvsnow & rain & snow", "rainvsnow & rain & snow", "spaces around"),
        ("[]F", "[]F", "write false"),
        ("[p]p", "[p]p", "read as an agent"),
        ("<K_a>p & [a]p", "<K_a>p & [a]p", "not the agent a"),
        ("diamond & p", '"diamond" & p', "no formula follows"),
        ("□_ann → p", "[a]nn -> p", "no formula follows"),
        ("p\nv\nq", 'p; "v"; q', "2:1: v is read as an atom"),
        ("p, q ⇒ r", "p; q -> r", "sequent"),
        ("p\nGoal: q", "p; q", "2:1: .*put \\|= before it"),
        ("P1. p\nC. q", "p; q", "labelled C"),
        ("logic: S4\np", "S4; p", "--logic"),
        ("x₁ & x1", "x_1 & x1", "two atoms"),
        ("р & p", "р & p", "two atoms"),
        ("Rain & rain", "Rain & rain", "two atoms"),
        (r"\mathcal{P} \land P", "P & P", "one atom"),
        ("'[]p -> p'", '"[]p -> p"', "in quotes"),
        ("p|-q", "p |= q", "turnstile"),
        ("S4 ⊢ p", "S4 |= p", "premises of its own"),
        ("- p\n- q", "~p; ~q", "bullet"),
        ("p#1 & q", "p", "comment"),
        ("{note}\np", "note; p", "comment starts with #"),
        (r"p \to~q", "p -> ~q", "LaTeX's space"),
        (r"\Box p_1^a", "[]p_1 & a", "superscript"),
        (r"not $p \land q$", "~p & q", "do not group"),
        (r"\neg \(p \land q\)", "~p & q", "does not group"),
        (r"p & q \\ r", "p & q; r", "alignment"),
        ("[r1]a -> b <-> c", "[]a -> b <-> c", "Spartacus"),
        ("[r1]p -> q <-> r", "[]p -> (q <-> r)", "Spartacus"),
        ("begin p1 <-> p2 -> p3 end", "p1 <-> p2 -> p3", "1:10: .*HyLoLib"),
        ("begin P1 & p1 end", "P1 & p1", "HyLoLib sees one"),
        ("begin\n1: p -> q <-> r\nend", " |= p -> q <-> r", "provers differ"),
        ("sos(formulas). nec p & dia p. end_of_list.", '["nec 1"]p & <>p', "different agents"),
    ],
)
def test_what_is_suspicious_keeps_its_meaning_and_warns(text, meaning, warning):
    with pytest.warns(m.InputWarning) as caught:
        assert described(text) == f"K: {meaning}"
    assert any(re.search(warning, str(each.message)) for each in caught)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("p & -q {note}", "comment starts with #"),
        ("p . q", "write & for"),
        ("p (q)", "connective is missing"),
        ("L(p -> q)", "--notation"),
        ("□[p] → p", "round brackets"),
        ("[]{ann} p", r"\[ann\]p"),
        (r"\Box^n p", "power is a number"),
        ("□^99999 p", "at most"),
        (r"p ~\to q", r"write \\,"),
        (r"p \bigstar q", r"\\bigstar is unknown"),
        (r"p \land \bigstar", r"\\bigstar is unknown"),
        (r"p \strictif q", r"\[\]\(p -> q\)"),
        ("p ⊬ q", "NOT VALID"),
        ("p |- q, r", "one conclusion"),
        ("(p |- q)", r"\| -p"),
        ("p xor q | r", "need brackets"),
        ("p -> q <- r", "need brackets"),
        ("it rains", "in quotes"),
        ("if p then q", "p -> q"),
        ("p & 1", "true and false"),
        ("ｔｒｕｅ", "for the constant"),
        ("p ⊢_{S9} q", "names the logic"),
        ("{symmetric: *} [r1]p", "no property"),
        ("{serial: *} true", "write 1"),
        ("{serial: *} p; q", "join the formulas"),
        ("{reflexive: *} begin p1 end", "would be ignored"),
        ("begin p1vp2 end", "p1 v p2"),
        ("begin p1 vp2 end", "put spaces"),
        ("signature { automatic } theory { P1 -> P2 <-> P3 }", "add brackets"),
        ("sos(formulas). nec p & pos p. end_of_list.", "write box and dia"),
        ("set(ref). sos(formulas). p. end_of_list.", r"set\(box,"),
    ],
)
def test_a_refusal_names_a_cure(text, cure):
    with pytest.raises(m.ParseError, match=cure) as caught:
        m.parse_problems(text)
    assert not isinstance(caught.value, Unsupported)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (r"\forall x P(x)", "quantifiers"),
        ("■p", "converse"),
        ("[-a]p", "converse"),
        ("[*]p", "universal"),
        ("[!p]q", "announcements"),
        ("C_{a,b} p", "groups"),
        ("{serial: *} A p", "universal"),
        ("begin Ep1 end", "universal"),
        ("begin D p1 end", "difference"),
        ("signature { automatic } theory { P1 } query (valid?) { P1 }", "query"),
        (
            "signature { propositions {p} nominals {} relations { i : {inverseof r} } } theory { p }",
            "inverseof",
        ),
        ("set(box,res_0010). sos(formulas). p. end_of_list.", "res_0010"),
        ("sos(formulas). start. end_of_list.", "start"),
        ("tff(a,axiom,f($true)).", "as arguments"),
        ("tff(a,axiom,f(p) & p).", "as arguments"),
        ("tff(t,type,p: $o). tff(a,axiom,f(p)).", "as arguments"),
        ("tff(a,axiom,$ite(p,q,r)).", r"\$ite"),
        ("tff(a,axiom-often,p).", "axiom-often"),
        ("tff(a,axiom,{$knows(#a)} @ (p) & {$believes(#a)} @ (p)).", r"\$believes"),
        ("tff(s,logic,$modal == [$modalities == $modal_system_K4M]).", "McKinsey"),
        ("tff(s,logic,$modal == [$modalities == $modal_system_K, $time == $linearity]).", r"\$time"),
        ("tff(s,logic,$modal == [$modalities == $modal_system_S5U]). tff(a,axiom,[#a] [#b] p).", "S5U"),
        ("tpi(1,delete,a). qmf(a,axiom,p).", "delete"),
    ],
)
def test_what_modalsat_lacks_is_named(text, named):
    with pytest.raises(Unsupported, match=named):
        m.parse_problems(text)


def test_a_format_is_chosen_by_evidence(tmp_path):
    (tmp_path / "a.spart").write_text("a|-b")
    assert m.read(tmp_path / "a.spart")[0].premises[0].formula == m.parse("a | ~b")
    assert described("begin p1; p2 end", format="spartacus") == "K: p1; p2"
    assert described("{serial: *} p", format="intohylo") == "KD: p"


def test_a_name_has_one_form_wherever_it_comes_from():
    assert m.atom("p₁") == m.parse("p₁") == m.atom("p_1")
    assert m.Model([["p₁"]], {}).satisfies("p_1")


def test_warnings_reach_standard_error_and_the_json(cli):
    for command in (
        ["check"],
        ["logics"],
        ["explain"],
        ["convert", "--to", "tptp"],
        ["consensus", "-e", "q"],
    ):
        done = cli(*command, "--json", "-e", "Lp", "--global", "T", "--logic", "Kt")
        listed = json.loads(done.stdout)["warnings"]
        assert [word in message for word, message in zip(("tense", "true", "LM"), listed, strict=True)] == [
            True
        ] * 3
        assert all(f"warning: {message}" in done.stderr for message in listed)
    done = cli(
        "check", "--json", "--valid", "--logic", "KT", "--notation", "LM", "-e", "Lp -> Mq", "--global", "Lq"
    )
    assert (json.loads(done.stdout)["status"], done.stderr, "warnings" in done.stdout) == ("unsat", "", False)


def test_szs_tells_the_unsupported_from_the_malformed(cli):
    assert "Inappropriate" in cli("check", "--szs", "-e", "fof(a,axiom,![X]: p(X)).").stdout
    assert "SyntaxError" in cli("check", "--szs", "-e", "fof(a,axiom,p &).").stdout


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["lwb", "mqbf", "3cnf", "cube", "qmltp", "ipc"])
def test_no_published_file_warns(suite, name):
    paths = sorted(path for path in suite(name).iterdir() if path.suffix != ".csv")[::4]
    assert paths
    assert [path.name for path in paths if m.read(path)[0].warnings] == []
