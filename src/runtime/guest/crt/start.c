/* What happens before main and after it. */
#include "../libc/process.h"
#include "../libc/syscall.h"
#include <stdlib.h>

/* The MIPS ABI points the thread pointer this far past the start of the thread's variables. */
#define THREAD_POINTER_OFFSET 0x7000

typedef void constructor(int argc, char **argv, char **envp);
typedef void destructor(void);

/* From the linker script. */
extern constructor *const __init_array_start[], *const __init_array_end[];
extern destructor *const __fini_array_start[], *const __fini_array_end[];
extern char __tls_start[], __tls_end[];

int main(int argc, char **argv, char **envp);

char **__environ;
extern char **environ __attribute__((weak, alias("__environ")));
char **__argv;
void (*__run_exit_handlers)(void);
int (*__flush_streams)(void);

void __start_program(long *stack) {
  int argc = stack[0];
  __argv = (char **)&stack[1];
  __environ = &__argv[argc + 1];
  if (__tls_end - __tls_start > 0) syscall1(SYS_set_thread_area, (long)__tls_start + THREAD_POINTER_OFFSET);
  for (constructor *const *next = __init_array_start; next < __init_array_end; next++) (*next)(argc, __argv, __environ);
  exit(main(argc, __argv, __environ));
}

void exit(int status) {
  if (__run_exit_handlers) __run_exit_handlers();
  for (destructor *const *last = __fini_array_end; last > __fini_array_start; last--) last[-1]();
  if (__flush_streams) __flush_streams();
  _Exit(status);
}

void _Exit(int status) {
  for (;;) syscall1(SYS_exit_group, status);
}

void _exit(int status) { _Exit(status); }
