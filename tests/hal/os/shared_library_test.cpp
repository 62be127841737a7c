#include "hal/os/shared_library.hpp"

#include <doctest/doctest.h>

#include "hal/os/errors.hpp"

namespace bedwatch::hal {
namespace {

TEST_CASE("an imported function is called like the function itself") {
    const SharedLibrary maths("libm.so.6");
    const Imported<double(double)> cube_root(maths, "cbrt");
    CHECK(cube_root(8) == 2);
    CHECK(cube_root(-64) == -4);
}

TEST_CASE("a library or a function that is missing is named") {
    const SharedLibrary missing("libbedwatch-missing.so.1");
    CHECK_THROWS_WITH_AS(missing.load(), doctest::Contains("libbedwatch-missing.so.1"), FileError);
    const SharedLibrary maths("libm.so.6");
    const Imported<void()> unknown(maths, "no_such_function");
    CHECK_THROWS_WITH_AS(unknown(), doctest::Contains("libm.so.6 has no no_such_function"), FileError);
}

}  // namespace
}  // namespace bedwatch::hal
