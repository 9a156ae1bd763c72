"""Beyond a limit a file is refused as it is read. Without the limits, most of these would not end."""

import numpy as np
import pytest

import fracepi


def chain(states):
    """Stages in a row, each left at rate 1."""
    initial = ", ".join(f"x{i}: {int(i == 0)}" for i in range(states))
    flows = "".join(f"    - {{from: x{i}, to: x{i + 1}, rate: x{i}}}\n" for i in range(states - 1))
    return f"model:\n  states: {{{initial}}}\n  flows:\n{flows}"


def listed(pattern, count):
    return ", ".join(pattern.format(i=i, next=i + 1) for i in range(count))


LONG_SUM = "+".join("I" * 9000)
CHANGES = {
    "file size": ("Influenza", "x" * 1_000_001, "1,000,000 bytes"),
    "nesting": ("Influenza", "[" * 40 + "]" * 40, "nested more than 30"),
    "far more nesting": ("Influenza", "[" * 200_000, "nest"),
    "an alias of itself": ("Influenza", "&a [*a]", "no finished anchor"),
    "aliases of aliases": ("Influenza", "[&a0 x, " + listed("&a{next} [*a{i}, *a{i}]", 40) + "]", "200,000"),
    "aliases of a long sum": ("N: S", f"a: &a {LONG_SUM}, {listed('b{i}: *a', 5000)}, N: S", "200,000"),
    "brackets": ("gamma * I", "(" * 5000 + "I" + ")" * 5000, "60 deep"),
    "signs": ("gamma * I", "-" * 5000 + "I", "60 deep"),
    "factors": ("gamma * I", "*".join("I" * 5000), "60 deep"),
    "length": ("gamma * I", "+".join("I" * 10_001), "20,000 characters"),
    "a power": ("gamma * I", "I^1001", "larger than 1,000"),
    "a tower": ("gamma * I", "9^9^9^9", "larger than 1,000"),
    "powers of powers": ("gamma * I", "((I^100)^100)^100", "larger than 1,000"),
    "definitions": ("N: S", listed("d{i}: d{next} * d{next}", 60) + ", d60: I, N: S", "50 deep"),
    "steps": ("format: 1", "solver: {step: 1e-9}", "10,000,000 steps"),
    "tolerance": ("format: 1", "solver: {tolerance: 1e-30}", "greater than"),
    "orders": ("0.9, 1", listed("1 / {next}", 101), "limit of 100"),
    "strategies": ("distancing: [u]", listed("s{i}: [u]", 101), "limit of 100"),
    "variants": ("format: 1", f"variants: {{{listed('v{i}: {{}}', 101)}}}", "limit of 100"),
}


@pytest.mark.parametrize("limit", CHANGES)
def test_beyond_a_limit(refusal, text, limit):
    old, new, message = CHANGES[limit]
    assert message in refusal(text.replace(old, new, 1)).cause


def test_too_many_states(refusal):
    assert "limit of 2,000" in refusal(chain(2001)).cause


def test_many_variants_of_a_large_model(refusal):
    variants = f"variants: {{{listed('v{i}: {{}}', 100)}}}\n"
    large = chain(2) + f"  parameters: {{{listed('p{i}: 1', 5000)}}}\n"
    assert "4,000,000 characters" in refusal(large + variants).cause


def test_a_hundred_stages_follow_the_poisson_law(load):
    final = fracepi.simulate(load(chain(100)), horizon=5).iloc[-1].to_numpy()
    poisson = np.exp(-5) * np.cumprod([1, *(5 / np.arange(1, 100))])
    assert final == pytest.approx(poisson, abs=1e-4)
