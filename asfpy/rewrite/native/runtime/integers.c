/* Integers that are not both SMALL: in a machine word or two where they fit, and otherwise by GMP.
   Nothing here collects, so pointers into the arena stay good. */

#include "gmp.h"
#include "ropes.h"

#include <math.h>
#include <stdio.h>

typedef unsigned __int128 Wide;

/* The digits of a new integer. It takes up its cell once it is given to `finish`. */
static Value *draft(size_t size) {
  make_room(size + 2);
  return arena + hp + 2;
}

static Value finish(size_t size, bool negative) {
  Value *digits = arena + hp + 2;
  if (!size) return small(0);
  if (size == 1 && *digits <= (Value)INT32_MAX + negative)
    return small(negative ? -*digits : *digits);
  digits[-1] = negative;
  return allocate(BIG, size + 2);
}

Value from_digits(const Value *digits, size_t size, int negative) {
  memcpy(draft(size), digits, size * sizeof(Value));
  return finish(size, negative);
}

static Value from_wide(__int128 n) {
  Wide magnitude = n < 0 ? -n : n;
  arena[hp + 2] = magnitude;
  arena[hp + 3] = magnitude >> 64;
  return finish(!!n + !!(magnitude >> 64), n < 0);
}

Value big_from_word(int64_t n) { return from_wide(n); }

/* Whether an integer fits a word, and its negation too. */
INLINE bool as_word(Value v, int64_t *n) {
  if ((Index)v == SMALL) return *n = small_value(v), true;
  *n = field(v, 0) ? -field(v, 1) : field(v, 1);
  return size_of(arena[v]) == 3 && field(v, 1) <= INT64_MAX;
}

static Value computed(OnIntegers *operation, Value left, Value right) {
  Integer a = VIEW(left), b = VIEW(right);
  operation(&scratch.top, &a, &b);
  return from_gmp(&scratch.top);
}

/* For a sum or a product, which GMP writes where it is told to if there is room for it. */
static Value in_place(OnIntegers *operation, Value left, Value right) {
  Integer a = VIEW(left), b = VIEW(right);
  int room = abs(a.size) + abs(b.size) + 2;
  Integer result = {room, 0, draft(room)};
  operation(&result, &a, &b);
  return finish(abs(result.size), result.size < 0);
}

int big_compare(Value left, Value right) {
  Integer a = VIEW(left), b = VIEW(right);
  if (a.size != b.size) return a.size < b.size ? -1 : 1;
  for (int i = abs(a.size); i--;)
    if (a.digits[i] != b.digits[i]) return (a.digits[i] < b.digits[i]) == (a.size > 0) ? -1 : 1;
  return 0;
}

Value big_add(Value a, Value b, int subtract) {
  int64_t m, n;
  if (as_word(a, &m) && as_word(b, &n)) return from_wide((__int128)m + (subtract ? -n : n));
  return in_place(subtract ? gmp()->z_sub : gmp()->z_add, a, b);
}

Value big_multiply(Value a, Value b) {
  int64_t m, n;
  if (as_word(a, &m) && as_word(b, &n)) return from_wide((__int128)m * n);
  return in_place(gmp()->z_mul, a, b);
}

/* Rounds down, as Python does. */
Value big_divide(Value a, Value b, int want_remainder) {
  int64_t m, n;
  if (b == small(0)) return 0;
  if (!(as_word(a, &m) && as_word(b, &n)))
    return computed(want_remainder ? gmp()->z_fdiv_r : gmp()->z_fdiv_q, a, b);
  bool rounded_up = m % n && (m < 0) != (n < 0);
  return from_word(want_remainder ? m % n + rounded_up * n : m / n - rounded_up);
}

Value integer_gcd(Value a, Value b) {
  int64_t m, n;
  if (!(as_word(a, &m) && as_word(b, &n))) return computed(gmp()->z_gcd, a, b);
  for (int64_t rest; n; m = n, n = rest) rest = m % n;
  return from_word(llabs(m));
}

static size_t bit_length(Integer a) {
  size_t size = abs(a.size);
  return size ? 64 * size - __builtin_clzll(a.digits[size - 1]) : 0;
}

Value integer_power(Value base, Value exponent) {
  Integer a = VIEW(base), e = VIEW(exponent);
  if (e.size <= 0) return e.size ? 0 : small(1);
  size_t bits = bit_length(a);
  if (bits <= 1) return *e.digits % 2 ? base : integer_absolute(base);
  if (e.size == 1 && (Wide)bits * *e.digits < 64) {
    int64_t n, power = 1;
    as_word(base, &n);
    for (Value i = 0; i < *e.digits; i++) power *= n;
    return from_word(power);
  }
  /* GMP also aborts if a size does not fit an `int`, so it is asked only for what the heap holds. */
  Wide least = (Wide)(bits - 1) * *e.digits / 64;
  make_room(e.size > 1 || least > ONE ? ONE : least);
  gmp()->z_pow_ui(&scratch.top, &a, *e.digits);
  return from_gmp(&scratch.top);
}

/* The highest 64 bits round as the whole number does, if the last stands for all the rest. */
Value integer_float(Value v) {
  Integer a = VIEW(v);
  int size = abs(a.size), scale = 0;
  if (size > 16) return 0;
  Value top = size ? a.digits[size - 1] : 0;
  if (size > 1) {
    Wide high = ((Wide)top << 64 | a.digits[size - 2]) << __builtin_clzll(top);
    top = high >> 64 | ((Value)high != 0);
    for (int i = 0; i < size - 2; i++) top |= a.digits[i] != 0;
    scale = bit_length(a) - 64;
  }
  return from_real(ldexp(a.size < 0 ? -(double)top : (double)top, scale));
}

Value float_floor(Value v) {
  int exponent;
  double fraction = frexp(real(v), &exponent);
  if (exponent <= 63) return from_word(floor(real(v)));
  Value scale = integer_power(small(2), small(exponent - 53));
  return integer_multiply(from_word(ldexp(fraction, 53)), scale);
}

/* A word holds any number of so many decimal digits, and none of two more. */
enum { IN_WORD = 18 };

Value integer_string(Value v) {
  int64_t n;
  char few[IN_WORD + 3];
  if (as_word(v, &n)) return from_ascii(few, sprintf(few, "%lld", (long long)n));
  Integer a = VIEW(v);
  char *decimal = gmp()->z_get_str(NULL, 10, &a);
  size_t length = strlen(decimal);
  make_room(length);
  Value text = from_ascii(decimal, length);
  give_back(decimal, length + 1);
  return text;
}

Value string_integer(Value text) {
  size_t length = length_of(text);
  Reader reader = {text};
  bool negative = length && read_letter(&reader, 0) == '-';
  if (length == negative) return 0;
  Value word = 0;
  for (size_t i = negative; i < length; i++) {
    uint32_t digit = read_letter(&reader, i) - '0';
    if (digit > 9) return 0;
    word = 10 * word + digit;
  }
  if (length <= IN_WORD) return from_word(negative ? -word : word);
  char *decimal = take_memory(length + 1);
  reader = (Reader){text};
  for (size_t i = 0; i <= length; i++) decimal[i] = i < length ? read_letter(&reader, i) : 0;
  gmp()->z_set_str(&scratch.top, decimal, 10);
  give_back(decimal, length + 1);
  return from_gmp(&scratch.top);
}
