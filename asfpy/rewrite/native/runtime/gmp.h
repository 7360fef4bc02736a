/* GMP, as far as it is used. The library is that of gmpy2, and is loaded for the first number that
   does not fit a word. The types are those of its documented binary interface, version 10. */

#pragma once
#include "numbers.h"
#include "worker.h"

typedef struct {
  int room, size; /* In words. The size of a negative number is negative. */
  Value *digits;
} Integer;
typedef struct {
  Integer top, bottom;
} Rational;

typedef void OnIntegers(Integer *result, const Integer *, const Integer *);
typedef void OnRationals(Rational *result, const Rational *, const Rational *);
typedef struct {
  OnIntegers *z_add, *z_sub, *z_mul, *z_fdiv_q, *z_fdiv_r, *z_gcd;
  OnRationals *q_add, *q_sub, *q_mul, *q_div;
  int (*q_cmp)(const Rational *, const Rational *);
  void (*z_pow_ui)(Integer *, const Integer *, unsigned long);
  char *(*z_get_str)(char *, int base, const Integer *);
  int (*z_set_str)(Integer *, const char *, int base);
  void (*z_init)(Integer *), (*z_realloc2)(Integer *, unsigned long bits);
} Gmp;

/* The paths at which the library may be, up to a null. */
extern char **gmp_paths;
const Gmp *gmp(void);

/* Where results go, until `from_gmp` makes a value of one. It is ready once `gmp` has been called. */
extern _Thread_local Rational scratch;
Value from_gmp(Integer *result);

/* Memory outside the heap that counts towards the limit. */
void *take_memory(size_t bytes);
void give_back(void *block, size_t bytes);

/* An integer as GMP reads it. A small one has no cell, and its one digit is put in `room`. */
INLINE Integer view(Value v, Value *room) {
  if ((Index)v == SMALL) {
    *room = llabs(small_value(v));
    return (Integer){0, (small_value(v) > 0) - (small_value(v) < 0), room};
  }
  int size = size_of(arena[v]) - 2;
  return (Integer){0, field(v, 0) ? -size : size, arena + v + 2};
}
#define VIEW(v) view(v, &(Value){0})
