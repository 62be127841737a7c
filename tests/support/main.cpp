#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include <cstdlib>

int main(int argc, char** argv) {
    // Property tests draw the same cases each time, unless the caller asks for others.
    setenv("RC_PARAMS", "seed=1", 0);
    return doctest::Context(argc, argv).run();
}
