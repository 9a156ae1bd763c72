"""The polynomial whose positive roots are the endemic states, and Descartes' rule of signs."""

from itertools import pairwise, product

import numpy as np
import sympy
from sympy.polys.matrices import DomainMatrix

from fracepi.engine.derivation import System
from fracepi.errors import StudyError
from fracepi.study.model import Model

KEY = "reproduction.forces"


def endemic_polynomial(model: Model, forces: list[str]) -> np.ndarray:
    """Coefficients in the last force of infection, highest power first, scaled so that the first is 1.

    With the forces held fixed the steady state is linear in the states. Solving for those, and then
    for each force but the last, leaves one equation. The arithmetic is exact, so common factors cancel.
    """
    system, values = System(model), model.values()
    symbols = system.symbols
    known = {symbols[name]: sympy.Rational(repr(value)) for name, value in values.entering.items()}
    known |= {
        symbols["order"]: sympy.Rational(repr(values.order)),
        **dict.fromkeys(system.controls, sympy.S.Zero),
    }

    def exact(expression: sympy.Expr) -> sympy.Expr:
        rationals = {number: sympy.Rational(repr(float(number))) for number in expression.atoms(sympy.Float)}
        return expression.xreplace(known | rationals)

    fractions = sympy.field([symbols[name] for name in forces], sympy.QQ)[0]

    def cancelled(expression: sympy.Expr) -> sympy.Expr:
        try:
            return fractions.from_expr(expression).as_expr()
        except ValueError:  # an irrational coefficient, for which the slow way remains
            return sympy.cancel(expression)

    for name in (name for name in model.definitions if name not in forces):
        known[symbols[name]] = exact(system.tape.definitions[symbols[name]])
    try:
        matrix, right = sympy.linear_eq_to_matrix([exact(rate) for rate in system.unscaled], system.states)
        both = DomainMatrix.from_Matrix(matrix.row_join(right)).to_field()
        states = dict(zip(system.states, both[:, :-1].lu_solve(both[:, -1:]).to_Matrix(), strict=True))
        conditions = [
            cancelled(symbols[name] - exact(system.tape.definitions[symbols[name]]).xreplace(states)) for name in forces
        ]
        for index, name in enumerate(forces[:-1]):
            slope, offset = sympy.Poly(sympy.numer(conditions[index]), symbols[name]).all_coeffs()
            conditions = [cancelled(c.subs(symbols[name], -offset / slope)) for c in conditions]
        coefficients = sympy.Poly(sympy.numer(conditions[-1]), symbols[forces[-1]]).monic().all_coeffs()
        return np.trim_zeros(np.array(coefficients, dtype=float), "b")
    except Exception as failure:  # sympy has no common base class for its refusals
        raise StudyError(
            "these forces give no polynomial: with them held fixed the equations must be linear and have one "
            f"solution, and each force but the last must follow linearly from the later ones ({failure})",
            key=KEY,
        ) from None


def positive_root_counts(signs: str) -> list[int]:
    """The numbers of positive roots that Descartes' rule allows for a pattern such as "++-"."""
    changes = sum(a != b for a, b in pairwise(signs.replace("0", "")))
    return list(range(changes % 2, changes + 1, 2))


def sign_cases(degree: int) -> list[str]:
    """Every pattern with a positive first coefficient; those with a negative last one come first."""
    return [f"+{''.join(middle)}{last}" for last in "-+" for middle in product("+-", repeat=degree - 1)]
