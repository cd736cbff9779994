#include <signal.h>
#include <string.h>

char *strsignal(int number) {
  static char *const texts[NSIG] = {
      [SIGHUP] = "Hangup",
      [SIGINT] = "Interrupt",
      [SIGQUIT] = "Quit",
      [SIGILL] = "Illegal instruction",
      [SIGTRAP] = "Trace/breakpoint trap",
      [SIGABRT] = "Aborted",
      [SIGFPE] = "Floating point exception",
      [SIGKILL] = "Killed",
      [SIGBUS] = "Bus error",
      [SIGSEGV] = "Segmentation fault",
      [SIGSYS] = "Bad system call",
      [SIGPIPE] = "Broken pipe",
      [SIGALRM] = "Alarm clock",
      [SIGTERM] = "Terminated",
      [SIGUSR1] = "User defined signal 1",
      [SIGUSR2] = "User defined signal 2",
      [SIGCHLD] = "Child exited",
      [SIGWINCH] = "Window changed",
      [SIGURG] = "Urgent I/O condition",
      [SIGSTOP] = "Stopped (signal)",
      [SIGTSTP] = "Stopped",
      [SIGCONT] = "Continued",
      [SIGXCPU] = "CPU time limit exceeded",
      [SIGXFSZ] = "File size limit exceeded",
  };
  return number > 0 && number < NSIG && texts[number] ? texts[number] : "Unknown signal";
}
