/* The trees that hold lists and bags: see `laws.h`. The empty tree is 0, and a leaf may have a
   single element. `python/sequences.py` does the same. */

#pragma once
#include "laws.h"
#include "worker.h"

/* The most elements in a leaf. A constant may have more, but is only ever compared. */
enum { WIDEST = 16 };

INLINE Value first_item(Value node) { return item_at(node, 0); }
INLINE int clean_depths(Value node) { return is_branch(node) ? field(node, SHAPE) >> 48 : 0; }

INLINE Value with_clean(Value node, int depths) {
  if (node && is_branch(node)) field(node, SHAPE) |= (Value)depths << 48;
  return node;
}

INLINE Value as_tree(Operator f, Value v) {
  return is_run(f, v) ? v : is_empty(f, v) ? 0 : tuple(f.symbol, &v, 1);
}

INLINE Value as_value(Operator f, Value node) {
  return !node ? f.unit : size_of(arena[node]) == 2 ? field(node, 0) : node;
}

Value tree_of(Index symbol, const Value *items, size_t count);
Value with_half(Value node, int side, Value half, Value pivot), glued(Value a, Value b);
Value cut_tree(Value node, int64_t start, int64_t end), without_item(Value node, int64_t i);
void list_items(Value node, Words *items);
