#include "daemon/hub/checkpoint_file.hpp"

#include <doctest/doctest.h>

#include <stdexcept>

namespace bedwatch::hub {
namespace {

TEST_CASE("hazard 31: the state file of format 1 is read whole, and written the same") {
    const std::string text = R"({"version":1,"bed":"cot-1","channels":"mat mat2","armed":true,"starting_for_s":4,)"
                             R"("alarms":{"apnea":2,"spo2_low":1},"breath_sizes":{"mat2":180.5},)"
                             R"("noise_floors":{"mat2":70.5},"still_energies":{"mat":0.25}})"
                             "\n";
    const Checkpoint checkpoint = parse_checkpoint({"cot-1", "mat mat2"}, text).value();
    CHECK(checkpoint.levels[static_cast<std::size_t>(AlarmKind::apnea)] == 2);
    CHECK(checkpoint.breath_sizes[0] == ChannelSize{{Role::mat, 2}, 180.5F});
    CHECK(checkpoint.noise_floors[0] == ChannelSize{{Role::mat, 2}, 70.5F});
    CHECK(checkpoint.still_energies[0] == ChannelSize{{Role::mat}, 0.25F});
    CHECK(checkpoint_text({"cot-1", "mat mat2"}, checkpoint) == text);
    CHECK_FALSE(parse_checkpoint({"cot-2", "mat mat2"}, text));
    CHECK_FALSE(parse_checkpoint({"cot-1", "mat"}, text));
}

TEST_CASE("a damaged state file is refused, and a level that cannot be read is the gravest") {
    for (const char* text : {"", "[]", R"({"version":1,"bed":"b")", R"({"version":2,"bed":"b","armed":false})",
                             R"({"version":1,"bed":"b","armed":"no"})"}) {
        CHECK_THROWS_AS(parse_checkpoint({"b", ""}, text), std::runtime_error);
    }
    const auto odd = parse_checkpoint(
        {"b", ""}, R"({"version":1,"bed":"b","channels":"","armed":true,"alarms":{"apnea":-7,"new":1}})");
    CHECK(odd.value().levels[static_cast<std::size_t>(AlarmKind::apnea)] == 2);
}

}  // namespace
}  // namespace bedwatch::hub
