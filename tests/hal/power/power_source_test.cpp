#include "hal/power/power_source.hpp"

#include <doctest/doctest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "hal/sensor.hpp"

using namespace bedwatch;

namespace {

struct Supply {
    Supply() {
        REQUIRE(mkdtemp(directory.data()) != nullptr);
        source = hal::open_power_source(hal::SupplyProbe{directory});
    }
    ~Supply() { std::filesystem::remove_all(directory); }

    void write(const char* attribute, const char* text) const {
        std::ofstream(directory + "/" + attribute) << text << '\n';
    }

    std::string directory = std::filesystem::temp_directory_path() / "supply-XXXXXX";
    std::unique_ptr<hal::PowerSource> source;
};

}  // namespace

TEST_CASE_FIXTURE(Supply, "a charger says whether it is online") {
    write("online", "1");
    CHECK(source->on_mains());
    write("online", "0");
    CHECK_FALSE(source->on_mains());
}

TEST_CASE_FIXTURE(Supply, "a battery alone tells of the mains by its status") {
    write("status", "Not charging");
    CHECK(source->on_mains());
    write("status", "Discharging");
    CHECK_FALSE(source->on_mains());
}

TEST_CASE_FIXTURE(Supply, "a battery gives its percentage, or failing that only its level") {
    write("capacity_level", "Critical");
    CHECK(source->battery().low == true);
    CHECK_FALSE(source->battery().percent);
    write("capacity", "57");
    CHECK(source->battery().percent == 57);
}

TEST_CASE_FIXTURE(Supply, "what cannot be read is an error, never a guess") {
    CHECK_THROWS_AS(source->battery(), hal::DeviceError);
    write("status", "Unknown");
    write("online", "maybe");
    CHECK_THROWS_AS(source->on_mains(), hal::DeviceError);
}
