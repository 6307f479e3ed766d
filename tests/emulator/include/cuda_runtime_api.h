// Thrust looks for this name.

#pragma once

#include <cuda_runtime.h>
