"""The KEEL_OP_ constants of keel.h."""

import enum


class Op(enum.IntEnum):
    SUM = 1
    DIFFERENCE = 2
    PRODUCT = 3
    QUOTIENT = 4
    POWER = 5
    NEGATIVE = 6
    SQUARE = 7
    SQRT = 8
    EXP = 9
    EXPM1 = 10
    LOG = 11
    LOG1P = 12
    LOG10 = 13
    SIN = 14
    COS = 15
    TAN = 16
    ASIN = 17
    ACOS = 18
    ATAN = 19
    ATAN2 = 20
    SINH = 21
    COSH = 22
    TANH = 23
    ASINH = 24
    ACOSH = 25
    ATANH = 26
    ERF = 27
    LOGISTIC = 28
    SIGNED_POWER = 29
    ABS = 30
    MIN = 31
    MAX = 32
    REMAINDER = 33
    FLOOR = 34
    CEIL = 35
    ROUND = 36
    TRUNCATE = 37
    SIGNIFICANT = 38
    IF = 39
    LESS = 40
    LESS_EQUAL = 41
    EQUAL = 42
    NOT_EQUAL = 43
    GREATER_EQUAL = 44
    GREATER = 45
    AND = 46
    OR = 47
    NOT = 48
