/* Sharing work, by heartbeat scheduling (Acar, Charguéraud, Guatto, Rainey and Sieczkowski, 2018).

   An offer is just a mark and some arguments on the shadow stack, so it costs next to nothing.
   When a worker polls and finds a core idle, it hands over its oldest offer, which is likely the
   largest. Arguments and results are copied, and the time which that takes is made up for by a
   pause in sharing, so that it stays a small part of the run.

   The oldest offer is taken first and the newest claimed first: the taken ones form a stack. */

#include "worker.h"

/* The pause is this many times the cost. The tests set it to 0. */
#ifndef PATIENCE
#define PATIENCE 20
#endif
#define COST_OF_WAKING 20000

typedef struct Task {
  int routine;
  bool done;
  Words image; /* The arguments, and then the result. */
  struct Task *taken_before, *next_waiting;
} Task;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t posted = PTHREAD_COND_INITIALIZER, finished = PTHREAD_COND_INITIALIZER;
static Task *waiting;
static int workers = 1, idle;
static _Atomic int running = 1;
static _Atomic int64_t pause_until;
static _Thread_local Task *taken;

static void pause_for(int64_t start, int64_t overhead) {
  int64_t now = nanoseconds(CLOCK_MONOTONIC);
  pause_until = now + PATIENCE * (now - start + overhead);
}

static void help(void) {
  pthread_mutex_lock(&lock);
  for (;;) {
    while (!waiting) pthread_cond_wait(&posted, &lock);
    Task *task = waiting;
    waiting = task->next_waiting;
    pthread_mutex_unlock(&lock);
    begin_task();
    Value args = unpack(task->image);
    task->image = pack(apply(task->routine, arena + args + 1));
    settle_steps();
    clear_heap();
    pthread_mutex_lock(&lock);
    task->done = true;
    running--;
    idle++;
    pthread_cond_broadcast(&finished);
  }
}

static bool engage_worker(void) {
  pthread_mutex_lock(&lock);
  bool found = running < run.jobs && (idle || workers < WORKERS_PER_JOB * run.jobs);
  if (found && idle) {
    idle--;
  } else if (found) {
    workers++;
    start_worker(help);
  }
  running += found;
  pthread_mutex_unlock(&lock);
  return found;
}

void share_work(void) {
  if (running >= run.jobs) return;
  int64_t start = nanoseconds(CLOCK_MONOTONIC);
  if (start < pause_until) return;
  Value *offer = stack_bottom;
  while (offer < sp && (Index)*offer != OFFER) offer++;
  if (offer < sp && engage_worker()) {
    Task *task = malloc(sizeof *task);
    if (!task) stop(OUT_OF_MEMORY);
    int routine = *offer >> 32;
    Words args = pack(tuple(OFFER, offer + 1, routines[routine].arity));
    *offer = TAKEN;
    pthread_mutex_lock(&lock);
    *task = (Task){routine, false, args, taken, waiting};
    taken = waiting = task;
    pthread_cond_signal(&posted);
    pthread_mutex_unlock(&lock);
  }
  pause_for(start, COST_OF_WAKING);
}

Value claim(void) {
  Task *task = taken;
  taken = task->taken_before;
  pthread_mutex_lock(&lock);
  running--;
  while (!task->done) pthread_cond_wait(&finished, &lock);
  running++;
  pthread_mutex_unlock(&lock);
  int64_t start = nanoseconds(CLOCK_MONOTONIC);
  Value result = unpack(task->image);
  free(task);
  pause_for(start, 0);
  return result;
}
