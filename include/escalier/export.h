#pragma once

/* Marks what the shared library exports. */
#define ESCALIER_API __attribute__((visibility("default")))
