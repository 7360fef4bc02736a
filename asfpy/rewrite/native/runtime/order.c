/* The order of terms, as `compare` in `terms/term.py` defines it. With laws it decides equality
   too, since equal lists may be trees of different shapes. */

#include "laws.h"
#include "worker.h"

/* Past PATIENT pairs, equal ones are remembered, since values may be heavily shared. */
enum { AGREES = 2, PATIENT = 512, REMEMBERED = 1024 };
static _Thread_local size_t visits;
static _Thread_local Value known_equal[REMEMBERED];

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
  if (++visits < PATIENT) return order(a, b);
  if (visits == PATIENT) memset(known_equal, 0, sizeof known_equal);
  Value pair = a << 32 | (Index)b;
  Value *slot = known_equal + pair * 0x9E3779B97F4A7C15 / ONE % REMEMBERED;
  if (*slot == pair && (a ^ b) < ONE && b) return 0;
  int sign = order(a, b);
  if (!sign) *slot = pair;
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
