struct flags { unsigned is_open : 1; }; // error: bit-fields are not supported
struct row { int length; int items[]; }; // error: flexible array members are not supported
int count(int first, ...) { return first; } // error: with `...` is not supported
