/* Exponentials, logarithms and powers, for float and long double. */
#include "variants.h"

UNARY(exp)
UNARY(exp2)
UNARY(exp10)
UNARY(expm1)
UNARY(log)
UNARY(log2)
UNARY(log10)
UNARY(log1p)
UNARY(cbrt)

BINARY(pow)
BINARY(hypot)
