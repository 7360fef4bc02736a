/* Integers of any size, by the classical algorithms (Knuth, TAOCP, section 4.3.1).
   Nothing here collects, so pointers into the arena stay good. */

#include "ropes.h"
#include "worker.h"

#include <math.h>

typedef unsigned __int128 Wide;

typedef struct {
  const Value *at;
  size_t size;
  bool negative;
} Digits;

/* A small integer has no cell, and its one digit is put in `room`. */
static Digits digits(Value v, Value *room) {
  if ((Index)v != SMALL) return (Digits){arena + v + 2, size_of(arena[v]) - 2, field(v, 0)};
  *room = llabs(small_value(v));
  return (Digits){room, *room != 0, small_value(v) < 0};
}
#define DIGITS(v) digits(v, &(Value){0})

/* The digits of a new integer, all zero. It takes up its cell once it is given to `finish`. */
static Value *draft(size_t size) {
  make_room(size + 2);
  return memset(arena + hp + 2, 0, size * sizeof(Value));
}

static Value finish(size_t size, bool negative) {
  Value *at = arena + hp + 2;
  while (size && !at[size - 1]) size--;
  if (!size) return small(0);
  if (size == 1 && at[0] <= (Value)INT32_MAX + negative) return small(negative ? -at[0] : at[0]);
  at[-1] = negative;
  return allocate(BIG, size + 2);
}

Value big_from_word(int64_t n) {
  *draft(1) = n < 0 ? -(Value)n : (Value)n;
  return finish(1, n < 0);
}

static int compare_magnitudes(Digits a, Digits b) {
  if (a.size != b.size) return a.size < b.size ? -1 : 1;
  for (size_t i = a.size; i--;)
    if (a.at[i] != b.at[i]) return a.at[i] < b.at[i] ? -1 : 1;
  return 0;
}

int big_compare(Value left, Value right) {
  Digits a = DIGITS(left), b = DIGITS(right);
  return (a.negative ? -1 : 1) * (a.negative != b.negative ? 1 : compare_magnitudes(a, b));
}

Value big_add(Value left, Value right, int subtract) {
  Digits a = DIGITS(left), b = DIGITS(right);
  b.negative ^= subtract;
  if (compare_magnitudes(a, b) < 0) {
    Digits larger = b;
    b = a;
    a = larger;
  }
  Value *sum = draft(a.size + 1);
  __int128 carry = 0;
  for (size_t i = 0; i < a.size; i++, carry >>= 64) {
    __int128 other = i < b.size ? b.at[i] : 0;
    sum[i] = carry += a.at[i] + (a.negative == b.negative ? other : -other);
  }
  sum[a.size] = carry;
  return finish(a.size + 1, a.negative);
}

/* Add a multiple of some digits to as many others, and give the carry. */
static Value add_multiple(Value *sum, const Value *at, size_t size, Value factor) {
  Wide carry = 0;
  for (size_t i = 0; i < size; i++, carry >>= 64) sum[i] = carry += (Wide)at[i] * factor + sum[i];
  return carry;
}

Value big_multiply(Value left, Value right) {
  Digits a = DIGITS(left), b = DIGITS(right);
  Value *product = draft(a.size + b.size);
  for (size_t i = 0; i < a.size; i++)
    if (a.at[i]) product[i + b.size] = add_multiple(product + i, b.at, b.size, a.at[i]);
  return finish(a.size + b.size, a.negative != b.negative);
}

/* One digit of Algorithm D: take the largest multiple of v from u, which has one digit more. */
static Value divide_step(Value *u, const Value *v, size_t n) {
  Wide estimate = ((Wide)u[n] << 64 | u[n - 1]) / v[n - 1], borrow = 0;
  Value digit = estimate >> 64 ? UINT64_MAX : estimate;
  for (size_t i = 0; i <= n; i++) {
    borrow += i < n ? (Wide)v[i] * digit : 0;
    bool short_of = u[i] < (Value)borrow;
    u[i] -= borrow;
    borrow = (borrow >> 64) + short_of;
  }
  /* The estimate is at most two too large, and the highest digit is zero once it is right. */
  for (; u[n]; digit--) u[n] += add_multiple(u, v, n, 1);
  return digit;
}

/* Rounds down, as Python does. */
Value big_divide(Value left, Value right, int want_remainder) {
  Digits a = DIGITS(left), b = DIGITS(right);
  if (!b.size) return 0;
  size_t n = b.size, size = a.size > n ? a.size : n;
  int shift = __builtin_clzll(b.at[n - 1]);
  /* The shifted operands are scratch, and stand beyond the room that the results will take. */
  Value *result = draft(3 * (size + n) + 4), *u = result + size + n + 3, *v = u + size + 1;
  u[a.size] = add_multiple(u, a.at, a.size, (Value)1 << shift);
  add_multiple(v, b.at, n, (Value)1 << shift);
  for (size_t i = size - n + 1; i--;) result[i] = divide_step(u + i, v, n);
  Value quotient = finish(size - n + 1, a.negative != b.negative);
  result = draft(n);
  for (size_t i = 0; i < n; i++) result[i] = ((Wide)u[i + 1] << 64 | u[i]) >> shift;
  Value remainder = finish(n, a.negative);
  bool rounded_up = remainder != small(0) && a.negative != b.negative;
  if (want_remainder) return rounded_up ? integer_add(remainder, right) : remainder;
  return rounded_up ? integer_subtract(quotient, small(1)) : quotient;
}

