/* Assertions. There is no guard, since each inclusion looks at NDEBUG afresh. */

#undef assert

#ifdef NDEBUG
#define assert(condition) ((void) 0)
#else
#define assert(condition) ((condition) ? (void) 0 : __assert_fail(#condition))
#endif
