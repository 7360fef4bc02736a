/* Sending a value as `f(a,b)`, in pieces that each start with their length. The last is empty. */

#include "worker.h"

static struct {
  Value size;
  char bytes[1 << 16];
} piece;

static void flush(void) {
  send_bytes(&piece, sizeof piece.size + piece.size);
  piece.size = 0;
}

INLINE void put(char byte) {
  if (piece.size == sizeof piece.bytes) flush();
  piece.bytes[piece.size++] = byte;
}

/* Once some copies are there, they are copied all at once. */
static void repeat(const char *text, size_t length, size_t times) {
  while (times) {
    size_t fitting = (sizeof piece.bytes - piece.size) / length;
    if (fitting > times) fitting = times;
    if (!fitting) {
      for (size_t i = 0; i < length; i++) put(text[i]);
      times--;
      continue;
    }
    char *start = memcpy(piece.bytes + piece.size, text, length);
    for (size_t done = length, all = fitting * length; done < all; done *= 2)
      memcpy(start + done, start, done < all - done ? done : all - done);
    piece.size += fitting * length;
    times -= fitting;
  }
}

/* Each symbol has these words. Its text includes the opening bracket, if it has arguments. */
enum { START, LENGTH, SUCCESSOR, WORDS };
/* On the stack, besides values: a comma, and a number of closing brackets. */
enum { COMMA = OFFER, CLOSE = TAKEN };

static void close_later(Words *stack, Value count) {
  Value *top = stack->size ? stack->at + stack->size - 1 : NULL;
  if (top && (Index)*top == CLOSE && (*top >> 32) + count < ONE) *top += count * ONE;
  else push(stack, CLOSE + count * ONE);
}

void send_text(Value v, const Value *symbols, const char *names) {
  Words stack = {0};
  push(&stack, v);
  while (stack.size) {
    v = stack.at[--stack.size];
    if (v == COMMA) {
      put(',');
    } else if ((Index)v == CLOSE) {
      repeat(")", 1, v >> 32);
    } else if (v >= ONE) {
      const Value *successor = symbols + WORDS * symbols[WORDS * head(v) + SUCCESSOR];
      repeat(names + successor[START], successor[LENGTH], v >> 32);
      close_later(&stack, v >> 32);
      push(&stack, (Index)v);
    } else {
      const Value *symbol = symbols + WORDS * head(v);
      for (size_t i = 0; i < symbol[LENGTH]; i++) put(names[symbol[START] + i]);
      size_t arity = size_of(arena[v]) - 1;
      if (arity) close_later(&stack, 1);
      while (arity--) {
        push(&stack, field(v, arity));
        if (arity) push(&stack, COMMA);
      }
    }
  }
  free(stack.at);
  if (piece.size) flush();
  flush();
}
