"""SciPy's BLAS and LAPACK, in place on blocks of a larger matrix, while other threads run.

SciPy's Python wrappers copy such blocks and hold the interpreter's lock, so these call its Cython entry points. Every
matrix is in Fortran order, and those of a call share one type. Only lower triangles are read and written.
"""

import ctypes
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.linalg import LinAlgError

from skewgear.geometry.arrays import Array

_NARROW = 64  # a wider triangle is halved, since products run faster than substitutions


def cholesky(matrix: Array) -> None:
    """matrix ← L, where L Lᴴ = matrix."""
    failed = ctypes.c_int()
    _call("lapack", "potrf", matrix, b"L", len(matrix), matrix, failed)
    if failed.value:
        raise LinAlgError("The matrix is not positive definite.")


def solved(factor: Array, columns: Array) -> Array:
    """(L Lᴴ)⁻¹ columns, for a few."""
    answer = np.array(columns, dtype=factor.dtype, order="F")
    _call("lapack", "potrs", answer, b"L", *answer.shape, factor, answer, ctypes.c_int())
    return answer


def divide(rows: Array, factor: Array, adjoint: bool = True) -> None:
    """rows ← rows L⁻ᴴ, or rows L⁻¹."""
    if len(factor) <= _NARROW:
        _call("blas", "trsm", rows, b"R", b"L", b"C" if adjoint else b"N", b"N", *rows.shape, 1.0, factor, rows)
        return
    head, tail = slice(len(factor) // 2), slice(len(factor) // 2, None)
    first, second = (head, tail) if adjoint else (tail, head)
    divide(rows[:, first], factor[first, first], adjoint)
    add_product(rows[:, second], -1.0, rows[:, first], factor[tail, head], adjoint)
    divide(rows[:, second], factor[second, second], adjoint)


def add_product(total: Array, scale: float, left: Array, right: Array, adjoint: bool = True) -> None:
    """total += scale left rightᴴ, or scale left right."""
    assert (len(left), left.shape[1], total.shape[1]) == (len(total), *(right.T if adjoint else right).shape)
    sense = b"C" if adjoint else b"N"
    _call("blas", "gemm", total, b"N", sense, *total.shape, left.shape[1], scale, left, right, 1.0, total)


def subtract_square(total: Array, rows: Array) -> None:
    """total -= rows rowsᵀ, for real matrices."""
    assert total.shape == (len(rows), len(rows))
    _call("blas", "syrk", total, b"L", b"N", *rows.shape, -1.0, rows, 1.0, total)


def _call(library: str, name: str, result: Array, *arguments: bytes | int | float | Array | ctypes.c_int) -> None:
    if not result.size:
        return
    passed: list[object] = []
    for each in arguments:
        if isinstance(each, np.ndarray):
            assert each.dtype == result.dtype and (each.strides[0] == each.itemsize or len(each) < 2 or not each.size)
            leading = max(each.strides[1] // each.itemsize, len(each), 1)
            passed += ctypes.c_void_p(each.ctypes.data), ctypes.byref(ctypes.c_int(leading))
        elif isinstance(each, float):
            passed.append(np.array([each], result.dtype).tobytes())
        elif isinstance(each, bytes):
            passed.append(each)
        else:
            passed.append(ctypes.byref(ctypes.c_int(each) if isinstance(each, int) else each))
    _routine(library, {"f": "s", "d": "d", "D": "z"}[result.dtype.char] + name, len(passed))(*passed)


@cache
def _routine(library: str, name: str, arguments: int) -> Callable[..., None]:
    from numba.extending import get_cython_function_address

    address = get_cython_function_address(f"scipy.linalg.cython_{library}", name)
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(address)
