/* Rationals, as pairs of integers in lowest terms. Those of SMALL parts need no GMP. */

#include "gmp.h"

#define TOP rational_numerator
#define BOTTOM rational_denominator
#define WHOLE(q) (&(Rational){VIEW(TOP(q)), VIEW(BOTTOM(q))})

/* For two integers with no common factor. */
static Value ratio(Value top, Value bottom) {
  int64_t sign = integer_compare(bottom, small(0));
  if (sign < 0) return ratio(integer_negate(top), integer_negate(bottom));
  return sign ? tuple(RATIONAL, (Value[]){top, bottom}, 2) : 0;
}

static Value reduced(int64_t top, int64_t bottom) {
  int64_t common = bottom;
  for (int64_t n = top, rest; n; common = n, n = rest) rest = common % n;
  return ratio(from_word(top / common), from_word(bottom / common));
}

static Value by_gmp(OnRationals *operation, Value p, Value q) {
  operation(&scratch, WHOLE(p), WHOLE(q));
  return ratio(from_gmp(&scratch.top), from_gmp(&scratch.bottom));
}

/* A denominator is below 2³¹, so the sum of two products of such parts fits a word. */
static bool are_small(Value p, Value q) {
  return both_small(TOP(p), TOP(q)) && both_small(BOTTOM(p), BOTTOM(q));
}
static int64_t times(Value a, Value b) { return small_value(a) * small_value(b); }
static int64_t cross(Value p, Value q) { return times(TOP(p), BOTTOM(q)); }

Value integer_rational(Value n) { return ratio(n, small(1)); }
Value rational_negate(Value q) { return ratio(integer_negate(TOP(q)), BOTTOM(q)); }
Value rational_absolute(Value q) { return ratio(integer_absolute(TOP(q)), BOTTOM(q)); }
Value rational_floor(Value q) { return integer_quotient(TOP(q), BOTTOM(q)); }

int64_t rational_compare(Value p, Value q) {
  return are_small(p, q) ? cross(p, q) - cross(q, p) : gmp()->q_cmp(WHOLE(p), WHOLE(q));
}

Value rational_add(Value p, Value q) {
  if (!are_small(p, q)) return by_gmp(gmp()->q_add, p, q);
  return reduced(cross(p, q) + cross(q, p), times(BOTTOM(p), BOTTOM(q)));
}

Value rational_subtract(Value p, Value q) {
  if (!are_small(p, q)) return by_gmp(gmp()->q_sub, p, q);
  return reduced(cross(p, q) - cross(q, p), times(BOTTOM(p), BOTTOM(q)));
}

Value rational_multiply(Value p, Value q) {
  if (!are_small(p, q)) return by_gmp(gmp()->q_mul, p, q);
  return reduced(times(TOP(p), TOP(q)), times(BOTTOM(p), BOTTOM(q)));
}

Value rational_divide(Value p, Value q) {
  if (TOP(q) == small(0)) return 0;
  return are_small(p, q) ? reduced(cross(p, q), cross(q, p)) : by_gmp(gmp()->q_div, p, q);
}

Value rational_power(Value q, Value exponent) {
  Value n = integer_absolute(exponent);
  Value top = integer_power(TOP(q), n), bottom = integer_power(BOTTOM(q), n);
  return n == exponent ? ratio(top, bottom) : ratio(bottom, top);
}
