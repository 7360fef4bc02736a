/* Loading GMP, and holding it to the memory limit. It would abort if it were denied any. */

#include "gmp.h"

#include <dlfcn.h>

/* A result of more words gives its memory back. */
#define KEPT_DIGITS (1 << 16)

char **gmp_paths;
_Thread_local Rational scratch;
static Gmp functions;
static _Atomic int64_t outside;

/* GMP calls these three with its own values in the worker's registers, so they read none. */
static void *resize(void *block, size_t before, size_t bytes) {
  outside += bytes - before;
  /* Half of what the heaps count is room for a collection, which cannot be under way here. */
  bool fits = bytes <= before || outside + run.bytes / 2 <= run.max_bytes;
  if (!fits || !(block = realloc(block, bytes))) stop(OUT_OF_MEMORY);
  return block;
}

void *take_memory(size_t bytes) { return resize(NULL, 0, bytes); }

void give_back(void *block, size_t bytes) {
  outside -= bytes;
  free(block);
}

static void *find(void *library, const char *name) {
  void *function = library ? dlsym(library, name) : NULL;
  if (!function) stop(NO_GMP);
  return function;
}

static void load(void) {
  void *library = NULL;
  for (char **path = gmp_paths; *path && !library; path++) library = dlopen(*path, RTLD_LAZY);
#define FIND(name) functions.name = find(library, "__gmp" #name)
  FIND(z_add), FIND(z_sub), FIND(z_mul), FIND(z_fdiv_q), FIND(z_fdiv_r), FIND(z_gcd);
  FIND(q_add), FIND(q_sub), FIND(q_mul), FIND(q_div), FIND(q_cmp);
  FIND(z_pow_ui), FIND(z_get_str), FIND(z_set_str), FIND(z_init), FIND(z_realloc2);
  void (*set_memory)(void *(*)(size_t), void *(*)(void *, size_t, size_t), void (*)(void *, size_t));
  set_memory = find(library, "__gmp_set_memory_functions");
  set_memory(take_memory, resize, give_back);
}

const Gmp *gmp(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  note_progress(); /* One operation may use up the time or the memory. */
  if (RARELY(!scratch.top.digits)) {
    pthread_once(&once, load);
    functions.z_init(&scratch.top);
    functions.z_init(&scratch.bottom);
  }
  return &functions;
}

Value from_gmp(Integer *result) {
  Value v = from_digits(result->digits, abs(result->size), result->size < 0);
  if (result->room > KEPT_DIGITS) functions.z_realloc2(result, 1);
  return v;
}
