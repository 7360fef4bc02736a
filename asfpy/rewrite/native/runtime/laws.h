/* Operators with laws. The operations are those of `plan/operations.py`, where NOTHING is 0.

   A list or bag of few elements is a cell with all of them, as for any application. A longer one is
   an AVL tree of such cells. A branch has the operator's symbol too, and is told by a first field
   whose index is 0 and whose count is the number of elements. Indices are SMALL.

   A loop calls its operation with the last result, or 0 at first, until it gives 0. */

#pragma once
#include "ropes.h"

typedef struct {
  Index symbol, comm;
  Value unit;
} Operator;

/* SHAPE has a byte for the height of each half. Above those, bit d says that the bag is known to
   have no twins at depth d. SPLIT is the length of the first half, and PIVOT the element after it.
   So a walk down the tree, and a copy of that path, read no other node. */
enum { ITEMS, SHAPE, SPLIT, FIRST_HALF, SECOND_HALF, PIVOT, BRANCH_WORDS = 7 };

/* The leaf that was last read by index, so that a scan finds it again. A collection forgets it. */
typedef struct {
  Value tree, leaf;
  uint64_t start, count;
} Finger;
extern _Thread_local Finger finger;
void move_finger(Value tree, int64_t i);

INLINE int is_branch(Value node) { return !(Index)field(node, 0); }
INLINE int64_t count_of(Value node) {
  return is_branch(node) ? field(node, ITEMS) >> 32 : (arena[(Index)node] >> 32) - 1;
}
INLINE Value item_at(Value node, int64_t i) {
  while (is_branch(node)) {
    int64_t split = field(node, SPLIT) >> 32;
    node = field(node, FIRST_HALF + (i >= split));
    if (i >= split) i -= split;
  }
  return field(node, i);
}

INLINE int is_run(Operator f, Value v) { return v < ONE && head(v) == f.symbol; }
INLINE int is_empty(Operator f, Value v) { return equal(v, f.unit); }

/* The sign of the difference, which is 0 too if the value starts as the probe does. */
__attribute__((pure)) int compare(Value value, Value probe);

INLINE Value law_shift(Operator f, Value i, Value j) { return i + j - SMALL; }
INLINE Value law_at_most(Operator f, Value i, Value j) { return small((int64_t)i <= (int64_t)j); }
INLINE Value law_indices(Operator f, Value i, Value j, Value last) {
  if (last) i = last + ONE;
  return (int64_t)i <= (int64_t)j ? i : 0;
}
INLINE Value law_length(Operator f, Value v) {
  return small(is_run(f, v) ? count_of(v) : !is_empty(f, v));
}
INLINE Value law_element(Operator f, Value v, Value i) {
  if (!is_run(f, v)) return v;
  if (!is_branch(v)) return field(v, i >> 32);
  if (RARELY(finger.tree != v || (i >> 32) - finger.start >= finger.count)) move_finger(v, i >> 32);
  return field(finger.leaf, (i >> 32) - finger.start);
}

INLINE Value law_pair(Operator f, Value a, Value b) {
  if (is_empty(f, a)) return b;
  if (is_empty(f, b)) return a;
  Value cell = allocate(f.symbol, 3);
  field(cell, 0) = a;
  field(cell, 1) = b;
  return cell;
}
INLINE Value law_sorted_pair(Operator f, Value a, Value b) {
  return compare(a, b) > 0 ? law_pair(f, b, a) : law_pair(f, a, b);
}
INLINE Value law_ways(Operator f, Value v, Value most, Value last) {
  int way = last ? small_value(last) + 1 : 0;
  if (way == 0 && !is_run(f, v)) way = 2;
  if (way == 1 && !(f.comm && !equal(field(v, 0), field(v, 1)))) way = 2;
  if (way > 1 && (!f.unit || (way == 3 && is_empty(f, v)))) return 0;
  return way <= small_value(most) ? small(way) : 0;
}
INLINE Value law_operand(Operator f, Value v, Value way, Value i) {
  int side = (way ^ i) >> 32 & 1;
  return small_value(way) < 2 ? field(v, side) : side ? v : f.unit;
}

Value law_concatenate(Operator, Value, Value), law_slice(Operator, Value, Value, Value);
Value law_merge(Operator, Value, Value), law_without(Operator, Value, Value);
Value law_includes(Operator, Value, Value), law_subtract(Operator, Value, Value);
Value law_quotient(Operator, Value, Value), law_members(Operator, Value, Value, Value last);
Value law_twins(Operator, Value, Value, Value last), law_parts(Operator, Value, Value, Value last);
