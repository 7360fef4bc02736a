/* Strings and identifiers, which are held alike. The operations are named as in `numbers.h`.

   - A TEXT cell holds its length and then at most LEAF code points, two in a word. The first is in
     the high half and a last half is zero, so words compare as their characters do.
   - A ROPE cell holds its length, its height and two texts that are not empty (Boehm, Atkinson and
     Plass, 1995). It is an AVL tree, so no recursion on it goes 50 levels deep.

   A text of up to LEAF code points is one TEXT cell, unless it is only a part of a rope. A longer
   one has many forms. Lengths and heights are SMALL. `native/image.py` writes these cells too. */

#pragma once
#include "numbers.h"

enum { LEAF = 64 };
enum { HEIGHT = 1, LEFT, RIGHT };

INLINE int is_string(Value v) { return head(v) == TEXT || head(v) == ROPE; }
INLINE size_t length_of(Value text) { return field(text, 0) >> 32; }
INLINE Value *letters(Value leaf) { return &field(leaf, 1); }
INLINE uint32_t letter(const Value *words, size_t i) { return words[i / 2] >> (i % 2 ? 0 : 32); }

/* Reads a text at positions that never go back. It starts with only its first field set. */
typedef struct {
  Value text, leaf;
  size_t start, end;
} Reader;
void seek(Reader *reader, size_t position);

INLINE uint32_t read_letter(Reader *reader, size_t position) {
  if (position >= reader->end) seek(reader, position);
  return letter(letters(reader->leaf), position - reader->start);
}

__attribute__((pure)) int64_t rope_compare(Value, Value);
Value from_ascii(const char *bytes, size_t length);

INLINE int64_t string_compare(Value a, Value b) {
  if (RARELY(head(a) != TEXT || head(b) != TEXT)) return rope_compare(a, b);
  int64_t m = length_of(a), n = length_of(b);
  for (int64_t i = 0; 2 * i < m && 2 * i < n; i++)
    if (letters(a)[i] != letters(b)[i]) return letters(a)[i] < letters(b)[i] ? -1 : 1;
  return m - n;
}

INLINE int same_text(Value a, Value b) {
  return field(a, 0) == field(b, 0) && !string_compare(a, b);
}

/* As `equal`, for values that are likely to be texts. */
INLINE int equal_texts(Value a, Value b) {
  return a == b || (head(a) == TEXT && head(b) == TEXT ? same_text(a, b) : equal(a, b));
}

Value string_concatenate(Value, Value), string_substring(Value, Value, Value);
Value string_find(Value, Value), string_integer(Value), integer_string(Value), integer_chr(Value);
INLINE Value string_length(Value text) { return field(text, 0); }
INLINE Value string_ord(Value text) {
  return length_of(text) == 1 ? small(letter(letters(text), 0)) : 0;
}
INLINE Value string_identifier(Value text) { return text; }

INLINE int is_identifier(Value v) { return is_string(v); }
INLINE int64_t identifier_compare(Value a, Value b) { return string_compare(a, b); }
INLINE Value identifier_name(Value text) { return text; }
