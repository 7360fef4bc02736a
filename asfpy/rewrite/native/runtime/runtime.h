/* What generated code and the files of the runtime share. Read this first.

   A Value is one word. Its low half is the index of a cell in the worker's arena. Its high half
   counts the successors on top of that cell, so a unary numeral takes no memory at all.

   A cell is a header, which holds a symbol and the cell's size in words, and then its arguments.
   The cell of a constant has its symbol's number for an index, so it is compared without a load.

   Invariants:
   - Allocating never collects. Only `poll_limits` does, and the values that must survive it are
     on the shadow stack, below `sp`.
   - A cell is changed only through `fill`, which keeps the collector informed.
   - Workers share no cell: what passes between them is packed and copied. */

#pragma once
/* In a very large program, these passes cost half of the build and gain little. */
#if defined HURRY && !defined __clang__
#pragma GCC optimize("no-tree-fre,no-tree-dominator-opts,no-tree-dse,no-tree-pta,no-dse")
#pragma GCC optimize("no-tree-loop-optimize,no-thread-jumps,no-forward-propagate,no-shrink-wrap")
#pragma GCC optimize("no-tree-ccp,no-tree-bit-ccp,no-tree-copy-prop,no-tree-sink,no-tree-slsr")
#pragma GCC optimize("no-tree-sra,no-tree-ch,no-ssa-phiopt,no-if-conversion,no-if-conversion2")
#pragma GCC optimize("no-ipa-modref,no-ipa-pure-const,no-cprop-registers,no-move-loop-invariants")
#pragma GCC optimize("no-tree-reassoc,no-tree-forwprop,no-tree-phiprop,no-ssa-backprop,no-dce")
#endif

#include <stddef.h>
#include <stdint.h>

typedef uint64_t Value;
typedef uint32_t Index;

/* The runtime's own symbols. A SMALL integer is in the high half of its Value. */
enum { FORWARD, SMALL, BIG, FLOAT, TEXT, ROPE, RATIONAL, SUSPENDED, OFFER, TAKEN };

#define ONE ((Value)1 << 32)
#define HEADER(symbol, size) ((Value)(size) << 32 | (symbol))
#define RARELY(test) __builtin_expect(!!(test), 0)
#define INLINE static inline

/* The busiest variables of a worker live in registers where the compiler allows it. */
#if defined __x86_64__ && !defined __clang__
#define IN_REGISTERS
register Value *arena __asm__("r12"), hp __asm__("r13"), *sp __asm__("r14");
register int64_t fuel __asm__("r15");
#else
extern _Thread_local Value *arena, hp, *sp;
extern _Thread_local int64_t fuel;
#endif

/* The steps since the last poll are `granted - fuel`, less the `conditions` that took fuel. */
extern _Thread_local int64_t granted, conditions;
/* Cells from `young` on are in the nursery, and a collection is due once `hp` passes `due`. */
extern _Thread_local Index young;
extern _Thread_local Value due;
/* The last rule to start something long, counted from 1. */
extern _Thread_local int firing;

/* Arguments after the sixth are passed here, so that every tail call can be a jump. */
enum { IN_CALL = 6 };
extern _Thread_local Value more[];

/* Generated: the routines by number, and the number of symbols, whose cells come first. */
typedef struct {
  void (*code)(void);
  int arity;
} Routine;
extern const Routine routines[];
extern const Index atoms;

__attribute__((cold)) void poll_limits(int saved);
__attribute__((cold)) Value poll_keeping(Value result);
__attribute__((cold)) Value stuck(Value header, ...);
__attribute__((cold, noreturn)) void count_overflow(void);
__attribute__((cold)) void remember(Index field);
__attribute__((pure)) int equal_cells(Value a, Value b);
Value force(Value part);
Value recall(int routine, const Value *args);
Value claim(void);

/* As functions, these would make every build a good deal slower. */
#define head(v) ((Index)arena[(Index)(v)])
#define field(v, i) (arena + (Index)(v))[(i) + 1]

/* A numeral as its count. Any other word becomes one that is no count, and no two the same. */
#define AS_COUNT(v, zero) (((Value)(v) - (zero)) >> 32 | ((Value)(v) - (zero)) << 32)

/* A recursion may take memory all the way back up, where it enters no routine that polls. */
INLINE Value after_call(Value result) { return RARELY(hp > due) ? poll_keeping(result) : result; }

INLINE Value allocate(Index symbol, size_t size) {
  Value cell = hp;
  hp += size;
  arena[cell] = HEADER(symbol, size);
  return cell;
}

INLINE Value make1(Value header, Value a) {
  Value cell = allocate(header, 2);
  return arena[cell + 1] = a, cell;
}
INLINE Value make2(Value header, Value a, Value b) {
  Value cell = allocate(header, 3), *fields = arena + cell + 1;
  return fields[0] = a, fields[1] = b, cell;
}
INLINE Value make3(Value header, Value a, Value b, Value c) {
  Value cell = allocate(header, 4), *fields = arena + cell + 1;
  return fields[0] = a, fields[1] = b, fields[2] = c, cell;
}

/* The sum of a value and a count of successors, in either order. */
INLINE Value add(Value a, Value b) {
  Value sum;
  if (RARELY(__builtin_add_overflow(a, b, &sum))) count_overflow();
  return sum;
}

/* For a leap: the lesser of `times` and a quotient, and so many times a count of successors. */
INLINE Value least(Value times, Value room, Value stride) {
  return room / stride < times ? room / stride : times;
}
INLINE Value repeated(Value times, Value count) {
  if (RARELY((unsigned __int128)times * count >= ONE)) count_overflow();
  return times * count * ONE;
}

/* A hole is a cell, with the number of one of its words for a count. That word holds no value
   yet, or just the successors that will be on top of it. */
INLINE void fill(Value hole, Value v, int counted) {
  Index at = (Index)hole + (hole >> 32);
  arena[at] = counted ? add(arena[at], v) : v;
  if (RARELY(at < young)) remember(at);
}

/* Recursion under a constructor is a loop that builds its result, `root`, from the top down. */
INLINE Value attach(Value root, Value hole, Value v, int counted) {
  if (!hole) return counted ? add(root, v) : v;
  fill(hole, v, counted);
  return root;
}

INLINE int equal(Value a, Value b) {
  return a == b || ((Index)a >= atoms && (Index)b >= atoms && equal_cells(a, b));
}
