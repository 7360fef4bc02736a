/* A worker: a thread with stacks as deep as memory, which polls its limits and runs the input. */

#include "worker.h"

#include <sys/mman.h>

/* The steps between polls. */
#ifndef SLICE
#define SLICE 4096
#endif
/* Room for what a stack can grow between two polls, and a fence in case that is too little. */
#define SLACK ((size_t)256 << 20)
#define FENCE ((size_t)2 << 20)

#ifndef IN_REGISTERS
_Thread_local Value *arena, hp, *sp;
_Thread_local int64_t fuel;
#endif
_Thread_local int64_t granted, conditions;
_Thread_local int firing;
_Thread_local Value *stack_bottom;
static _Thread_local char *first_frame;

/* Touching fresh memory page by page can cost more than all the rewriting. */
static void prefer_huge_pages(char *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
  size_t before = (uintptr_t)start % 4096;
  if (bytes >= 2 * FENCE) madvise(start - before, bytes + before, MADV_HUGEPAGE);
#endif
}

void reallocate(Words *words, size_t extra) {
  words->room = 2 * words->size + extra + 64;
  if (!(words->at = realloc(words->at, words->room * sizeof(Value)))) stop(OUT_OF_MEMORY);
  prefer_huge_pages((char *)words->at, words->room * sizeof(Value));
}

void *reserve(size_t bytes) {
  int flags = MAP_PRIVATE | MAP_ANON | MAP_NORESERVE;
  char *start = mmap(NULL, bytes + 3 * FENCE, PROT_NONE, flags, -1, 0);
  if (start == MAP_FAILED) return NULL;
  start += 2 * FENCE - (uintptr_t)start % FENCE;
  if (mprotect(start, bytes, PROT_READ | PROT_WRITE)) {
    munmap(start, bytes);
    return NULL;
  }
  prefer_huge_pages(start, bytes);
  return start;
}

static void *reserve_stack(void) {
  void *stack = reserve(run.max_bytes + SLACK);
  if (!stack) stop(REFUSED);
  return stack;
}

static void *enter(void *work) {
  first_frame = __builtin_frame_address(0);
  sp = stack_bottom = reserve_stack();
  create_heap();
  hp = young;
  ((void (*)(void))work)();
  abort(); /* Returning would hand the C library back its registers changed. */
}

void start_worker(void (*work)(void)) {
  pthread_t thread;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstack(&attributes, reserve_stack(), run.max_bytes + SLACK);
  if (pthread_create(&thread, &attributes, enter, (void *)work)) stop(REFUSED);
  pthread_attr_destroy(&attributes);
}

void begin_task(void) {
  clear_memo();
  clear_heap();
  granted = fuel = SLICE;
  firing = 0;
}

void settle_steps(void) {
  run.steps += granted - fuel - conditions;
  run.conditions += conditions;
  granted = fuel;
  conditions = 0;
}

void poll_soon(void) {
  granted -= fuel;
  fuel = 0;
}

/* Leave what the report of a limit needs where any thread can read it. */
void note_progress(void) {
  atomic_store_explicit(&run.firing[run.polls % SAMPLES], firing, memory_order_relaxed);
  settle_steps();
}

/* The caller has put `saved` values above `sp`. */
void poll_limits(int saved) {
  note_progress();
  uint64_t polls = run.polls++;
  /* A routine counts its step on entry, so each worker may be one ahead. */
  if (run.steps > run.max_steps + WORKERS_PER_JOB * run.jobs) stop(TOO_MANY_STEPS);
  if (run.conditions > run.max_conditions) stop(TOO_MANY_STEPS);
  sp += saved;
  size_t frames = first_frame - (char *)__builtin_frame_address(0);
  collect_if_due(frames + (sp - stack_bottom) * sizeof *sp);
  if (run.jobs > 1) share_work();
  sp -= saved;
  /* Slices of varying length do not fall into step with a cycle of rules. */
  granted = fuel = SLICE + polls % 61 % SLICE;
}

Value poll_keeping(Value result) {
  *sp = result;
  poll_limits(1);
  return *sp;
}

void run_out_of_memory(void) {
  note_progress();
  stop(OUT_OF_MEMORY);
}

void count_overflow(void) { stop(COUNT_TOO_LARGE); }

Value apply(int routine, const Value *a) {
  void (*code)(void) = routines[routine].code;
  int arity = routines[routine].arity;
  for (int i = IN_CALL; i < arity; i++) more[i - IN_CALL] = a[i];
  typedef Value V;
  switch (arity) {
    case 0: return ((V(*)(void))code)();
    case 1: return ((V(*)(V))code)(a[0]);
    case 2: return ((V(*)(V, V))code)(a[0], a[1]);
    case 3: return ((V(*)(V, V, V))code)(a[0], a[1], a[2]);
    case 4: return ((V(*)(V, V, V, V))code)(a[0], a[1], a[2], a[3]);
    case 5: return ((V(*)(V, V, V, V, V))code)(a[0], a[1], a[2], a[3], a[4]);
    default: return ((V(*)(V, V, V, V, V, V))code)(a[0], a[1], a[2], a[3], a[4], a[5]);
  }
}

/* The fields of a SUSPENDED cell: a part of the input that is not yet known to be normal.
   Its operation is a routine, minus a symbol, or 0 for a successor. An argument that must wait for
   a selector's choice has a count of 1. */
enum { RESULT, OPERATION, TIMES, ARGUMENTS };

static bool is_due(Value argument) { return argument < ONE && head(argument) == SUSPENDED; }

/* Push the normal forms of the arguments of the part at the top of the stack. All but the first
   are offered to other workers meanwhile, as calls of `force`, which is routine 0. */
static void force_arguments(size_t count) {
  Value *part = sp - 1, *args = sp;
  for (size_t i = 0; i < count; i++) *sp++ = field(*part, ARGUMENTS + i);
  for (size_t i = count; i-- > 0;) {
    *sp++ = i && is_due(args[i]) ? OFFER : 0;
    *sp++ = args[i];
  }
  for (size_t i = 0; i < count; i++) {
    sp -= 2;
    if (*sp == TAKEN) args[i] = claim();
    else if (is_due(args[i])) args[i] = force(args[i]);
  }
}

Value force(Value part) {
  if (head(part) != SUSPENDED) return part;
  if (field(part, RESULT)) return field(part, RESULT);
  size_t count = size_of(arena[(Index)part]) - 1 - ARGUMENTS;
  int operation = (int64_t)field(part, OPERATION) >> 32;
  Value times = field(part, TIMES) >> 32;
  *sp++ = (Index)part;
  Value *args = sp;
  force_arguments(count);
  if (!operation) args[0] = add(args[0], times * ONE);
  while (operation && times--) {
    args[0] = operation > 0 ? apply(operation, args) : tuple(-operation, args, count);
    granted--;
    if (--fuel < 0) poll_limits(!count);
  }
  sp = args - 1;
  fill(*sp + (RESULT + 1) * ONE, args[0], false);
  return args[0];
}
