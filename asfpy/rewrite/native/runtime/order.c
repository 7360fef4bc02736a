/* The order of terms, as `compare` in `terms/term.py` defines it. With laws it decides equality
   too, since equal lists may be trees of different shapes. */

#include "laws.h"
#include "worker.h"

/* Past PATIENT pairs, equal ones are remembered, since values may be heavily shared. */
enum { AGREES = 2, PATIENT = 512 };
static _Thread_local size_t visits, known;
static _Thread_local Words equal_pairs;

/* Where a pair is in the hash table, or else the free slot for it. */
static Value *slot_of(Value pair) {
  size_t mask = equal_pairs.size - 1, i = pair * 0x9E3779B97F4A7C15 >> 32 & mask;
  while (equal_pairs.at[i] && equal_pairs.at[i] != pair) i = (i + 1) & mask;
  return equal_pairs.at + i;
}

static void empty_table(size_t size) {
  equal_pairs.size = 0;
  grow(&equal_pairs, size);
  memset(equal_pairs.at, 0, (equal_pairs.size = size) * sizeof(Value));
}

static void note_equal(Value pair) {
  if (2 * ++known > equal_pairs.size) {
    Words before = equal_pairs;
    equal_pairs = (Words){0};
    empty_table(2 * before.size);
    for (size_t i = 0; i < before.size; i++)
      if (before.at[i]) *slot_of(before.at[i]) = before.at[i];
    free(before.at);
  }
  *slot_of(pair) = pair;
}

static int sign_of(int64_t difference) { return (difference > 0) - (difference < 0); }

static int order_of_literals(Value a, Value b) {
  if (is_integer(a)) return sign_of(integer_compare(a, b));
  if (is_string(a)) return sign_of(string_compare(a, b));
  return is_float(a) ? float_compare(a, b) : sign_of(rational_compare(a, b));
}

static int order(Value a, Value b);

static int order_of_parts(Value a, Value b) {
  if (a == b) return 0;
  if (both_small(a, b)) return (int64_t)a < (int64_t)b ? -1 : 1;
  size_t before = visits++;
  if (visits < PATIENT) return order(a, b);
  if (visits == PATIENT) known = 0, empty_table(PATIENT);
  Value pair = a << 32 | (Index)b;
  if (b && (a ^ b) < ONE && *slot_of(pair)) return 0;
  int sign = order(a, b);
  /* A comparison that took few visits is as quick to make again. */
  if (!sign && visits > before + 8) note_equal(pair);
  return sign;
}

static int order(Value a, Value b) {
  while (a != b) {
    if (!b) return AGREES;
    if (both_small(a, b)) return (int64_t)a < (int64_t)b ? -1 : 1;
    Index f = head(a), g = head(b);
    if (f <= TAKEN || g <= TAKEN) return f > TAKEN ? 1 : g > TAKEN ? -1 : order_of_literals(a, b);
    if ((a ^ b) >= ONE) return a < b ? (ranks.at[f] % 2 ? -1 : 1) : (ranks.at[g] % 2 ? 1 : -1);
    if (f != g) return ranks.at[f] < ranks.at[g] ? -1 : 1;
    if (size_of(arena[(Index)a]) == 1) return 0;
    if (!field(b, 0)) return AGREES;
    int64_t m = count_of(a), n = count_of(b);
    if (m != n) return m < n ? -1 : 1;
    for (int64_t i = 0; i < n - 1; i++) {
      int sign = order_of_parts(item_at(a, i), item_at(b, i));
      if (sign) return sign;
    }
    a = item_at(a, n - 1);
    b = item_at(b, n - 1);
  }
  return 0;
}

int compare(Value value, Value probe) {
  visits = 0;
  int sign = order(value, probe);
  return sign == AGREES ? 0 : sign;
}
