/* A worker's heap: a copying collector (Cheney, 1970) with two generations.

   The arena is reserved once, and takes memory only where it is touched. From low to high it holds
   the constants, two old spaces of which one is in use, and the nursery. A minor collection moves
   what lives in the nursery to the old space, and a major one moves everything to the other.

   The roots are the shadow stack, the memo table, and the old words that `fill` has changed. */

#include "laws.h"
#include "worker.h"

#include <sys/mman.h>

/* In words. The tests make these tiny. */
#ifndef NURSERY
#define NURSERY (1 << 16)
#endif
#ifndef LEAST_OLD
#define LEAST_OLD (1 << 20)
#endif
#define LARGEST_NURSERY (16 * NURSERY)
/* So much of a space stays in memory when it is emptied, in whole pages. */
#define KEPT (1 << 21)

_Thread_local Index young;
_Thread_local Value due;
static _Thread_local struct {
  size_t first, space, old, other, top, threshold, nursery, memo_seen;
  int64_t bytes;
  Words remembered;
} heap;

void create_heap(void) {
  size_t words = ONE;
  while (!(arena = reserve(words * sizeof(Value))))
    if ((words /= 2) < 16 * KEPT) stop(REFUSED);
  heap.first = heap.old = heap.top = words / 16;
  heap.space = 5 * heap.first;
  heap.other = heap.old + heap.space;
  young = heap.other + heap.space;
  for (Index symbol = 0; symbol < atoms; symbol++) arena[symbol] = HEADER(symbol, 1);
  memcpy(arena + atoms, constants.at, constants.size * sizeof(Value));
}

static void release(size_t start, size_t end) {
  if (end > start + KEPT)
    madvise(arena + start + KEPT, (end - start - KEPT) * sizeof(Value), MADV_DONTNEED);
}

static void account(int64_t bytes) {
  if (llabs(bytes - heap.bytes) < 1 << 16) return;
  run.bytes += bytes - heap.bytes;
  heap.bytes = bytes;
}

void clear_heap(void) {
  finger.tree = 0;
  release(heap.old, heap.top);
  release(young, hp);
  hp = young;
  heap.top = heap.old;
  heap.threshold = LEAST_OLD;
  heap.nursery = NURSERY;
  due = young + NURSERY;
  heap.remembered.size = heap.memo_seen = 0;
  account(0);
}

void remember(Index field) { push(&heap.remembered, field); }

/* If a word points at `floor` or above, move that cell to `top`. Gives the new top. */
INLINE size_t evacuate(Value *word, Index floor, size_t top) {
  Value v = *word;
  if ((Index)v < floor) return top;
  Value *cell = arena + (Index)v, header = *cell;
  if ((Index)header == FORWARD) {
    *word = moved(v, header >> 32);
    return top;
  }
  Value *copy = arena + top;
  copy[0] = header;
  for (size_t i = 1; i < size_of(header); i++) {
    copy[i] = cell[i];
    __builtin_prefetch(arena + (Index)cell[i]); /* The scan will want it soon. */
  }
  *cell = HEADER(FORWARD, top);
  *word = moved(v, top);
  return top + size_of(header);
}

static void copy_live(Index floor, size_t top) {
  size_t scan = top;
  finger.tree = 0;
  for (Value *word = stack_bottom; word < sp; word++) top = evacuate(word, floor, top);
  for (size_t i = heap.memo_seen; i < memo_entries.size; i++)
    top = evacuate(memo_entries.at + i, floor, top);
  for (size_t i = 0; i < heap.remembered.size; i++)
    top = evacuate(arena + heap.remembered.at[i], floor, top);
  while (scan < top) {
    Value header = arena[scan];
    if (holds_values(header))
      for (size_t i = 1; i < size_of(header); i++) top = evacuate(arena + scan + i, floor, top);
    scan += size_of(header);
  }
  release(young, hp);
  hp = young;
  heap.top = top;
  heap.remembered.size = 0;
  heap.memo_seen = memo_entries.size;
}

static void minor(void) {
  size_t allocated = hp - young, before = heap.top;
  copy_live(young, heap.top);
  /* A small nursery stays in the cache, and a large one gives cells the time to die. */
  size_t survived = heap.top - before;
  if (survived > allocated / 16 && heap.nursery < LARGEST_NURSERY) heap.nursery *= 2;
  if (survived < allocated / 128 && heap.nursery > NURSERY) heap.nursery /= 2;
}

static void major(void) {
  size_t from = heap.old, end = heap.top;
  heap.old = heap.other;
  heap.other = from;
  heap.remembered.size = heap.memo_seen = 0;
  copy_live(heap.first, heap.old);
  release(from, end);
  heap.threshold = 4 * (heap.top - heap.old) + (sp - stack_bottom) + LEAST_OLD;
}

/* What the heap would take during a major collection, if all of it were alive. */
static int64_t at_worst(void) { return 2 * (heap.top - heap.old + hp - young) * sizeof(Value); }

/* Every collection reads the whole stack, so a deep stack must make them rare. */
static Value next_due(void) { return young + heap.nursery + 2 * (sp - stack_bottom); }

void collect_if_due(size_t stack_bytes) {
  stack_bytes += 2 * memo_entries.room * sizeof(Value);
  account(stack_bytes + at_worst());
  bool is_due = hp > next_due();
  if (run.bytes > run.max_bytes || (is_due && heap.top - heap.old > heap.threshold)) {
    major();
    account(stack_bytes + at_worst());
    /* With less room to spare than this, the run would do little but collect. */
    if (run.bytes + heap.bytes / 8 > run.max_bytes) stop(OUT_OF_MEMORY);
  } else if (is_due) {
    minor();
  }
  if (heap.top - heap.old > heap.space / 2) stop(OUT_OF_MEMORY);
  due = next_due();
}

/* To be called before allocating a cell that may be large. */
void make_room(size_t words) {
  if (words < 64) return;
  size_t wanted = hp - young + words;
  if (wanted > heap.space / 2 || wanted > run.max_bytes / sizeof(Value)) run_out_of_memory();
  if (wanted > heap.nursery) poll_soon();
}
