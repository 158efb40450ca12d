"""Which axiom holds in which logic."""

from modalsat import atoms, box, diamond, prove

(p,) = atoms("p")
AXIOMS = {
    "D": box(p) >> diamond(p),
    "T": box(p) >> p,
    "B": p >> box(diamond(p)),
    "4": box(p) >> box(box(p)),
    "5": diamond(p) >> box(diamond(p)),
}

for logic in (
    "K",
    "KD",
    "KT",
    "KB",
    "K4",
    "K5",
    "KDB",
    "KD4",
    "KD5",
    "K45",
    "KD45",
    "KB5",
    "KTB",
    "S4",
    "S5",
):
    print(f"{logic:<5}", *(name if prove(axiom, logic) else "." for name, axiom in AXIOMS.items()))
