#!/usr/bin/env python3
"""Writes one benchmark program to standard output.

usage: workload.py tree LEAVES f|pl|sexp      one F<: subtyping goal, for warrant, Prolog or Redex
       workload.py features FEATURES CLASSES  a DEEP product line: each feature refines every class
       workload.py wide SLOTS                 one DEEP record, each slot using the one before it
       workload.py count STEPS                DEEP recursion that is not a tail call
"""
import random
import sys
from typing import Callable, Union

Type = Union[int, tuple["Type", "Type"]]


def tree(leaves: str, syntax: str) -> str:
    rng = random.Random(1)

    def pair(n: int) -> tuple[Type, Type]:
        if n == 1:
            low = int(rng.random() * 64)
            return low, low - int(rng.random() * (low % 4 + 1))
        k = min(n - 1, max(1, round(n * (1 + rng.random()) / 3)))
        (t1, s1), (s2, t2) = pair(k), pair(n - k)
        return (s1, s2), (t1, t2)

    name, top, arrow = {"f": ("X", "Top", "(%s -> %s)"), "pl": ("x", "top", "arr(%s,%s)"),
                        "sexp": ("x", "top", "(-> %s %s)")}[syntax]

    def show(t: Type) -> str:
        return f"{name}{t}" if isinstance(t, int) else arrow % (show(t[0]), show(t[1]))

    s, t = map(show, pair(int(leaves)))
    bounds = [(f"{name}{i}", f"{name}{i - 1}" if i % 4 else top) for i in range(64)]
    if syntax == "f":
        return "".join("%s <: %s;\n" % b for b in bounds) + f"check {s}\n<: {t};"
    if syntax == "pl":
        return "problem([%s],\n%s,\n%s)." % (",".join("%s-%s" % b for b in reversed(bounds)), s, t)
    return "((%s)\n%s\n%s)" % (" ".join("(%s %s)" % b for b in reversed(bounds)), s, t)


def features(last: str, classes: str) -> str:
    names = range(int(classes))
    out = ["let F0 = mu m {", "  Node :: { };"]
    out += [f"  C{c} :: m.Node &* {{ w{c}: Int = _; }};" for c in names] + ["};"]
    for f in range(1, int(last) + 1):
        out += [f"let F{f} = F{f - 1} &* mu m {{", f"  Node :: {{ op{f}: Int = _; }};"]
        out += [f"  C{c} :: mu this {{ op{f}: Int = this.w{c} + {f}; }};" for c in names] + ["};"]
    out += [f"eval (F{last}.C0 &* {{ w0: Int = 1; }}).op{last}; //=> {int(last) + 1}"]
    return "\n".join(out)


def wide(slots: str) -> str:
    body = "".join(f"  s{i}: Int = r.s{i - 1} + 1;\n" for i in range(1, int(slots)))
    return f"check mu r {{ //=> accepted\n  s0: Int = 0;\n{body}}};"


def count(steps: str) -> str:
    n = int(steps)
    return ("let g = mu g { sum(n: Int): Int = if n == 0 then 0 else n + g.sum(n - 1); };\n"
            f"eval g.sum({n}); //=> {n * (n + 1) // 2}")


WORKLOADS: dict[str, Callable[..., str]] = {
    "tree": tree, "features": features, "wide": wide, "count": count}

if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[1] not in WORKLOADS:
        sys.exit(__doc__)
    print(WORKLOADS[sys.argv[1]](*sys.argv[2:]))
