#include <stdexcept>
int main() {
    throw std::runtime_error("no fuel"); // error: no handler catches runtime_error: no fuel
}
