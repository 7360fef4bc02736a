/* What the files of the runtime share, and generated code does not need. */

#pragma once
#include "runtime.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct {
  Value *at;
  size_t size, room;
} Words;

/* The first word of a reply. REFUSED means that the system denies a thread or address space. */
typedef enum {
  DONE, TOO_MANY_STEPS, OUT_OF_TIME, OUT_OF_MEMORY, COUNT_TOO_LARGE, NO_GMP, REFUSED
} Outcome;

/* The evaluation under way. Times are in nanoseconds, and a `deadline` of 0 is none. */
enum { SAMPLES = 64 };
typedef struct {
  int64_t max_steps, max_conditions, max_bytes, longest_text, jobs;
  _Atomic int64_t deadline, steps, conditions, bytes, polls;
  _Atomic int firing[SAMPLES];
} Run;
extern Run run;
/* A worker that waits for a result leaves its core to another, so there are more than jobs. */
enum { WORKERS_PER_JOB = 8 };

extern _Thread_local Value *stack_bottom;
extern _Thread_local Words memo_entries;

/* main.c */
/* `ranks` is as in `plan/request.py`, and is empty unless the system has laws. */
extern Words constants, ranks;
__attribute__((noreturn)) void stop(Outcome why);
void send_bytes(const void *bytes, size_t size);

/* worker.c */
void start_worker(void (*work)(void));
void *reserve(size_t bytes);
void begin_task(void);
void settle_steps(void);
void note_progress(void);
void poll_soon(void);
__attribute__((noreturn)) void run_out_of_memory(void);
Value apply(int routine, const Value *args);

/* heap.c */
void create_heap(void);
void clear_heap(void);
void collect_if_due(size_t stack_bytes);
void make_room(size_t words);

/* graph.c */
Words pack(Value v);
Value unpack(Words image);
Value tuple(Index symbol, const Value *args, size_t count);

/* memo.c, parallel.c, text.c */
void clear_memo(void);
void share_work(void);
void send_text(Value v, const Value *symbols, const char *names);

INLINE size_t size_of(Value header) { return header >> 32; }
INLINE bool holds_values(Value header) { return (Index)header < BIG || (Index)header > TEXT; }
INLINE Value moved(Value v, Index cell) { return (v & -ONE) | cell; }

void reallocate(Words *words, size_t extra);

INLINE void grow(Words *words, size_t extra) {
  if (RARELY(words->size + extra > words->room)) reallocate(words, extra);
}

INLINE void push(Words *words, Value v) {
  grow(words, 1);
  words->at[words->size++] = v;
}

INLINE int64_t nanoseconds(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return time.tv_sec * 1000000000ll + time.tv_nsec;
}
