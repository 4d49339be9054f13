#include <iostream>
class Stack { int top; }; // error: classes are not supported
