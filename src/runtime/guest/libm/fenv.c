/* The floating-point environment. Each function has a section of its own, so a program that only sets the rounding mode
 * links no read of the exception flags, and the emulator need not compute them. */
#include "../libc/floats.h"

/* The FPU's control registers. FEXR is the flags of FCSR, and FENR is its rounding mode and enables. */
#define FEXR "$26"
#define FENR "$28"
#define FCSR "$31"

#define READ_CONTROL(name, value) __asm__ volatile("cfc1 %0, " name : "=r"(value) : : "memory")
#define WRITE_CONTROL(name, value) __asm__ volatile("ctc1 %0, " name : : "r"(value) : "memory")

const fenv_t __default_fenv = {0};

int fegetround(void) { return rounding_mode(); }

int fesetround(int mode) {
  if (mode < FE_TONEAREST || mode > FE_DOWNWARD) return 1;
  WRITE_CONTROL(FENR, mode);
  return 0;
}

int fetestexcept(int exceptions) {
  int flags;
  READ_CONTROL(FEXR, flags);
  return flags & exceptions & FE_ALL_EXCEPT;
}

static int set_flags(int flags) {
  WRITE_CONTROL(FEXR, flags & FE_ALL_EXCEPT);
  return 0;
}

int feclearexcept(int exceptions) { return set_flags(fetestexcept(~exceptions)); }
int feraiseexcept(int exceptions) { return set_flags(fetestexcept(FE_ALL_EXCEPT) | exceptions); }

int fegetexceptflag(fexcept_t *saved, int exceptions) {
  *saved = fetestexcept(exceptions);
  return 0;
}

int fesetexceptflag(const fexcept_t *saved, int exceptions) {
  return set_flags(fetestexcept(~exceptions) | (*saved & exceptions));
}

int fegetenv(fenv_t *environment) {
  READ_CONTROL(FCSR, environment->__fcsr);
  return 0;
}

int fesetenv(const fenv_t *environment) {
  WRITE_CONTROL(FCSR, environment->__fcsr);
  return 0;
}

int feholdexcept(fenv_t *environment) {
  fegetenv(environment);
  return set_flags(0);
}

int feupdateenv(const fenv_t *environment) {
  int raised = fetestexcept(FE_ALL_EXCEPT);
  fesetenv(environment);
  return feraiseexcept(raised);
}
