/* Rationals, as pairs of integers in lowest terms. */

#include "numbers.h"
#include "worker.h"

#define TOP rational_numerator
#define BOTTOM rational_denominator

/* For two integers with no common factor. */
static Value ratio(Value top, Value bottom) {
  int64_t sign = integer_compare(bottom, small(0));
  if (sign < 0) return ratio(integer_negate(top), integer_negate(bottom));
  return sign ? tuple(RATIONAL, (Value[]){top, bottom}, 2) : 0;
}

static Value reduced(Value top, Value bottom) {
  Value common = integer_gcd(top, bottom);
  return ratio(integer_quotient(top, common), integer_quotient(bottom, common));
}

static Value cross(Value p, Value q) { return integer_multiply(TOP(p), BOTTOM(q)); }
static Value bottoms(Value p, Value q) { return integer_multiply(BOTTOM(p), BOTTOM(q)); }

Value integer_rational(Value n) { return ratio(n, small(1)); }
Value rational_negate(Value q) { return ratio(integer_negate(TOP(q)), BOTTOM(q)); }
Value rational_absolute(Value q) { return ratio(integer_absolute(TOP(q)), BOTTOM(q)); }
Value rational_floor(Value q) { return integer_quotient(TOP(q), BOTTOM(q)); }
int64_t rational_compare(Value p, Value q) { return integer_compare(cross(p, q), cross(q, p)); }

Value rational_add(Value p, Value q) {
  return reduced(integer_add(cross(p, q), cross(q, p)), bottoms(p, q));
}

Value rational_subtract(Value p, Value q) { return rational_add(p, rational_negate(q)); }

Value rational_multiply(Value p, Value q) {
  return reduced(integer_multiply(TOP(p), TOP(q)), bottoms(p, q));
}

Value rational_divide(Value p, Value q) {
  return TOP(q) == small(0) ? 0 : reduced(cross(p, q), cross(q, p));
}

Value rational_power(Value q, Value exponent) {
  Value n = integer_absolute(exponent);
  Value top = integer_power(TOP(q), n), bottom = integer_power(BOTTOM(q), n);
  return n == exponent ? ratio(top, bottom) : ratio(bottom, top);
}
