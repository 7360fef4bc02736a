/* The operations on bags, which are the trees of `sequences.h` with their elements in order.

   An equation such as `x & x = x` looks for twins whenever an element is added. So a branch that is
   found to have none remembers it, and passes that on as far as it stays true. */

#include "sequences.h"

/* A bag is changed element by element if the other is so many times smaller. */
enum { SMALLER = 8 };
static _Thread_local Words ours, theirs, gathered;

/* The sign of a pivot. A large bag is not in the cache, so both halves are fetched meanwhile. */
INLINE int compared(Value node, Value probe) {
  __builtin_prefetch(arena + field(node, FIRST_HALF));
  __builtin_prefetch(arena + field(node, SECOND_HALF));
  return compare(field(node, PIVOT), probe);
}

/* The index of the first element whose comparison with the probe gives `sign` or more. */
static int64_t bound(Value node, Value probe, int sign) {
  int64_t offset = 0;
  while (is_branch(node)) {
    int side = compared(node, probe) < sign;
    if (side) offset += field(node, SPLIT) >> 32;
    node = field(node, FIRST_HALF + side);
  }
  for (int64_t i = count_of(node); i--;) __builtin_prefetch(arena + (Index)field(node, i));
  int64_t low = 0, high = count_of(node);
  while (low < high) {
    int64_t middle = (low + high) / 2;
    if (compare(field(node, middle), probe) >= sign) high = middle;
    else low = middle + 1;
  }
  return offset + low;
}

/* The index of the next element that is another. */
static int64_t after(Value node, int64_t i) {
  Value item = item_at(node, i);
  return i + 1 < count_of(node) && equal(item, item_at(node, i + 1)) ? bound(node, item, 1) : i + 1;
}

static bool are_twins(Value a, Value b, int depth) {
  for (; depth; depth--, a = field(a, 0), b = field(b, 0)) {
    if ((a | b) >= ONE || head(a) != head(b) || head(a) <= TAKEN) return false;
    if (size_of(arena[a]) == 1 || is_branch(a) || is_branch(b)) return false;
  }
  return equal(a, b);
}

/* `next` is the element after the tree, or 0. `clean` has the depths to ask about, and is left with
   those at which the item has no twin. */
static Value inserted(Value node, Value item, Value next, int *clean) {
  if (is_branch(node)) {
    int known = clean_depths(node), side = compared(node, item) <= 0;
    *clean |= known;
    Value pivot = field(node, PIVOT);
    Value half = inserted(field(node, FIRST_HALF + side), item, side ? next : pivot, clean);
    return with_clean(with_half(node, side, half, pivot), known & *clean);
  }
  int64_t count = count_of(node), at = bound(node, item, 1);
  if (at < count) next = field(node, at);
  for (int depth = 0; *clean >> depth; depth++)
    if (*clean >> depth & 1 && ((at && are_twins(field(node, at - 1), item, depth)) ||
                                (next && are_twins(item, next, depth))))
      *clean &= ~(1 << depth);
  Value cell = allocate(head(node), count + 2);
  for (int64_t i = 0; i < count; i++) field(cell, i + (i >= at)) = field(node, i);
  field(cell, at) = item;
  return count < WIDEST ? cell : tree_of(head(node), &field(cell, 0), count + 1);
}

static Value with_item(Value node, Value item) { return inserted(node, item, 0, &(int){0}); }

static void list_both(Value a, Value b) {
  ours.size = theirs.size = gathered.size = 0;
  if (a) list_items(a, &ours);
  list_items(b, &theirs);
}

Value law_merge(Operator f, Value a, Value b) {
  if (is_empty(f, a)) return b;
  if (is_empty(f, b)) return a;
  if (!is_run(f, a)) return is_run(f, b) ? with_item(b, a) : law_sorted_pair(f, a, b);
  if (!is_run(f, b)) return with_item(a, b);
  int64_t m = count_of(a), n = count_of(b);
  if (m < n) return law_merge(f, b, a);
  if (compare(item_at(a, m - 1), first_item(b)) < 0) return glued(a, b);
  if (compare(item_at(b, n - 1), first_item(a)) < 0) return glued(b, a);
  if (n * SMALLER * SMALLER < m) {
    make_room(n * 128);
    list_both(0, b);
    for (int64_t j = 0; j < n; j++) a = with_item(a, theirs.at[j]);
    return a;
  }
  make_room(3 * (m + n));
  list_both(a, b);
  grow(&gathered, m + n);
  for (int64_t i = 0, j = 0; i < m || j < n;) {
    bool is_ours = j == n || (i < m && compare(ours.at[i], theirs.at[j]) <= 0);
    gathered.at[gathered.size++] = is_ours ? ours.at[i++] : theirs.at[j++];
  }
  return tree_of(f.symbol, gathered.at, m + n);
}

