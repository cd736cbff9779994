#ifndef LIBC_SIGNALS_H
#define LIBC_SIGNALS_H

/* Runs the program's handler for a signal, if it has one. Null until the program installs any. */
extern void (*__handle_signal)(int number);

/* Sends the signal to the process itself, which the emulator reports as a fault with a backtrace. */
__attribute__((noreturn)) void __end_by_signal(int number);

#endif
