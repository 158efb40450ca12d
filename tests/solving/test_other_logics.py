"""GL, Grz, S4.2 and S4.3 by way of other logics: each attempt alone, and all of them taking turns."""

from dataclasses import replace

import pytest
from certificates import accepts, problem_of, written_proof
from extended_oracle import FEATURES, ORDERS, planted_case, random_case
from hypothesis import given
from hypothesis import strategies as st
from problems import seeds

import modalsat as m
from modalsat._native import Limits
from modalsat.modal.logics import logics_from
from modalsat.options import OFF_BY_DEFAULT, options_with
from modalsat.solving import orders
from modalsat.solving.decide import decide
from modalsat.solving.opening import open_session
from modalsat.solving.other_logics import in_weaker_logic, on_chains, with_connectedness

REDUCED = options_with(disabled=OFF_BY_DEFAULT | {"other-logics"})
MOST_WORLDS_JUDGED = 20
ENOUGH_WORK = 100_000_000  # the reduction alone needs far more for each problem that is held to it
further_features = st.lists(st.sampled_from(FEATURES), max_size=1)


def decided_by(attempt, problem):
    """Its certified result with a model, or None if the attempt cannot tell."""

    class GaveUp(Exception):
        pass

    def last_resort():
        yield 1 << 60
        raise GaveUp

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            orders.OrderSession,
            "_all_attempts",
            lambda self, at: [attempt(self._question(at)), last_resort()],
        )
        try:
            result = within_work(problem, model=True)
        except GaveUp:
            return None
    assert result.certified
    return result


def within_work(problem, **options):
    limits = Limits()
    limits.stop_after(ENOUGH_WORK)
    return decide(problem, options_with(certify=True, **options), limits)


def is_model(case, model):
    return len(model.worlds) > MOST_WORLDS_JUDGED or case.accepts(model)


@pytest.mark.parametrize("attempt", [in_weaker_logic, on_chains, with_connectedness])
@given(seeds, st.sampled_from([*ORDERS, "S4.3"]), further_features)
def test_an_attempt_that_answers_is_right(attempt, seed, order, further):
    planted, case = planted_case(seed, [order, *further]), random_case(seed, [order, *further])
    if (result := decided_by(attempt, planted.problem())) is not None:
        assert result.model
        assert is_model(planted, result.model)
    if (result := decided_by(attempt, case.problem())) is not None:
        assert result.status == decide(case.problem(), REDUCED).status
        assert result.model is None or is_model(case, result.model)


@given(seeds, st.sampled_from([planted_case, random_case]))
def test_the_attempts_between_them_decide_one_agent_in_s4_3(seed, make):
    case = make(seed, ["S4.3"])
    problem = replace(case.problem(), logic=logics_from("S4.3"))
    if len(case.logics) == 1:
        attempts = in_weaker_logic, on_chains, with_connectedness
        assert any(decided_by(attempt, problem) is not None for attempt in attempts)


def alternation(count):
    """It needs a chain of that many clusters."""
    return "; ".join(f"<>(p{n} & <>p{n + 1}); [](p{n + 1} -> []~p{n})" for n in range(count - 1))


@pytest.mark.parametrize(("count", "further"), [(2, ""), (3, ""), (17, ""), (2, "; <2>q"), (5, "; <*>q")])
def test_a_chain_grows_as_long_as_is_needed(count, further):
    model = decided_by(on_chains, problem_of(alternation(count) + further, "S4.3")).model
    assert len(model.worlds) >= count


@pytest.mark.parametrize("further", ["", "; <2>q"])
def test_a_chain_has_clusters_of_several_worlds(further):
    text = "p; <>[]~p; <>(p & q); <>(p & ~q); [](p -> <>(p & q) & <>(p & ~q)); []<>r; []<>~r"
    assert decided_by(on_chains, problem_of(text + further, "S4.3")).model


def test_levels_do_not_take_the_names_of_atoms():
    model = decided_by(
        on_chains, problem_of("<>[]level0; <>~level0; []level1; []~level2; [2]true", "S4.3")
    ).model
    assert set().union(*model.worlds) == {"level0", "level1"}


FORK = "<>[]q; <>([]~q & r)"
IDLE = "; ".join(f"<>[]p{n}; <>~p{n}" for n in range(20))


