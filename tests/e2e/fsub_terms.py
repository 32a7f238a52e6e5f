"""Makes random well-typed terms of F<:, with their types, without asking the checker."""
from __future__ import annotations

import itertools
import random
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Arrow:
    parameter: Type
    result: Type


@dataclass(frozen=True)
class All:
    name: str
    bound: Type
    body: Type


# A string is Top or a type variable.
Type = str | Arrow | All
TOP = "Top"


@dataclass(frozen=True)
class Context:
    bounds: dict[str, Type] = field(default_factory=dict)
    variables: dict[str, Type] = field(default_factory=dict)

    def with_bound(self, name: str, bound: Type) -> Context:
        return Context({**self.bounds, name: bound}, self.variables)

    def with_variable(self, name: str, of: Type) -> Context:
        return Context(self.bounds, {**self.variables, name: of})

    def chain(self, of: Type) -> list[Type]:
        """The type, then its bound, and so on up to one that is no variable."""
        return [of] + (self.chain(self.bounds[of]) if isinstance(of, str) and of != TOP else [])


def show(of: Type) -> str:
    if isinstance(of, Arrow):
        return f"({show(of.parameter)} -> {show(of.result)})"
    if isinstance(of, All):
        return f"(All {of.name}<:{show(of.bound)}. {show(of.body)})"
    return of


class Generator:
    """Each method keeps to the declarative rules, so what it returns holds by construction."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.numbers = itertools.count()

    def fresh(self, stem: str) -> str:
        return f"{stem}{next(self.numbers)}"

    def substitute(self, of: Type, name: str, by: Type) -> Type:
        if isinstance(of, Arrow):
            return Arrow(self.substitute(of.parameter, name, by),
                         self.substitute(of.result, name, by))
        if isinstance(of, All):
            bound = self.substitute(of.bound, name, by)
            inner, body = self.open(of)
            return All(inner, bound, self.substitute(body, name, by))
        return by if of == name else of

    def open(self, of: All) -> tuple[str, Type]:
        name = self.fresh("X")
        return name, self.substitute(of.body, of.name, name)

    def type(self, context: Context, depth: int) -> Type:
        choice = self.random.random()
        if depth <= 0 or choice < 0.35:
            return self.random.choice([TOP, *context.bounds, *context.bounds])
        left = self.type(context, depth - 1)
        if choice < 0.75:
            return Arrow(left, self.type(context, depth - 1))
        name = self.fresh("X")
        return All(name, left, self.type(context.with_bound(name, left), depth - 1))

    def supertype(self, context: Context, of: Type) -> Type:
        if self.random.random() < 0.1:
            return TOP
        if isinstance(of, Arrow):
            return Arrow(self.subtype(context, of.parameter), self.supertype(context, of.result))
        if isinstance(of, All):
            bound = self.subtype(context, of.bound)
            name, body = self.open(of)
            return All(name, bound, self.supertype(context.with_bound(name, bound), body))
        return self.random.choice([of, *context.chain(of)])

    def subtype(self, context: Context, of: Type) -> Type:
        below = [name for name in context.bounds if of in context.chain(name)]
        if below and self.random.random() < 0.5:
            return self.random.choice(below)
        if isinstance(of, Arrow):
            return Arrow(self.supertype(context, of.parameter), self.subtype(context, of.result))
        if isinstance(of, All):
            name, body = self.open(of)
            inner = self.subtype(context.with_bound(name, of.bound), body)
            return All(name, self.supertype(context, of.bound), inner)
        return self.type(context, 1) if of == TOP else of

    def inhabitant(self, context: Context, of: Type, depth: int) -> str | None:
        """A term of that type, if one is easy to find."""
        known = [name for name, its in context.variables.items() if of in context.chain(its)]
        if known:
            return self.random.choice(known)
        if isinstance(of, Arrow):
            name = self.fresh("x")
            body = self.inhabitant(context.with_variable(name, of.parameter), of.result, depth)
            return body and f"(lambda {name}:{show(of.parameter)}. {body})"
        if isinstance(of, All):
            name, inner = self.open(of)
            body = self.inhabitant(context.with_bound(name, of.bound), inner, depth)
            return body and f"(lambda {name}<:{show(of.bound)}. {body})"
        return self.term(context, depth - 1)[0] if of == TOP else None

    def term(self, context: Context, depth: int) -> tuple[str, Type]:
        """A term and its minimal type."""
        choice = self.random.random()
        if context.variables and (depth <= 0 or choice < 0.15):
            term = self.random.choice(list(context.variables))
            of = context.variables[term]
        elif depth <= 0 or choice < 0.4:
            name, parameter = self.fresh("x"), self.type(context, 2)
            body, result = self.term(context.with_variable(name, parameter), depth - 1)
            term, of = f"(lambda {name}:{show(parameter)}. {body})", Arrow(parameter, result)
        elif choice < 0.75:
            name, bound = self.fresh("X"), self.type(context, 1)
            body, result = self.term(context.with_bound(name, bound), depth - 1)
            term, of = f"(lambda {name}<:{show(bound)}. {body})", All(name, bound, result)
        else:
            argument, given = self.term(context, depth - 1)
            name, parameter = self.fresh("x"), self.supertype(context, given)
            body, of = self.term(context.with_variable(name, parameter), depth - 1)
            term = f"((lambda {name}:{show(parameter)}. {body}) {argument})"
        return self.applied(context, term, of, depth)

    def applied(self, context: Context, term: str, of: Type, depth: int) -> tuple[str, Type]:
        while depth >= 0 and self.random.random() < 0.5:
            exposed = context.chain(of)[-1]
            if isinstance(exposed, All):
                given = self.subtype(context, exposed.bound)
                term = f"({term} [{show(given)}])"
                of = self.substitute(exposed.body, exposed.name, given)
            elif isinstance(exposed, Arrow):
                if argument := self.inhabitant(context, exposed.parameter, depth - 1):
                    term, of = f"({term} {argument})", exposed.result
        return term, of
