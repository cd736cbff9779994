/* The state of the process that the start-up code shares with the library. */
#ifndef LIBC_PROCESS_H
#define LIBC_PROCESS_H

#define PAGE_BYTES 4096u

extern char **__environ;
extern char **__argv;

/* Each is set by the first use of its part of the library, so that a program without that part does not link it. */
extern void (*__run_exit_handlers)(void);
extern int (*__flush_streams)(void);

/* argv[0] without its folders. */
const char *__program_name(void);

/* Ends the program as abort does, after one line on stderr. */
__attribute__((noreturn)) void __fatal(const char *message);

#endif
