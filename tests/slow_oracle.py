"""Slow, independent deciders. Formulas are tuples: ("atom", name), ("not", f), ("and", f, g), ("box", agent, f)...

Type elimination: a type gives every atom and box a truth value. Types whose diamonds have no
witness among the remaining types are removed, until none is.
"""

from itertools import combinations, product

import modalsat as m

AXIOMS = {
    **{
        name: name[1:]
        for name in ("K", "KD", "KT", "KB", "K4", "K5", "KDB", "KD4", "KD5", "K45", "KD45", "KTB")
    },
    "KB5": "B45",
    "S4": "T4",
    "S5": "TB45",
}
LOGICS = list(AXIOMS)


def to_formula(tree):
    kind, *parts = tree
    if kind == "atom":
        return m.atom(parts[0])
    if kind in ("box", "dia"):
        return (m.box if kind == "box" else m.diamond)(to_formula(parts[1]), parts[0])
    operands = [to_formula(part) for part in parts]
    build = {
        "true": lambda: m.TRUE,
        "not": lambda f: ~f,
        "and": lambda f, g: f & g,
        "or": lambda f, g: f | g,
        "implies": lambda f, g: f >> g,
        "iff": m.iff,
    }
    return build[kind](*operands)


def as_box(tree):
    """The box that a modal formula is, or is the negation of."""
    if tree[0] == "box":
        return tree
    return ("box", tree[1], tree[2][1] if tree[2][0] == "not" else ("not", tree[2]))


def basis_of(trees, logic_of):
    """The atoms and boxes. Without 4, a Euclidean agent also needs each box doubled."""
    found, stack = {}, list(trees)
    while stack:
        tree = stack.pop()
        if tree[0] == "atom":
            found[tree] = None
        elif tree[0] in ("box", "dia"):
            found[as_box(tree)] = None
            stack.append(tree[2])
        else:
            stack += tree[1:]
    doubled = [("box", box[1], box) for box in found if box[0] == "box" and logic_of(box[1]) in ("K5", "KD5")]
    return list(found), list(dict.fromkeys([*found, *doubled]))


def truth_set(tree, columns, everything):
    """A bit for each world. `columns` gives those of the atoms and boxes."""
    kind = tree[0]
    if kind in ("atom", "box"):
        return columns[tree]
    if kind == "dia":
        return everything & ~columns[as_box(tree)]
    sets = [truth_set(part, columns, everything) for part in tree[1:]]
    combine = {
        "true": lambda: -1,
        "not": lambda a: ~a,
        "and": lambda a, b: a & b,
        "or": lambda a, b: a | b,
        "implies": lambda a, b: ~a | b,
        "iff": lambda a, b: ~(a ^ b),
    }
    return everything & combine[kind](*sets)


def is_satisfiable(local, everywhere, logic_of):
    written, basis = basis_of([*local, *everywhere], logic_of)
    count = 1 << len(basis)
    everything = (1 << count) - 1
    columns = {item: sum(1 << t for t in range(count) if t >> at & 1) for at, item in enumerate(basis)}
    boxes = [item for item in basis if item[0] == "box"]
    bodies = {box: truth_set(box[2], columns, everything) for box in boxes}

    def successors(source, agent):
        axioms, allowed = AXIOMS[logic_of(agent)], everything
        for box in (box for box in boxes if box[1] == agent):
            holds = columns[box] >> source & 1
            if holds:
                allowed &= bodies[box] & (columns[box] if "4" in axioms else -1)
            elif "4" in axioms and "5" in axioms:
                allowed &= ~columns[box]
            if "B" in axioms and not bodies[box] >> source & 1:
                allowed &= ~columns[box]
            if "5" in axioms and "4" not in axioms:
                allowed &= ~columns[box] | bodies[box]
                if box in written:
                    double = columns["box", agent, box]
                    allowed &= double & columns[box] if double >> source & 1 else ~double & ~columns[box]
        return allowed

    alive = everything
    for tree in everywhere:
        alive &= truth_set(tree, columns, everything)
    for box in boxes:
        if "T" in AXIOMS[logic_of(box[1])]:
            alive &= ~columns[box] | bodies[box]
    needs = {}
    for source in (t for t in range(count) if alive >> t & 1):
        needs[source] = []
        for agent in {box[1] for box in boxes}:
            seen = successors(source, agent)
            needs[source] += [seen] * ("D" in AXIOMS[logic_of(agent)])
            needs[source] += [
                seen & ~bodies[b] for b in boxes if b[1] == agent and not columns[b] >> source & 1
            ]
    while dead := [
        source for source, wanted in needs.items() if not all(alive & options for options in wanted)
    ]:
        for source in dead:
            del needs[source]
            alive &= ~(1 << source)
    for tree in local:
        alive &= truth_set(tree, columns, everything)
    return alive != 0


def holds(tree, world, valuations, edges):
    """The textbook definition. `edges` maps each agent to a set of pairs."""
    kind, *parts = tree
    if kind == "atom":
        return parts[0] in valuations[world]
    if kind in ("box", "dia"):
        values = (holds(parts[1], v, valuations, edges) for u, v in edges.get(parts[0], ()) if u == world)
        return all(values) if kind == "box" else any(values)
    values = [holds(part, world, valuations, edges) for part in parts]
    if kind in ("true", "and", "or"):
        return any(values) if kind == "or" else all(values)
    return (
        not values[0]
        if kind == "not"
        else values[0] <= values[1]
        if kind == "implies"
        else values[0] == values[1]
    )


def is_frame(edges, size, logic):
    worlds = range(size)
    tests = {
        "D": lambda: all(any((u, v) in edges for v in worlds) for u in worlds),
        "T": lambda: all((u, u) in edges for u in worlds),
        "B": lambda: all((v, u) in edges for u, v in edges),
        "4": lambda: all((u, x) in edges for u, v in edges for w, x in edges if v == w),
        "5": lambda: all((v, x) in edges for u, v in edges for w, x in edges if u == w),
    }
    return all(tests[axiom]() for axiom in AXIOMS[logic])


def subsets(items):
    return [set(chosen) for size in range(len(items) + 1) for chosen in combinations(items, size)]


def has_model_of_size(tree, size, logic, atom_names):
    """Tries every one-agent model."""
    frames = [
        edges for edges in subsets(list(product(range(size), repeat=2))) if is_frame(edges, size, logic)
    ]
    return any(
        holds(tree, 0, valuations, {"1": edges})
        for edges in frames
        for valuations in product(subsets(atom_names), repeat=size)
    )
