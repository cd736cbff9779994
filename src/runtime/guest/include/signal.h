/* Signals come only from the program itself, through raise, kill and abort. The numbers are those of Linux on MIPS. */
#ifndef _SIGNAL_H
#define _SIGNAL_H

#include <bits/types.h>

typedef int sig_atomic_t;
typedef void (*__sighandler_t)(int);

#define SIG_DFL ((__sighandler_t)0)
#define SIG_IGN ((__sighandler_t)1)
#define SIG_ERR ((__sighandler_t)-1)

#define SIGHUP 1
#define SIGINT 2
#define SIGQUIT 3
#define SIGILL 4
#define SIGTRAP 5
#define SIGABRT 6
#define SIGFPE 8
#define SIGKILL 9
#define SIGBUS 10
#define SIGSEGV 11
#define SIGSYS 12
#define SIGPIPE 13
#define SIGALRM 14
#define SIGTERM 15
#define SIGUSR1 16
#define SIGUSR2 17
#define SIGCHLD 18
#define SIGWINCH 20
#define SIGURG 21
#define SIGSTOP 23
#define SIGTSTP 24
#define SIGCONT 25
#define SIGXCPU 30
#define SIGXFSZ 31
#define _NSIG 32

__sighandler_t signal(int, __sighandler_t);
int raise(int);

#ifdef __USE_POSIX
#define NSIG _NSIG
#define SA_SIGINFO 0x8
#define SA_ONSTACK 0x08000000
#define SA_RESTART 0x10000000
#define SA_NODEFER 0x40000000
#define SA_RESETHAND 0x80000000
#define SIG_BLOCK 1
#define SIG_UNBLOCK 2
#define SIG_SETMASK 3

typedef __sighandler_t sig_t;
typedef unsigned sigset_t;

typedef struct {
  int si_signo, si_code, si_errno;
  pid_t si_pid;
  void *si_addr;
} siginfo_t;

struct sigaction {
  __extension__ union {
    __sighandler_t sa_handler;
    void (*sa_sigaction)(int, siginfo_t *, void *);
  };
  sigset_t sa_mask;
  int sa_flags;
};

int kill(pid_t, int);
int sigaction(int, const struct sigaction *__restrict, struct sigaction *__restrict);
int sigprocmask(int, const sigset_t *__restrict, sigset_t *__restrict);
int sigemptyset(sigset_t *);
int sigfillset(sigset_t *);
int sigaddset(sigset_t *, int);
int sigdelset(sigset_t *, int);
int sigismember(const sigset_t *, int);
#endif

#ifdef _GNU_SOURCE
typedef __sighandler_t sighandler_t;
#endif

#endif
