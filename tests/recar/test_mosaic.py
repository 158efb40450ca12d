import pytest
from problems import binary_counter, binary_tree

from modalsat import Status, parse, solve


@pytest.mark.parametrize("engine", ["mosaic", "cegar"])
def test_the_published_k_bound_would_answer_wrongly(engine):
    """It allows one world more than there are modalities."""
    start, step = binary_counter(4)
    assert str(step).count("[]") + str(step).count("<>") + 1 < 16
    assert len(solve(start, global_premises=step, engine=engine).model.worlds) == 16


def test_the_recursive_call_is_what_sets_mosaic_apart():
    formula = binary_tree(3) & parse("<a>" * 9 + "(q & r) & " + "[a]" * 9 + "~q")
    mosaic, cegar = (solve(formula, engine=engine) for engine in ("mosaic", "cegar"))
    assert mosaic.status is cegar.status is Status.UNSAT
    assert mosaic.statistics["recursive_calls"] > 0
    assert "recursive_calls" not in cegar.statistics
