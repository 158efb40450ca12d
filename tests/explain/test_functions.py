import pytest
from problems import endless_formula

import modalsat as m


def names(answers):
    return sorted([premise.name for premise in answer] for answer in answers)


def test_premises_may_be_a_text_a_list_or_a_problem():
    text = "law: global p\nq\nfact: <>~p"
    assert names(m.conflicts(text)) == names(m.conflicts(m.parse_problems(text))) == [["law", "fact"]]
    assert names(m.conflicts(["q", m.parse("<>~p")], global_premises="p")) == [["2", "3"]]
    assert names(m.conflicts("p, q, p -> r |= r")) == [["1", "3"]]
    assert names(m.conflicts("p; q")) == names(m.repairs("p; q")) == []


def test_the_arguments_reach_the_search():
    assert names(m.conflicts(["[]p", "~p"], "KT", keep="1")) == [["2"]]
    assert names(m.conflicts("law: p & q; global ~p | ~q", keep="law")) == [["2"]]
    assert names(m.conflicts("law: p & q; global ~p | ~q", keep=["law.2", "2"])) == [["law.1"]]
    assert names(m.repairs(["[k]p", "<b>~p"], subrelations=[("b", "k")])) == [["1"], ["2"]]
    assert names(m.repairs(["p", "p & q", "~p"], smallest=True)) == [["3"]]
    assert names(m.repairs(["p", "q", "r"], contexts=["~p", "p & ~q"])) == [["1", "2"]]
    found = m.consensus({"a": "<>p; q; r", "b": "~q | ~r"}, constraints="r", global_premises="p")
    assert ([premise.name for premise in found.left_out], found.objections) == (["a:2", "b:1"], {})


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: m.conflicts("p; ~p", keep=["x"]), m.UsageError, "cannot keep 'x'"),
        (lambda: m.repairs("p; ~p", timeout=0), m.UsageError, "above 0"),
        (lambda: next(m.repairs("p |= q | ~q")), m.InputError, "no repair exists"),
        (lambda: m.consensus("p; q"), TypeError, "list or a mapping of sources"),
        (lambda: m.consensus(["p"]), m.UsageError, "two sources"),
        (lambda: m.consensus(["p", "q; ~q"]), m.InputError, "the source 2 is inconsistent"),
        (lambda: next(m.conflicts(endless_formula(), timeout=0.1)), m.LimitReached, "timeout"),
        (lambda: m.consensus(["p", endless_formula()], timeout=0.1), m.LimitReached, "timeout"),
    ],
)
def test_what_goes_wrong_is_raised(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_each_premise_of_a_text_is_blamed_by_itself():
    assert names(m.repairs(["a: p; b: q", "c: ~p"], keep="c")) == [["a"]]
    assert names(m.repairs(["p; q", "~p"], keep="2")) == [["1.1"]]
    assert names(m.repairs(["p; q", "~p"], keep="1")) == [["2"]]
    assert names(m.repairs({"both": "p; q", "c": "~p"}, keep="c")) == [["both"]]
    ((dropped,),) = m.repairs("a: <>~p", global_premises="p; r", keep="a")
    assert dropped.formula == m.atom("p")
    assert names([m.consensus([["a: p; b: q"], "~p"]).agreed]) == [["1:b"]]


@pytest.mark.parametrize("label", ["rule₁:", "rule₁", "(1)", "1."])
def test_a_label_is_kept_as_it_was_typed(label):
    colon = ":" * label.endswith("₁")
    assert names(m.repairs(f"{label}{colon} p; other: ~p", keep=label)) == [["other"]]


def test_an_agent_of_a_context_or_of_another_source_is_in_use():
    logic = {"a": "S5", "b": "KT", "c": "KD"}
    with pytest.warns(m.InputWarning) as caught:
        m.consensus(["[a]p", "[b]q"], logic)
        m.repairs(["[a]p", "q"], logic, contexts="[b]~q")
    assert ["agent 'c'" in str(each.message) for each in caught] == [True, True]


def test_a_context_that_gives_the_conclusion_is_named_as_the_cause():
    with pytest.raises(m.InputError, match="follows in one of the contexts"):
        next(m.repairs("a: p |= q", contexts="q"))
