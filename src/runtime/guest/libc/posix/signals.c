/* Signals. Nothing outside a program sends it any, so its handlers are simply called by raise. */
#include "signals.h"
#include "../syscall.h"
#include <signal.h>
#include <stdbool.h>

#define BIT(number) (1u << (number))
#define UNSTOPPABLE (BIT(SIGKILL) | BIT(SIGSTOP))
#define IGNORED_BY_DEFAULT (BIT(SIGCHLD) | BIT(SIGCONT) | BIT(SIGURG) | BIT(SIGWINCH))

static struct sigaction actions[NSIG];
static sigset_t blocked, pending;

static bool is_valid(int number) {
  if (number > 0 && number < NSIG) return true;
  errno = EINVAL;
  return false;
}

static void run_handler(int number) {
  struct sigaction action = actions[number];
  if (action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN) return;
  if (action.sa_flags & SA_RESETHAND) actions[number].sa_handler = SIG_DFL;
  if (action.sa_flags & SA_SIGINFO) action.sa_sigaction(number, &(siginfo_t){.si_signo = number}, NULL);
  else action.sa_handler(number);
}

int raise(int number) {
  if (number == 0) return 0;
  if (!is_valid(number)) return -1;
  if (blocked & BIT(number)) pending |= BIT(number);
  else if (actions[number].sa_handler != SIG_DFL) run_handler(number);
  else if (!(IGNORED_BY_DEFAULT & BIT(number))) __end_by_signal(number);
  return 0;
}

int kill(pid_t process, int number) {
  if (process == 0 || process == syscall0(SYS_getpid)) return raise(number);
  errno = ESRCH;
  return -1;
}

static int set_action(int number, const struct sigaction *action, struct sigaction *previous) {
  if (!is_valid(number)) return -1;
  if (action && UNSTOPPABLE & BIT(number)) {
    errno = EINVAL;
    return -1;
  }
  if (previous) *previous = actions[number];
  if (action) actions[number] = *action;
  __handle_signal = run_handler;
  return 0;
}

int sigaction(int number, const struct sigaction *restrict action, struct sigaction *restrict previous) {
  return set_action(number, action, previous);
}

sighandler_t signal(int number, sighandler_t handler) {
  struct sigaction action = {.sa_handler = handler}, previous;
  return set_action(number, &action, &previous) < 0 ? SIG_ERR : previous.sa_handler;
}

int sigprocmask(int how, const sigset_t *restrict set, sigset_t *restrict previous) {
  if (previous) *previous = blocked;
  if (set) blocked = (how == SIG_BLOCK ? blocked | *set : how == SIG_UNBLOCK ? blocked & ~*set : *set) & ~UNSTOPPABLE;
  while (pending & ~blocked) {
    int number = __builtin_ctz(pending & ~blocked);
    pending &= ~BIT(number);
    raise(number);
  }
  return 0;
}

static int assign(sigset_t *set, sigset_t value) {
  *set = value;
  return 0;
}

int sigemptyset(sigset_t *set) { return assign(set, 0); }
int sigfillset(sigset_t *set) { return assign(set, ~BIT(0)); }
int sigaddset(sigset_t *set, int number) { return is_valid(number) ? assign(set, *set | BIT(number)) : -1; }
int sigdelset(sigset_t *set, int number) { return is_valid(number) ? assign(set, *set & ~BIT(number)) : -1; }
int sigismember(const sigset_t *set, int number) { return is_valid(number) ? (*set & BIT(number)) != 0 : -1; }