@pytest.mark.parametrize(
    "options", [{}, {"threads": 2}, {"threads": 4}, {"threads": 2, "share": True}], ids=str
)
@pytest.mark.parametrize(
    ("logic", "text", "is_satisfiable"),
    [
        ("S4.3", IDLE, True),
        ("S4.3", f"{IDLE}; {FORK}", False),
        ("S4.3", f"{IDLE}; []q; <><>~q", False),
        ("1=S4.3,2=GL", f"{IDLE}; <2>({FORK.replace(';', ' &')})", False),
        ("1=S4.3,2=GL", f"{IDLE}; <2>q; [2](q -> <2>q)", False),
        ("S4.3", f"{IDLE}; <*>({FORK.replace(';', ' &')})", False),
    ],
    ids=range(6),
)
def test_many_diamonds_are_no_cliff(logic, text, is_satisfiable, options):
    result = within_work(problem_of(text, logic), **options)
    assert (result.certified, bool(result)) == (True, is_satisfiable)


def test_a_solver_gets_models_and_cores_from_other_logics():
    solver = m.Solver("S4.3")
    solver.add(IDLE)
    assert solver.solve(["<>[]q"]).statistics["decided_in_another_logic"]
    assert not solver.solve(["s", "<>[]q", "<>[]~q"])
    assert {m.parse("<>[]q"), m.parse("<>[]~q")} <= set(solver.get_core())
    solver.add("<>[]~q")
    assert solver.solve(["q"])
    assert "q" in solver.get_model().worlds[solver.get_model().root]
    assert not solver.solve(["<>[]q"])


def test_a_denied_assumption_is_denied_in_other_logics_too():
    session = open_session(problem_of(IDLE, "S4.3"), options_with(), Limits())
    (literal,) = session.admit([m.parse("<>p0")])
    assert (session.solve([literal ^ 1]), session.core(), session.solve([literal])) == (False, [0], True)


def test_what_the_reduction_refuses_is_refused_although_a_weaker_logic_could_answer():
    for ask in (lambda: m.solve("<-1>false", "S4.3"), lambda: m.Solver("GL").solve(["<-1>false"])):
        with pytest.raises(m.UsageError, match="not supported for an agent"):
            ask()


@pytest.mark.parametrize(("text", "holds_in"), [("[]p; <><>~p", ORDERS), (FORK, ["S4.3"])])
def test_a_weakened_proof_is_accepted_only_where_it_is_right(text, holds_in):
    problem = problem_of(f"{IDLE}; {text}", "S4.3")
    lines = written_proof(problem)
    assert lines[1].startswith("weakened")
    for logic in [*ORDERS[1:], "KT"]:
        assert accepts(lines, replace(problem, logic=logics_from(logic))) == (logic in holds_in)


def test_the_same_problem_gets_the_same_model():
    problem = problem_of(f"{IDLE}; {alternation(6)}", "S4.3")
    assert len({str(decide(problem, options_with(model=True)).model) for _ in range(3)}) == 1


def test_a_last_cluster_turns_a_model_of_s4_into_one_of_s4_2():
    text = "<>(a & [](a -> p)); <>(a & [](a -> ~p)); [](<>q & <>~q); global u -> <>v"
    result = decided_by(
        in_weaker_logic, problem_of(text + "; global r -> [](a -> r); <>(r & a); <>~r", "S4.2")
    )
    assert result.model


@pytest.mark.parametrize("text", ["<>[]p; <>[]~p", "<>[](a -> p); <>[](a -> ~p); global <>a"])
def test_there_is_no_last_cluster_where_the_boxes_clash(text):
    assert decided_by(in_weaker_logic, problem_of(text, "S4.2")) is None


def test_an_exponential_model_needs_no_reduction_if_it_has_a_last_cluster():
    rules = [
        f"[](d{at} & ~d{at + 1} -> <>(d{at + 1} & ~d{at + 2} & p{at}) & <>(d{at + 1} & ~d{at + 2} & ~p{at}));"
        f"[](d{at + 1} -> d{at} & (p{at} -> [](d0 -> p{at})) & (~p{at} -> [](d0 -> ~p{at})))"
        for at in range(14)
    ]
    result = decide(problem_of(";".join(["d0 & ~d1", *rules]), "S4.2"), options_with(certify=True))
    assert (result.certified, result.statistics.get("decided_in_another_logic")) == (True, 1)
