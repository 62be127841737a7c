#include "daemon/hub/namesake_watch.hpp"

#include <doctest/doctest.h>

TEST_CASE("hazard 33: another boot is a clash once it has spoken for 2 s, and until it has been silent for 10") {
    bedwatch::hub::NamesakeWatch watch;
    watch.hear(0);
    watch.hear(100);
    watch.hear(101);
    CHECK_FALSE(watch.clash(101));
    watch.hear(102);
    CHECK(watch.clash(112));
    CHECK_FALSE(watch.clash(112.5));
}
