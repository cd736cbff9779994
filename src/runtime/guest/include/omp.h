#error "manymips has no OpenMP: a node runs one thread. Put this include and the omp_ calls under #ifdef _OPENMP."
