"""Optimal control beside CasADi with IPOPT, and beside a sweep over pycaputo.

python benchmarks/optimum.py
"""

import peers
from timing import heading, load, row, side_by_side

import fracepi
from fracepi.numerics.optimum import residual_target


def integer_order() -> None:
    study = load("dengue-sex")

    def ours(tolerance: float = 3e-6) -> float:
        return fracepi.optimal_control(study, "combined", variant="stated", tolerance=tolerance).objective

    exact = ours(1e-8)
    peer = peers.casadi_problem(study.model("stated").values(), 15, 1000)
    (time, objective), (peer_time, peer_objective) = side_by_side(5, ours, peer)
    results = (f"{j:,.1f}, error {abs(j / exact - 1):.1e}" for j in (objective, peer_objective))
    row("Order 1, CasADi", f"{1e3 * time:.1f}", f"{peer_time:.2f}", f"{peer_time / time:.0f}", *results)


def fractional() -> None:
    study, steps = load("dengue-sex-fractional"), 2000
    (time, optimum), (peer_time, (objective, sweeps)) = side_by_side(
        3,
        lambda: fracepi.optimal_control(study, "combined", steps=steps, method="euler"),
        lambda: peers.pycaputo_sweep(study.model().values(), 50, steps, residual_target(1e-4)),
    )
    results = f"{optimum.objective:,.1f}", f"{objective:,.1f}, {sweeps} sweeps"
    row("Order 0.9718, pycaputo", f"{1e3 * time:.1f}", f"{peer_time:.2f}", f"{peer_time / time:.0f}", *results)


if __name__ == "__main__":
    heading("Problem and peer", "fracepi ms", "Peer s", "Ratio", "fracepi J", "Peer J")
    integer_order()
    fractional()
