#include "daemon/service/retried.hpp"

#include <doctest/doctest.h>

using namespace bedwatch;

TEST_CASE("a device that fails is reported, tried again each second, and then cleared") {
    int opened = 0;
    bool plugged_in = false;
    service::Retried<int> device("siren", [&] {
        ++opened;
        return plugged_in ? std::make_unique<int>() : throw hal::DeviceError("gone");
    });
    const auto faults = [&] {
        std::string text;
        device.report(text);
        return text;
    };
    const auto nothing = [](int&) {};
    CHECK_FALSE(device.use(0, nothing));
    CHECK(faults() == "siren: gone");
    plugged_in = true;
    CHECK_FALSE(device.use(0.5, nothing));
    CHECK(device.use(1, nothing));
    CHECK(device.use(1.1, nothing));
    CHECK(faults().empty());
    CHECK(opened == 2);
    CHECK_FALSE(device.use(2, [](int&) { throw hal::DeviceError("broke"); }));
    CHECK_FALSE(device.is_open());
}
