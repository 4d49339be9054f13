struct Fault { int code, line; };
void work();
void guard() {
    try { work(); } catch (...) { throw; } // warning: passes on the later one
}
void work() { throw Fault{1, 2}; }
int main() {
    try { guard(); } catch (Fault) {}
}
