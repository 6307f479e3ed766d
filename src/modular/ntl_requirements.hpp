#pragma once

#include <NTL/config.h>

// Threads work modulo different primes at once, so NTL must keep a modulus for each thread.
#ifndef NTL_THREADS
#error "Escalier needs an NTL that was configured with NTL_THREADS=on"
#endif