/* Move an integer that was made after `mark` down to `hp`, which has been set back. */
static Value keep(Value v, Value mark) {
  if ((Index)v < mark) return v;
  size_t size = size_of(arena[v]);
  memmove(arena + hp, arena + v, size * sizeof(Value));
  return allocate(BIG, size);
}

Value integer_gcd(Value a, Value b) {
  for (Value mark = hp; b != small(0);) {
    Value remainder = integer_remainder(a, b);
    hp = mark; /* Or Euclid's remainders would take memory in the square of their size. */
    a = keep(b, mark);
    b = keep(remainder, mark);
  }
  return integer_absolute(a);
}

static size_t bit_length(Digits a) {
  return a.size ? 64 * a.size - __builtin_clzll(a.at[a.size - 1]) : 0;
}

Value integer_power(Value base, Value exponent) {
  Digits e = DIGITS(exponent);
  if (e.negative) return 0;
  size_t bits = bit_length(DIGITS(base));
  if (bits > 1 && e.size && (e.size > 1 || (Wide)(bits - 1) * e.at[0] > (Value)run.max_bytes))
    stop(OUT_OF_MEMORY);
  Value power = small(1);
  for (size_t i = bit_length(e); i--;) {
    power = integer_multiply(power, power);
    if (e.at[i / 64] >> i % 64 & 1) power = integer_multiply(power, base);
  }
  return power;
}

/* The highest 64 bits round as the whole number does, if the last stands for all the rest. */
Value integer_float(Value v) {
  Digits a = DIGITS(v);
  if (a.size > 16) return 0;
  Value top = a.size ? a.at[a.size - 1] : 0;
  int scale = 0;
  if (a.size > 1) {
    Wide high = ((Wide)top << 64 | a.at[a.size - 2]) << __builtin_clzll(top);
    top = high >> 64 | ((Value)high != 0);
    for (size_t i = 0; i < a.size - 2; i++) top |= a.at[i] != 0;
    scale = bit_length(a) - 64;
  }
  return from_real(ldexp(a.negative ? -(double)top : (double)top, scale));
}

Value float_floor(Value v) {
  int exponent;
  double fraction = frexp(real(v), &exponent);
  if (exponent <= 53) return from_word(floor(real(v)));
  Value scale = integer_power(small(2), small(exponent - 53));
  return integer_multiply(from_word(ldexp(fraction, 53)), scale);
}

/* Decimal digits are taken so many at a time. */
enum { GROUP = 19 };
#define TEN_TO_THE_GROUP 10000000000000000000u

Value integer_string(Value v) {
  Digits a = DIGITS(v);
  size_t end = GROUP * (a.size + a.size / 32 + 2), start = end;
  /* The scratch is not in the arena, where the rope is about to be. */
  Value *rest = malloc(a.size * sizeof(Value) + end);
  if (!rest) run_out_of_memory();
  char *decimal = (char *)memcpy(rest, a.at, a.size * sizeof(Value)) + a.size * sizeof(Value);
  do {
    Value group = 0;
    for (size_t i = a.size; i--;) {
      Wide both = (Wide)group << 64 | rest[i];
      rest[i] = both / TEN_TO_THE_GROUP;
      group = both - (Wide)rest[i] * TEN_TO_THE_GROUP;
    }
    if (a.size && !rest[a.size - 1]) a.size--;
    for (int i = 0; !i || (a.size ? i < GROUP : group); i++, group /= 10)
      decimal[--start] = '0' + group % 10;
  } while (a.size);
  if (a.negative) decimal[--start] = '-';
  make_room(end - start);
  Value text = from_ascii(decimal + start, end - start);
  free(rest);
  return text;
}

Value string_integer(Value text) {
  size_t length = length_of(text), size = 0;
  Reader reader = {text};
  bool negative = length && read_letter(&reader, 0) == '-';
  if (length == negative) return 0;
  for (size_t i = negative; i < length; i++)
    if (read_letter(&reader, i) - '0' > 9) return 0;
  Value *at = draft(length / GROUP + 1);
  reader = (Reader){text};
  for (size_t i = negative; i < length;) {
    Value scale = 1;
    Wide carry = 0;
    for (; i < length && scale < TEN_TO_THE_GROUP; scale *= 10)
      carry = 10 * carry + read_letter(&reader, i++) - '0';
    for (size_t k = 0; k < size; k++, carry >>= 64) at[k] = carry += (Wide)at[k] * scale;
    if (carry) at[size++] = carry;
  }
  return finish(size, negative);
}
