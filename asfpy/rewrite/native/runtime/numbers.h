/* The built-in operations, named after the kind of their first argument and as in `primitives.py`.
   Each gives 0 where it has no value. Every number has one form, so `equal` compares them:

   - An integer is SMALL if it fits 32 bits. Otherwise it is a BIG cell: whether it is negative,
     and then its magnitude in words, the lowest first and the highest not zero.
   - A RATIONAL cell holds two integers in lowest terms, the second positive.
   - A FLOAT cell holds the bits of a finite double other than -0. */

#pragma once
#include "runtime.h"

INLINE int is_integer(Value v) { return (Index)v == SMALL || head(v) == BIG; }
INLINE int is_rational(Value v) { return head(v) == RATIONAL; }
INLINE int is_float(Value v) { return head(v) == FLOAT; }

INLINE Value small(int32_t n) { return (Value)n << 32 | SMALL; }
INLINE int64_t small_value(Value v) { return (int64_t)v >> 32; }
INLINE int both_small(Value a, Value b) { return (Index)a == SMALL && (Index)b == SMALL; }

Value big_from_word(int64_t n), big_add(Value a, Value b, int subtract), big_multiply(Value, Value);
Value big_divide(Value a, Value b, int want_remainder);
Value from_digits(const Value *digits, size_t size, int negative);
int big_compare(Value, Value);

INLINE Value from_word(int64_t n) { return n == (int32_t)n ? small(n) : big_from_word(n); }

INLINE Value integer_add(Value a, Value b) {
  return both_small(a, b) ? from_word(small_value(a) + small_value(b)) : big_add(a, b, 0);
}
INLINE Value integer_subtract(Value a, Value b) {
  return both_small(a, b) ? from_word(small_value(a) - small_value(b)) : big_add(a, b, 1);
}
INLINE Value integer_multiply(Value a, Value b) {
  return both_small(a, b) ? from_word(small_value(a) * small_value(b)) : big_multiply(a, b);
}
INLINE int64_t integer_compare(Value a, Value b) {
  return both_small(a, b) ? small_value(a) - small_value(b) : big_compare(a, b);
}
INLINE Value integer_negate(Value a) { return integer_subtract(small(0), a); }
INLINE Value integer_absolute(Value a) {
  return integer_compare(a, small(0)) < 0 ? integer_negate(a) : a;
}
INLINE int divides_simply(Value a, Value b) {
  return both_small(a, b) && small_value(a) >= 0 && small_value(b) > 0;
}
INLINE Value integer_quotient(Value a, Value b) {
  return divides_simply(a, b) ? small((Index)(a >> 32) / (Index)(b >> 32)) : big_divide(a, b, 0);
}
INLINE Value integer_remainder(Value a, Value b) {
  return divides_simply(a, b) ? small((Index)(a >> 32) % (Index)(b >> 32)) : big_divide(a, b, 1);
}
Value integer_gcd(Value, Value);
Value integer_power(Value, Value), integer_rational(Value), integer_float(Value);

Value rational_add(Value, Value), rational_subtract(Value, Value), rational_multiply(Value, Value);
Value rational_divide(Value, Value), rational_power(Value, Value);
Value rational_negate(Value), rational_absolute(Value), rational_floor(Value);
int64_t rational_compare(Value, Value);
INLINE Value rational_numerator(Value q) { return field(q, 0); }
INLINE Value rational_denominator(Value q) { return field(q, 1); }

INLINE double real(Value v) {
  double x;
  __builtin_memcpy(&x, arena + v + 1, sizeof x);
  return x;
}

INLINE Value from_real(double x) {
  if (!__builtin_isfinite(x)) return 0;
  Value cell = allocate(FLOAT, 2);
  x += 0.0;
  __builtin_memcpy(arena + cell + 1, &x, sizeof x);
  return cell;
}

INLINE Value float_add(Value a, Value b) { return from_real(real(a) + real(b)); }
INLINE Value float_subtract(Value a, Value b) { return from_real(real(a) - real(b)); }
INLINE Value float_multiply(Value a, Value b) { return from_real(real(a) * real(b)); }
INLINE Value float_divide(Value a, Value b) { return real(b) ? from_real(real(a) / real(b)) : 0; }
INLINE Value float_power(Value a, Value b) { return from_real(__builtin_pow(real(a), real(b))); }
INLINE int float_compare(Value a, Value b) { return (real(a) > real(b)) - (real(a) < real(b)); }
INLINE Value float_negate(Value a) { return from_real(-real(a)); }
INLINE Value float_absolute(Value a) { return from_real(__builtin_fabs(real(a))); }
INLINE Value float_sqrt(Value a) { return from_real(__builtin_sqrt(real(a))); }
INLINE Value float_exp(Value a) { return from_real(__builtin_exp(real(a))); }
INLINE Value float_log(Value a) { return from_real(__builtin_log(real(a))); }
INLINE Value float_sin(Value a) { return from_real(__builtin_sin(real(a))); }
INLINE Value float_cos(Value a) { return from_real(__builtin_cos(real(a))); }
INLINE Value float_atan(Value a) { return from_real(__builtin_atan(real(a))); }
Value float_floor(Value);
