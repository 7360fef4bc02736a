/* Cutting and joining the trees of `sequences.h`, and with that the operations on lists. */

#include "sequences.h"

INLINE int tree_height(Value node) { return is_branch(node) ? field(node, SHAPE) >> 32 & 255 : 0; }
#define first_half(node) field(node, FIRST_HALF)
#define second_half(node) field(node, SECOND_HALF)

INLINE Value branch_of(Value a, Value b) {
  int64_t split = count_of(a), length = split + count_of(b), m = tree_height(a), n = tree_height(b);
  if (RARELY(length > INT32_MAX)) run_out_of_memory();
  Value cell = allocate(head(a), BRANCH_WORDS);
  field(cell, ITEMS) = length * ONE;
  field(cell, SHAPE) = small((m > n ? m : n) + 1);
  field(cell, SPLIT) = small(split);
  first_half(cell) = a;
  second_half(cell) = b;
  field(cell, FIRST) = first_item(a);
  return cell;
}

Value tree_of(Index symbol, const Value *items, size_t count) {
  if (count <= WIDEST) return count ? tuple(symbol, items, count) : 0;
  Value left = tree_of(symbol, items, count / 2);
  return branch_of(left, tree_of(symbol, items + count / 2, count - count / 2));
}

void list_items(Value node, Words *items) {
  for (; is_branch(node); node = second_half(node)) list_items(first_half(node), items);
  size_t count = count_of(node);
  grow(items, count);
  for (size_t i = 0; i < count; i++) items->at[items->size++] = field(node, i);
}

/* Of two trees whose heights differ by two at most. */
Value balanced_tree(Value a, Value b) {
  if (!a || !b) return a | b;
  int m = tree_height(a), n = tree_height(b);
  if (m > n + 1) {
    Value outer = first_half(a), inner = second_half(a);
    if (tree_height(outer) >= tree_height(inner)) return branch_of(outer, branch_of(inner, b));
    return branch_of(branch_of(outer, first_half(inner)), branch_of(second_half(inner), b));
  }
  if (n > m + 1) {
    Value inner = first_half(b), outer = second_half(b);
    if (tree_height(outer) >= tree_height(inner)) return branch_of(branch_of(a, inner), outer);
    return branch_of(branch_of(a, first_half(inner)), branch_of(second_half(inner), outer));
  }
  if (m || n || (m = count_of(a)) + (n = count_of(b)) > WIDEST) return branch_of(a, b);
  Value cell = allocate(head(a), m + n + 1);
  for (int i = 0; i < m; i++) field(cell, i) = field(a, i);
  for (int i = 0; i < n; i++) field(cell, m + i) = field(b, i);
  return cell;
}

/* A leaf goes all the way down, so that adding elements one by one fills leaves. */
Value glued(Value a, Value b) {
  if (!a || !b) return a | b;
  int m = tree_height(a), n = tree_height(b);
  if (m > n + !!n) return balanced_tree(first_half(a), glued(second_half(a), b));
  if (n > m + !!m) return balanced_tree(glued(a, first_half(b)), second_half(b));
  return balanced_tree(a, b);
}

Value cut_tree(Value node, int64_t start, int64_t end) {
  if (start >= end) return 0;
  if (end - start == count_of(node)) return node;
  if (!is_branch(node)) return tuple(head(node), &field(node, start), end - start);
  int64_t split = field(node, SPLIT) >> 32;
  Value left = cut_tree(first_half(node), start, end < split ? end : split);
  return glued(left, cut_tree(second_half(node), start > split ? start - split : 0, end - split));
}

Value without_item(Value node, int64_t i) {
  if (!is_branch(node)) {
    int64_t count = count_of(node) - 1;
    if (!count) return 0;
    Value cell = allocate(head(node), count + 1);
    for (int64_t j = 0; j < count; j++) field(cell, j) = field(node, j + (j >= i));
    return cell;
  }
  int64_t split = field(node, SPLIT) >> 32;
  Value left = first_half(node), right = second_half(node);
  if (i < split) left = without_item(left, i);
  else right = without_item(right, i - split);
  return with_clean(balanced_tree(left, right), clean_depths(node));
}

Value law_concatenate(Operator f, Value a, Value b) {
  if (is_empty(f, a)) return b;
  if (is_empty(f, b)) return a;
  return glued(as_tree(f, a), as_tree(f, b));
}

Value law_slice(Operator f, Value v, Value start, Value end) {
  if (start == end) return f.unit;
  return is_run(f, v) ? as_value(f, cut_tree(v, start >> 32, end >> 32)) : v;
}

Value law_without(Operator f, Value v, Value i) {
  return is_run(f, v) ? as_value(f, without_item(v, i >> 32)) : f.unit;
}
