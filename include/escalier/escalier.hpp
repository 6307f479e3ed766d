#pragma once

// All of Escalier's C++ interface. Every object is immutable and cheap to copy, and any function
// may be called from several threads at once.

#include "escalier/errors.hpp"
#include "escalier/family.hpp"
#include "escalier/modules.hpp"
#include "escalier/options.hpp"
#include "escalier/plan.hpp"
#include "escalier/polynomials.hpp"
#include "escalier/problem.hpp"
#include "escalier/report.hpp"
#include "escalier/tasks.hpp"
