#include "daemon/hub/worn/module_messages.hpp"

#include <doctest/doctest.h>

namespace bedwatch::hub {
namespace {

TEST_CASE("a plan is sent as documented, and read back") {
    const PowerPlan plan{Role::ecg, {Duty::Mode::window, 0.13, 0.31}, {Duty::Mode::off}};
    CHECK(plan_message(plan) == R"({"bcg":[130,310],"ppg":"off","trigger":"ecg","valid_ms":3000})");
    CHECK(parse_plan_message(plan_message(plan)) == plan);
    for (const char* other : {"", "[]", "{}", R"({"trigger":"ecg","bcg":["a"],"ppg":"on"})"}) {
        CHECK_FALSE(parse_plan_message(other).has_value());
    }
}

TEST_CASE("the wearer's cue follows the gravest active alarm") {
    Status status{.state = State::ok};
    const auto cue_is = [&](const std::string& cue) {
        return feedback_message(status).find(R"("cue":")" + cue) != std::string::npos;
    };
    status.alarms.push_back({.kind = AlarmKind::spo2_low, .level = 1, .active = false});
    CHECK(cue_is("none"));
    status.alarms[0].active = true;
    status.state = State::alert1;
    CHECK(cue_is("notice"));
    status.alarms[0].acknowledged = true;
    CHECK(cue_is("none"));
    status.state = State::alert2;
    CHECK(cue_is("urgent"));
    status.paused_for_s = 60;
    CHECK(cue_is("none"));
}

}  // namespace
}  // namespace bedwatch::hub
