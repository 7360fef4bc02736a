/* Walking a value as a graph: comparing, packing and unpacking.

   Each takes time in the number of cells, however they are shared, and no C stack. To mark a cell,
   its header is replaced by a forwarding word, and it is put back before the function returns.

   An image is a value's cells, children first, with indices as if they stood right after the atoms.
   Its last word is the value. */

#include "laws.h"
#include "worker.h"

#include <stdarg.h>

static _Thread_local Words pending, marked;

Value tuple(Index symbol, const Value *args, size_t count) {
  Value cell = allocate(symbol, count + 1);
  for (size_t i = 0; i < count; i++) arena[cell + i + 1] = args[i];
  return cell;
}

Value stuck(Value header, ...) {
  Value cell = allocate(header, size_of(header));
  va_list args;
  va_start(args, header);
  for (size_t i = 1; i < size_of(header); i++) arena[cell + i] = va_arg(args, Value);
  va_end(args);
  return cell;
}

static Index representative(Index cell) {
  while (head(cell) == FORWARD) {
    Index next = arena[cell] >> 32;
    if (head(next) == FORWARD) arena[cell] = arena[next];
    cell = next;
  }
  return cell;
}

/* Hopcroft and Karp's method: cells that are taken to be equal are merged, so no pair is met twice.
   Most comparisons are short, and the first few pairs are not worth merging. */
int equal_cells(Value a, Value b) {
  if (ranks.size) return head(a) == head(b) || is_string(a) ? !compare(a, b) : false;
  bool same = true;
  pending.size = marked.size = 0;
  push(&pending, a);
  push(&pending, b);
  for (size_t pairs = 0; same && pending.size; pairs++) {
    b = pending.at[--pending.size];
    a = pending.at[--pending.size];
    if (!(same = (a ^ b) < ONE && (Index)a >= atoms && (Index)b >= atoms)) break;
    Index x = representative(a), y = representative(b);
    Value header = arena[x];
    if (x == y || !(same = header == arena[y])) continue;
    if (is_string(x)) { /* Never merged, since a rope must be able to read its leaves. */
      same = same_text(x, y);
      continue;
    }
    for (size_t i = size_of(header); same && --i;) {
      if (arena[x + i] == arena[y + i] || !(same = holds_values(header))) continue;
      push(&pending, arena[x + i]);
      push(&pending, arena[y + i]);
    }
    if (pairs < 256) continue;
    push(&marked, x);
    push(&marked, header);
    arena[x] = HEADER(FORWARD, y);
  }
  for (size_t i = 0; i < marked.size; i += 2) arena[marked.at[i]] = marked.at[i + 1];
  return same;
}

INLINE bool is_packed(Value v) { return (Index)v < atoms || head(v) == FORWARD; }
INLINE Value packed(Value v) { return (Index)v < atoms ? v : moved(v, arena[(Index)v] >> 32); }

Words pack(Value v) {
  Words image = {0};
  pending.size = marked.size = 0;
  push(&pending, v);
  while (pending.size) {
    size_t waiting = pending.size;
    Index cell = pending.at[waiting - 1];
    if (is_packed(cell)) {
      pending.size--;
      continue;
    }
    Value header = arena[cell];
    bool values = holds_values(header);
    for (size_t i = size_of(header); values && --i;)
      if (!is_packed(arena[cell + i])) push(&pending, arena[cell + i]);
    if (pending.size > waiting) continue;
    grow(&image, size_of(header));
    arena[cell] = HEADER(FORWARD, atoms + image.size);
    push(&marked, cell);
    image.at[image.size++] = header;
    for (size_t i = 1; i < size_of(header); i++)
      image.at[image.size++] = values ? packed(arena[cell + i]) : arena[cell + i];
  }
  push(&image, packed(v));
  for (size_t i = 0; i < marked.size; i++)
    arena[marked.at[i]] = image.at[(arena[marked.at[i]] >> 32) - atoms];
  return image;
}

/* Frees the image. */
Value unpack(Words image) {
  make_room(image.size);
  Value *from = image.at, *last = from + image.size - 1, shift = hp - atoms;
  while (from < last) {
    Value header = arena[hp++] = *from++;
    for (size_t i = 1; i < size_of(header); i++, from++)
      arena[hp++] = holds_values(header) && (Index)*from >= atoms ? *from + shift : *from;
  }
  Value v = (Index)*last >= atoms ? *last + shift : *last;
  free(image.at);
  return v;
}
