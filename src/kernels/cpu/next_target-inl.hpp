// Opens the guards of the other -inl.hpp headers again, for one more instruction set. Highway's own
// toggle would do only if they were included for every set that it goes through.

#ifdef ESCALIER_TARGET_TOGGLE
#undef ESCALIER_TARGET_TOGGLE
#else
#define ESCALIER_TARGET_TOGGLE
#endif
