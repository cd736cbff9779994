/* Complex functions, for float and long double. */
#include <complex.h>

#define COMPLEX(name)                                                                                                  \
  float complex name##f(float complex z) { return name(z); }                                                           \
  long double complex name##l(long double complex z) { return name(z); }

#define REAL(name)                                                                                                     \
  float name##f(float complex z) { return name(z); }                                                                   \
  long double name##l(long double complex z) { return name(z); }

COMPLEX(cacos)
COMPLEX(casin)
COMPLEX(catan)
COMPLEX(ccos)
COMPLEX(csin)
COMPLEX(ctan)
COMPLEX(cacosh)
COMPLEX(casinh)
COMPLEX(catanh)
COMPLEX(ccosh)
COMPLEX(csinh)
COMPLEX(ctanh)
COMPLEX(cexp)
COMPLEX(clog)
COMPLEX(csqrt)
COMPLEX(conj)
COMPLEX(cproj)

REAL(cabs)
REAL(carg)
REAL(creal)
REAL(cimag)

float complex cpowf(float complex z, float complex w) { return cpow(z, w); }
long double complex cpowl(long double complex z, long double complex w) { return cpow(z, w); }
