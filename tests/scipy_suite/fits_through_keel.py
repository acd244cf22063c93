"""A pytest plugin that sends SciPy's calls of least_squares and curve_fit to Keel's."""

import scipy.optimize

import keel

scipy.optimize.least_squares = keel.least_squares
scipy.optimize.curve_fit = scipy.optimize._minpack_py.curve_fit = keel.curve_fit
