/* Cutting and joining the trees of `sequences.h`, and with that the operations on lists. */

#include "sequences.h"

_Thread_local Finger finger;

INLINE int half_height(Value node, int side) { return field(node, SHAPE) >> (32 + 8 * side) & 255; }
INLINE int tree_height(Value node) {
  if (!is_branch(node)) return 0;
  int m = half_height(node, 0), n = half_height(node, 1);
  return 1 + (m > n ? m : n);
}
#define first_half(node) field(node, FIRST_HALF)
#define second_half(node) field(node, SECOND_HALF)

void move_finger(Value tree, int64_t i) {
  finger = (Finger){tree, tree};
  while (is_branch(finger.leaf)) {
    int64_t middle = finger.start + (field(finger.leaf, SPLIT) >> 32);
    finger.leaf = field(finger.leaf, FIRST_HALF + (i >= middle));
    if (i >= middle) finger.start = middle;
  }
  finger.count = count_of(finger.leaf);
}

INLINE Value new_branch(Index symbol, Value a, Value b, int64_t split, int64_t length, int heights,
                        Value pivot) {
  if (RARELY(length > INT32_MAX)) run_out_of_memory();
  fuel--, granted--; /* A step may copy many, and the nursery should stay in the cache. */
  Value cell = allocate(symbol, BRANCH_WORDS);
  field(cell, ITEMS) = length * ONE;
  field(cell, SHAPE) = small(heights);
  field(cell, SPLIT) = small(split);
  first_half(cell) = a;
  second_half(cell) = b;
  field(cell, PIVOT) = pivot;
  return cell;
}

static Value branch_of(Value a, Value b) {
  int64_t split = count_of(a), heights = tree_height(a) | tree_height(b) << 8;
  return new_branch(head(a), a, b, split, split + count_of(b), heights, first_item(b));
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
static Value balanced_tree(Value a, Value b) {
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

/* A branch with another half on one side. `pivot` is the first element of the second half. */
Value with_half(Value node, int side, Value half, Value pivot) {
  Value a = side ? first_half(node) : half, b = side ? half : second_half(node);
  if (!half) return a | b;
  int ours = tree_height(half), theirs = half_height(node, !side);
  if (abs(ours - theirs) > 1 || !(ours | theirs)) return balanced_tree(a, b);
  int64_t split = field(node, SPLIT) >> 32, rest = count_of(node) - split;
  *(side ? &rest : &split) = count_of(half);
  int heights = ours << 8 * side | theirs << 8 * !side;
  return new_branch(head(node), a, b, split, split + rest, heights, pivot);
}

/* A leaf goes all the way down, so that adding elements one by one fills leaves. */
Value glued(Value a, Value b) {
  if (!a || !b) return a | b;
  int m = tree_height(a), n = tree_height(b);
  if (m > n + !!n) return with_half(a, 1, glued(second_half(a), b), field(a, PIVOT));
  if (n > m + !!m) return with_half(b, 0, glued(a, first_half(b)), field(b, PIVOT));
  return balanced_tree(a, b);
}

Value cut_tree(Value node, int64_t start, int64_t end) {
  if (start >= end) return 0;
  if (end - start == count_of(node)) return node;
  if (!is_branch(node)) return tuple(head(node), &field(node, start), end - start);
  if (end - start == count_of(node) - 1) return without_item(node, start ? 0 : end);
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
  int side = i >= split;
  Value half = without_item(field(node, FIRST_HALF + side), side ? i - split : i);
  Value pivot = i == split && half ? first_item(half) : field(node, PIVOT);
  return with_clean(with_half(node, side, half, pivot), clean_depths(node));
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
