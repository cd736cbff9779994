#error "manymips has no C11 threads: a node runs one thread. Use more ranks instead."
