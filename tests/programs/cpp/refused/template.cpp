#include <iostream>
template <typename T> T same(T x) { return x; } // error: templates are not supported
