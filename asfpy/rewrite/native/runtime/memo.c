/* The results of memoised functions: a hash table, by the structure of the arguments. */

#include "laws.h"
#include "worker.h"

/* Pairs of a call and its result. They are roots. */
_Thread_local Words memo_entries;
/* Open addressing. A slot holds a hash in its high half, and in its low half where a pair ends. */
static _Thread_local Value *slots;
static _Thread_local size_t capacity;

void clear_memo(void) {
  free(slots);
  free(memo_entries.at);
  slots = NULL;
  capacity = 0;
  memo_entries = (Words){0};
}

#define FACTOR 0x9E3779B97F4A7C15

static Value power_of_factor(Value n) {
  Value result = 1;
  for (Value power = FACTOR; n; n /= 2, power *= power)
    if (n % 2) result *= power;
  return result;
}

/* A polynomial in the characters, which does not depend on the shape of a rope. */
static Value hash_of_text(const Value *cell, const Value *image) {
  Value hash = 0;
  if ((Index)*cell == TEXT) {
    for (size_t i = 0; i < small_value(cell[1]); i++)
      hash = hash * FACTOR + letter(cell + 2, i) + 1;
    return hash;
  }
  const Value *left = image + (cell[1 + LEFT] - atoms), *right = image + (cell[1 + RIGHT] - atoms);
  return *left * power_of_factor(small_value(right[1])) + *right;
}

/* Likewise in the arguments, for the shape of a list or bag. */
static Value hash_of_cell(const Value *cell, const Value *image) {
  Value header = *cell, hash = size_of(header) == 1 ? header * FACTOR : 0;
  if (size_of(header) > 1 && holds_values(header) && !(Index)cell[1]) {
    const Value *fields = cell + 1;
    Value rest = (fields[ITEMS] >> 32) - (fields[SPLIT] >> 32);
    hash = image[fields[FIRST_HALF] - atoms] * power_of_factor(rest);
    return hash + image[fields[SECOND_HALF] - atoms];
  }
  for (size_t i = 1; i < size_of(header); i++) {
    Value word = cell[i];
    if (holds_values(header) && (Index)word >= atoms)
      word = (word >> 32) + image[(Index)word - atoms];
    word = ((Index)header * ONE ^ word ^ word >> 32) * FACTOR;
    hash = hash * FACTOR + (word ^ word >> 29);
  }
  return hash;
}

/* In an image each cell follows its children, so its hash can take the place of its header. */
static Value hash_of(Value v) {
  Words image = pack(v);
  Value hash = 0;
  for (Value *cell = image.at, *last = cell + image.size - 1; cell < last;) {
    Value header = *cell;
    bool is_text = (Index)header == TEXT || (Index)header == ROPE;
    *cell = hash = is_text ? hash_of_text(cell, image.at) : hash_of_cell(cell, image.at);
    cell += size_of(header);
  }
  free(image.at);
  return hash & -ONE;
}

static void insert(Value slot) {
  size_t i = slot >> 32;
  while (slots[i & (capacity - 1)]) i++;
  slots[i & (capacity - 1)] = slot;
}

static void enlarge(void) {
  Value *before = slots;
  size_t count = capacity;
  capacity = count ? 2 * count : 64;
  if (!(slots = calloc(capacity, sizeof *slots))) stop(OUT_OF_MEMORY);
  while (count--)
    if (before[count]) insert(before[count]);
  free(before);
}

/* Most calls are on numbers and constants, and need no image. */
static Value hash_of_call(Value call) {
  for (size_t i = 1; i < size_of(arena[call]); i++)
    if ((Index)arena[call + i] >= atoms) return hash_of(call);
  return hash_of_cell(arena + call, NULL) & -ONE;
}

static bool is_same_call(Value a, Value b) {
  bool same = arena[a] == arena[b];
  for (size_t i = 1; same && i < size_of(arena[a]); i++) same = equal(arena[a + i], arena[b + i]);
  return same;
}

Value recall(int routine, const Value *args) {
  Value call = tuple(atoms + routine, args, routines[routine].arity), hash = hash_of_call(call);
  for (Value i = hash >> 32, slot; capacity && (slot = slots[i & (capacity - 1)]); i++)
    if ((slot & -ONE) == hash && is_same_call(memo_entries.at[(Index)slot - 2], call)) {
      hp = call;
      return memo_entries.at[(Index)slot - 1];
    }
  *sp++ = call;
  Value result = apply(routine, args);
  push(&memo_entries, *--sp);
  push(&memo_entries, result);
  if (memo_entries.size > capacity) enlarge();
  insert(hash | memo_entries.size);
  return result;
}
