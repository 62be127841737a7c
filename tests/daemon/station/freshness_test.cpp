#include <doctest/doctest.h>
#include <rapidcheck.h>

#include "tests/daemon/station/ward_rig.hpp"

using namespace bedwatch;
using namespace bedwatch::station;

TEST_CASE("hazard 17: a retained OK shows that a bed exists, and nothing more") {
    WardRig rig;
    rig.take("availability", "offline", true);
    CHECK(rig.ward.beds().empty());
    rig.hear(rig.status("OK"), true);
    rig.take("state", "OK", true);
    CHECK(rig.state() == "LOST");
    rig.pass(10);
    CHECK(rig.ward.sound() == Sound::high);
}

TEST_CASE("hazard 17: offline is LOST at once, and sounds at once if the hub was sounding") {
    for (const std::string state : {"OK", "ALERT1", "ALERT2", "FAULT"}) {
        WardRig rig;
        rig.hear(rig.status(state.c_str()));
        rig.take("availability", "offline", true);
        rig.take("availability", "online", true);
        CHECK(rig.state() == "LOST");
        CHECK(rig.json()["heart_rate"].is_null());
        CHECK(rig.ward.sound() == (state == "OK" ? Sound::none : Sound::high));
        rig.pass(10);
        CHECK(rig.ward.sound() == Sound::high);
    }
}

TEST_CASE("a hub that goes offline and is soon back raises no alarm") {
    WardRig rig;
    rig.hear(rig.status("OK"));
    rig.take("availability", "offline", true);
    rig.pass(9);
    rig.hear(rig.status("OK"));
    CHECK(rig.ward.all_ok());
    CHECK(rig.alarm_news.empty());
}

TEST_CASE("hazard 17: an old OK does not count, in whatever form it gives its time") {
    constexpr Seconds sent = WardRig::epoch + 1000;
    for (const Json& time : Json::array(
             {sent, sent * 1e3, sent * 1e6, sent * 1e9, "2027-01-15T08:16:40Z", "2027-01-15T09:16:40.250000+01:00"})) {
        for (const Seconds age_s : {0.0, 60.0}) {
            WardRig rig;
            rig.pass(age_s);
            Json status = rig.status("OK");
            status["time"] = time;
            rig.hear(status);
            CHECK(rig.state() == (age_s == 0 ? "OK" : "LOST"));
        }
    }
}

TEST_CASE("hazard 17: a late OK from a boot that was never heard ends no alert") {
    WardRig rig;
    const Json late = rig.status("OK");
    rig.pass(2);
    rig.boot = "second";
    rig.hear(rig.status("ALERT2"));
    rig.hear(late);
    CHECK(rig.state() == "ALERT2");
}

TEST_CASE("hazard 17: nothing that a hub has said before, in any order, keeps it alive or ends its alert") {
    CHECK(rc::check([](const std::vector<std::uint8_t>& picks) {
        WardRig rig;
        std::vector<Json> said;
        for (const char* boot : {"first", "second"}) {
            rig.boot = boot;
            rig.seq = 0;
            for (int count = 0; count < 4; ++count) {
                rig.hear(said.emplace_back(rig.status("OK")));
            }
        }
        rig.hear(rig.status("ALERT1"));
        const Seconds last_heard = rig.now;
        for (const std::uint8_t pick : picks) {
            rig.hear(said[pick % said.size()]);
            rig.take("state", "OK");
            rig.pass(0.5);
            RC_ASSERT(rig.state() == (rig.now - last_heard < 10 ? "ALERT1" : "LOST"));
        }
    }));
}

TEST_CASE("a recording played to a station that has just started does not count") {
    WardRig rig;
    rig.hub_clock_error_s = -60;
    rig.keep_saying(11, "OK");
    CHECK(rig.state() == "LOST");
    CHECK(rig.ward.sound() == Sound::high);
}

TEST_CASE("OKs that come in order but ever later stop counting, and a late answer to a ping proves nothing") {
    WardRig rig;
    for (int second = 0; second < 24; ++second) {
        rig.hub_clock_error_s -= 0.5;
        rig.keep_saying(1, "OK");
    }
    CHECK(rig.state() == "LOST");
    rig.pass(3);
    rig.answer_ping();
    rig.keep_saying(1, "OK");
    CHECK(rig.state() == "LOST");
}

TEST_CASE("hazard 19: a step of either clock costs one ping and no alarm") {
    for (Seconds WardRig::*error : {&WardRig::hub_clock_error_s, &WardRig::station_clock_error_s}) {
        for (const Seconds step_s : {-86'400.0, 86'400.0}) {
            WardRig rig;
            rig.keep_saying(3, "OK");
            rig.*error = step_s;
            rig.keep_saying(1, "OK");
            REQUIRE(rig.sent.size() == 1);
            CHECK(rig.sent[0].second["command"] == "ping");
            rig.answer_ping();
            rig.keep_saying(20, "OK");
            CHECK(rig.ward.all_ok());
            CHECK(rig.alarm_news.empty());
            CHECK(rig.sent.size() == 1);
        }
    }
}

TEST_CASE("a message that cannot be dated raises an alarm but ends none") {
    WardRig rig;
    rig.hear(rig.status("OK"));
    SUBCASE("plain state") { rig.take("state", "ALERT2"); }
    SUBCASE("status with a wrong clock") {
        rig.hub_clock_error_s = 3600;
        rig.hear(rig.status("ALERT2"));
    }
    rig.take("state", "OK");
    rig.pass(0.25);
    CHECK(rig.state() == "ALERT2");
    CHECK(rig.ward.sound() == Sound::high);
    CHECK(rig.ward.notifications().at(0).urgent);
    CHECK(rig.json()["heart_rate"].is_null());
}
