/* Joining, cutting and searching texts. Nothing here collects, and no cell is changed once made. */

#include "ropes.h"
#include "worker.h"

INLINE bool is_leaf(Value text) { return head(text) == TEXT; }
INLINE int height_of(Value text) { return is_leaf(text) ? 0 : small_value(field(text, HEIGHT)); }
INLINE Value left_of(Value rope) { return field(rope, LEFT); }
INLINE Value right_of(Value rope) { return field(rope, RIGHT); }

void seek(Reader *reader, size_t position) {
  Value text = reader->text;
  size_t start = 0;
  while (!is_leaf(text)) {
    size_t middle = start + length_of(left_of(text));
    if (position >= middle) start = middle;
    text = position >= middle ? right_of(text) : left_of(text);
  }
  *reader = (Reader){reader->text, text, start, start + length_of(text)};
}

/* Its characters are to be put in order, from the first. */
static Value new_leaf(size_t length) {
  Value leaf = allocate(TEXT, 2 + (length + 1) / 2);
  field(leaf, 0) = small(length);
  return leaf;
}

INLINE void put_letter(Value leaf, size_t i, uint32_t code) {
  letters(leaf)[i / 2] = i % 2 ? letters(leaf)[i / 2] | code : (Value)code << 32;
}

static Value merged(Value a, Value b) {
  size_t m = length_of(a), n = length_of(b);
  Value leaf = new_leaf(m + n);
  memcpy(letters(leaf), letters(a), (m + 1) / 2 * sizeof(Value));
  for (size_t i = 0; i < n; i++) put_letter(leaf, m + i, letter(letters(b), i));
  return leaf;
}

static Value new_rope(Value a, Value b) {
  int height = 1 + (height_of(a) > height_of(b) ? height_of(a) : height_of(b));
  return tuple(ROPE, (Value[]){small(length_of(a) + length_of(b)), small(height), a, b}, 4);
}

/* For two trees whose heights differ by at most two. */
static Value balanced(Value a, Value b) {
  if (height_of(a) > height_of(b) + 1) {
    Value outer = left_of(a), inner = right_of(a);
    if (height_of(inner) <= height_of(outer)) return new_rope(outer, new_rope(inner, b));
    return new_rope(new_rope(outer, left_of(inner)), new_rope(right_of(inner), b));
  }
  if (height_of(b) > height_of(a) + 1) {
    Value inner = left_of(b), outer = right_of(b);
    if (height_of(inner) <= height_of(outer)) return new_rope(new_rope(a, inner), outer);
    return new_rope(new_rope(a, left_of(inner)), new_rope(right_of(inner), outer));
  }
  return new_rope(a, b);
}

/* A leaf goes all the way down, where it may become one with its neighbour. */
static Value joined(Value a, Value b) {
  int m = height_of(a), n = height_of(b);
  if (m && (!n || m > n + 1)) return balanced(left_of(a), joined(right_of(a), b));
  if (n && (!m || n > m + 1)) return balanced(joined(a, left_of(b)), right_of(b));
  return !m && length_of(a) + length_of(b) <= LEAF ? merged(a, b) : new_rope(a, b);
}

static Value piece_of(Value text, size_t start, size_t end) {
  if (start == 0 && end == length_of(text)) return text;
  if (end - start <= LEAF) {
    Value leaf = new_leaf(end - start);
    Reader reader = {text};
    for (size_t i = start; i < end; i++) put_letter(leaf, i - start, read_letter(&reader, i));
    return leaf;
  }
  Value left = left_of(text), right = right_of(text);
  size_t middle = length_of(left);
  if (end <= middle) return piece_of(left, start, end);
  if (start >= middle) return piece_of(right, start - middle, end - middle);
  return joined(piece_of(left, start, middle), piece_of(right, 0, end - middle));
}

Value from_ascii(const char *bytes, size_t length) {
  size_t half = length / 2;
  if (length > LEAF)
    return joined(from_ascii(bytes, half), from_ascii(bytes + half, length - half));
  Value leaf = new_leaf(length);
  for (size_t i = 0; i < length; i++) put_letter(leaf, i, bytes[i]);
  return leaf;
}

int64_t rope_compare(Value a, Value b) {
  Reader first = {a}, second = {b};
  int64_t m = length_of(a), n = length_of(b), order = 0;
  for (int64_t i = 0; a != b && !order && i < m && i < n; i++)
    order = (int64_t)read_letter(&first, i) - read_letter(&second, i);
  return order ? order : m - n;
}

Value string_concatenate(Value a, Value b) {
  if (!length_of(a) || !length_of(b)) return length_of(a) ? a : b;
  if (length_of(a) + length_of(b) > run.longest_text) run_out_of_memory();
  return joined(a, b);
}

static size_t at_most(Value natural, size_t most) {
  return (Index)natural == SMALL && small_value(natural) < most ? small_value(natural) : most;
}

Value string_substring(Value text, Value start, Value count) {
  if (integer_compare(start, small(0)) < 0 || integer_compare(count, small(0)) < 0) return 0;
  size_t first = at_most(start, length_of(text));
  return piece_of(text, first, first + at_most(count, length_of(text) - first));
}

/* By Knuth, Morris and Pratt (1977). Their table is scratch, and stands beyond `hp`. */
Value string_find(Value text, Value part) {
  size_t n = length_of(text), m = length_of(part), i = 0, matched = 0;
  if (m > n) return small(-1);
  make_room(m);
  /* The high half of a word is a character, and the low half is the border that ends there. */
  Value *table = arena + hp;
  Reader reader = {part};
  for (size_t k = 0, border = 0; k < m; k++) {
    Value code = read_letter(&reader, k);
    while (border && table[border] >> 32 != code) border = (Index)table[border - 1];
    border += k && table[border] >> 32 == code;
    table[k] = code << 32 | border;
  }
  for (reader = (Reader){text}; matched < m && i < n; i++) {
    Value code = read_letter(&reader, i);
    while (matched && table[matched] >> 32 != code) matched = (Index)table[matched - 1];
    matched += table[matched] >> 32 == code;
  }
  return small(matched == m ? i - m : -1);
}

Value integer_chr(Value number) {
  int64_t code = (Index)number == SMALL ? small_value(number) : -1;
  if (code < 0 || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return 0;
  Value leaf = new_leaf(1);
  put_letter(leaf, 0, code);
  return leaf;
}
