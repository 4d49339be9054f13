#include <iostream>
namespace shapes { int sides; } // error: namespaces of your own are not supported
