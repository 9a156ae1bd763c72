"""What the kernels and their callers agree on. This module must not import numba."""

EULER, PREDICTOR_CORRECTOR, RK4 = 0, 1, 2

# A letter for each argument: integer, float, Integer vector, Vector or Matrix. A kernel receives them as
# 64-bit words: a number as itself, and an array as its address followed by its shape.
ARGUMENTS = {
    "trapezoid": "iiiiVfVVVVMM" + "MMMMIM",
    "trapezoid_transpose": "iiiVfVVVVVMMMM" + "MMMMIM",
    "trapezoid_adjoint": "iiiVfVVVVMMMM" + "MMMMIM",
    "accumulate": "fVVVMM" + "MM",
    "explicit": "iiiVfVVVVMM" + "MMMMVM",
    "tabulate": "iVMMVM",
    "minimise_hamiltonian": "MMIVVVVMM",
    "weighted_sums": "VMM",
    "column_peaks": "MV",
}
DIMENSIONS = {"I": 1, "V": 1, "M": 2}