Value law_members(Operator f, Value v, Value probe, Value last) {
  if (!is_run(f, v)) return last || is_empty(f, v) || compare(v, probe) ? 0 : small(0);
  int64_t i = last ? after(v, last >> 32) : bound(v, probe, 0);
  return i < count_of(v) && !compare(item_at(v, i), probe) ? small(i) : 0;
}

/* The first index from `start` on whose element has the key of the next one, or -1. */
static int64_t first_twin(Value node, int64_t start, int depth) {
  if (!is_branch(node)) {
    for (int64_t i = start > 0 ? start : 0; i + 1 < count_of(node); i++)
      if (are_twins(field(node, i), field(node, i + 1), depth)) return i;
    return -1;
  }
  if (clean_depths(node) >> depth & 1) return -1;
  Value left = field(node, FIRST_HALF), right = field(node, SECOND_HALF);
  int64_t split = field(node, SPLIT) >> 32, found;
  if (start < split) {
    if ((found = first_twin(left, start, depth)) >= 0) return found;
    if (are_twins(item_at(left, split - 1), field(node, PIVOT), depth)) return split - 1;
  }
  if ((found = first_twin(right, start - split, depth)) >= 0) return split + found;
  with_clean(node, (start <= 0) << depth);
  return -1;
}

Value law_twins(Operator f, Value v, Value depth, Value last) {
  if (!is_run(f, v)) return 0;
  int64_t i = last ? after(v, last >> 32) : 0;
  if (!(last && i < count_of(v) && are_twins(item_at(v, i - 1), item_at(v, i), depth >> 32)))
    i = first_twin(v, i, depth >> 32);
  return i < 0 ? 0 : small(i);
}

Value law_quotient(Operator f, Value v, Value times) {
  gathered.size = 0;
  for (int64_t i = 0; is_run(f, v) && (i = first_twin(v, i, 0)) >= 0;) {
    Value item = item_at(v, i);
    int64_t end = i + 2 < count_of(v) ? after(v, i + 1) : i + 2;
    for (int64_t copies = (end - i) / (times >> 32); copies--;) push(&gathered, item);
    i = end;
  }
  make_room(3 * gathered.size);
  return as_value(f, tree_of(f.symbol, gathered.at, gathered.size));
}

Value law_includes(Operator f, Value v, Value part) {
  Value node = as_tree(f, v), wanted = as_tree(f, part);
  if (!node || !wanted) return small(!wanted);
  for (int64_t i = 0, end; i < count_of(wanted); i = end) {
    Value item = item_at(wanted, i);
    int64_t last = bound(node, item, 0) + (end = after(wanted, i)) - i - 1;
    if (last >= count_of(node) || !equal(item_at(node, last), item)) return small(0);
  }
  return small(1);
}

Value law_subtract(Operator f, Value v, Value part) {
  Value node = as_tree(f, v), wanted = as_tree(f, part);
  if (!wanted) return v;
  int64_t m = count_of(node), n = count_of(wanted);
  if (n == 1 || n * SMALLER * SMALLER < m) {
    make_room(n > 1 ? n * 128 : 0);
    for (int64_t j = 0; j < n; j++) node = without_item(node, bound(node, item_at(wanted, j), 0));
    return as_value(f, node);
  }
  make_room(3 * m);
  list_both(node, wanted);
  for (int64_t i = 0, j = 0; i < m; i++)
    if (j < n && equal(ours.at[i], theirs.at[j])) j++;
    else push(&gathered, ours.at[i]);
  return as_value(f, with_clean(tree_of(f.symbol, gathered.at, gathered.size), clean_depths(node)));
}

Value law_parts(Operator f, Value v, Value least, Value last) {
  Value node = as_tree(f, v), part = last ? as_tree(f, last) : 0;
  int64_t length = node ? count_of(node) : 0, size = part ? count_of(part) : 0;
  for (int64_t k = size; k--;) {
    int64_t start = bound(node, item_at(part, k), 1);
    if (start + size - k <= length)
      return as_value(f, glued(cut_tree(part, 0, k), cut_tree(node, start, start + size - k)));
  }
  size = last ? size + 1 : least >> 32;
  return size > length ? 0 : as_value(f, cut_tree(node, 0, size));
}
