#include <doctest/doctest.h>

#include "tests/daemon/station/phone_rig.hpp"

using namespace bedwatch;
using namespace bedwatch::station;
using Lines = std::vector<std::string>;

TEST_CASE("hazard 31: an alarm is held through restarts into STARTING, until the hub says OK") {
    PhoneRig rig;
    rig.keep_saying(2, "ALERT2", WardRig::alarm("apnea", 2));
    for (int restart = 0; restart < 2; ++restart) {
        rig.restart_hub();
        for (int second = 0; second < 18; ++second) {
            second < 12 ? rig.keep_saying(1, "STARTING") : rig.keep_saying(1, "ALERT0", WardRig::alarm("apnea", 0));
            CHECK(rig.state() == "ALERT2");
            CHECK(rig.ward.sound() == Sound::high);
        }
    }
    CHECK(rig.json()["held"] == true);
    CHECK(rig.pushes == Lines{"cot: ALERT2 5"});
    rig.keep_saying(1, "OK");
    CHECK(rig.ward.all_ok());
    CHECK(rig.pushes == Lines{"cot: ALERT2 5", "cot: ALERT2 is over 2"});
}

TEST_CASE("hazard 31: a hub that comes back in its alert is not pushed again, and stays acknowledged") {
    for (const bool acknowledged : {false, true}) {
        PhoneRig rig;
        rig.keep_saying(2, "ALERT1", WardRig::alarm("heart_rate_low", 1));
        if (acknowledged) {
            rig.acknowledge_all();
        }
        rig.restart_hub();
        rig.keep_saying(100, "ALERT1", WardRig::alarm("heart_rate_low", 1));
        CHECK(rig.pushes == Lines{"cot: ALERT1 4"});
        CHECK(rig.bed().acknowledged() == acknowledged);
        CHECK(std::ranges::count(rig.alarm_news, "heart_rate_low end") == 0);
        CHECK(rig.json()["held"] == false);
    }
}

TEST_CASE("hazard 31: a silenced FAULT stays silent through a restart, but not through a loss or a new alarm") {
    PhoneRig rig;
    const Json fault = WardRig::alarm("breathing_not_monitored", 1);
    const Json with_cause = {fault[0], WardRig::alarm("sensor_fault", 0)[0]};
    rig.keep_saying(2, "FAULT", with_cause);
    rig.acknowledge_all();
    rig.restart_hub();
    CHECK(rig.ward.sound() == Sound::none);
    Lines expected{"cot: FAULT 4"};
    SUBCASE("back, and slow to find the cause again") {
        rig.keep_saying(4, "FAULT", fault);
        rig.keep_saying(90, "FAULT", with_cause);
        CHECK(rig.ward.sound() == Sound::none);
    }
    SUBCASE("back, with the cause mended") {
        rig.keep_saying(11, "FAULT", fault);
        CHECK(rig.bed().alarms().size() == 1);
    }
    SUBCASE("back in an alert") {
        rig.keep_saying(1, "ALERT1", WardRig::alarm("apnea", 1));
        CHECK(rig.ward.sound() == Sound::medium);
        expected.emplace_back("cot: ALERT1 4");
    }
    SUBCASE("lost") {
        rig.pass(7);
        CHECK(rig.ward.sound() == Sound::high);
        expected.emplace_back("cot: LOST 5");
    }
    SUBCASE("lost, which was acknowledged meanwhile") {
        rig.acknowledge_all();
        rig.pass(60);
        CHECK(rig.ward.sound() == Sound::none);
    }
    CHECK(rig.pushes == expected);
}

TEST_CASE("hazard 31: a hub that leaves during its pause is quiet only until it is overdue") {
    PhoneRig rig;
    Json status = rig.status("ALERT2", WardRig::alarm("apnea", 2));
    status["paused_s"] = 100;
    rig.hear(status);
    rig.restart_hub(9.75);
    CHECK(rig.ward.sound() == Sound::none);
    rig.pass(0.25);
    CHECK(rig.ward.sound() == Sound::high);
}

TEST_CASE("hazard 31: a hub that restarts before it ever finds the sleeper is a FAULT after 40 s") {
    PhoneRig rig;
    rig.keep_saying(2, "OK");
    for (int restart = 0; restart < 6; ++restart) {
        rig.restart_hub();
        rig.keep_saying(18, "STARTING");
        CHECK(rig.ward.sound() == (restart < 2 ? Sound::none : Sound::fault));
    }
    CHECK(rig.last_message.starts_with("The hub keeps restarting, and is not watching."));
    rig.keep_saying(1, "OK");
    CHECK(rig.ward.all_ok());
}

TEST_CASE("hazard 31: a held alarm ends only when the new run has its vital in view") {
    for (const char* kind : {"no_heartbeat", "heart_rate_very_low", "obstruction"}) {
        PhoneRig rig;
        const auto say_ok = [&](int seconds, bool in_view) {
            for (int second = 0; second < seconds; ++second) {
                Json status = rig.status("OK", WardRig::alarm("airflow_not_monitored", 0, !in_view));
                status["heart_rate"] = in_view ? Json(120) : Json();
                rig.hear(status);
                rig.pass(1);
            }
        };
        rig.keep_saying(2, "ALERT2", WardRig::alarm(kind, 2));
        rig.restart_hub();
        rig.keep_saying(8, "STARTING");
        say_ok(30, false);
        CHECK(rig.ward.sound() == Sound::high);
        say_ok(6, true);
        CHECK((rig.state() == "OK") == (std::string_view(kind) == "no_heartbeat"));
        say_ok(26, true);
        CHECK(std::ranges::find(rig.pushes, "cot: ALERT2 is over 2") + 1 == rig.pushes.end());
    }
}

TEST_CASE("hazard 31: a hub that keeps dying just after its OK is a FAULT until a run lasts") {
    PhoneRig rig;
    for (int run = 0; run < 5; ++run) {
        rig.keep_saying(8, "STARTING");
        rig.keep_saying(3, "OK");
        CHECK(rig.ward.sound() == (run < 3 ? Sound::none : Sound::fault));
        rig.restart_hub();
    }
    rig.keep_saying(8, "STARTING");
    rig.keep_saying(22, "OK");
    CHECK(rig.ward.all_ok());
}

TEST_CASE("hazard 31: an acknowledgement does not outlive the loss of the hub") {
    for (const bool restored : {true, false}) {
        PhoneRig rig;
        const Json apnea = WardRig::alarm("apnea", 2);
        rig.keep_saying(2, "ALERT2", apnea);
        rig.acknowledge_all();
        rig.restart_hub(100);
        rig.pushes.clear();
        restored ? rig.keep_saying(3, "ALERT2", apnea) : rig.keep_saying(3, "STARTING");
        CHECK(rig.pushes == Lines{"cot: ALERT2 5"});
    }
}

TEST_CASE("a passed ALERT2 that a restarted hub lists again is the same alarm, acknowledged or not") {
    for (const bool acknowledged : {false, true}) {
        PhoneRig rig;
        const Json passed = WardRig::alarm("apnea", 2, false);
        rig.keep_saying(2, "ALERT2", WardRig::alarm("apnea", 2));
        rig.keep_saying(2, "OK", passed);
        if (acknowledged) {
            rig.acknowledge_all();
        }
        rig.restart_hub();
        rig.keep_saying(5, "STARTING", passed);
        rig.keep_saying(60, "OK", passed);
        CHECK(std::ranges::count(rig.alarm_news, "apnea start") == 1);
        CHECK(rig.pushes == Lines{"cot: ALERT2 5", acknowledged ? "cot: ALERT2 is over 2" : "cot: ALERT2 5"});
    }
}

TEST_CASE("a siren that follows a reminder of the last one is pushed at once, and a chirp is not") {
    PhoneRig rig;
    const Json passed = WardRig::alarm("apnea", 2, false)[0];
    rig.keep_saying(2, "ALERT2", WardRig::alarm("apnea", 2));
    rig.keep_saying(65, "OK", Json::array({passed}));
    REQUIRE(rig.pushes.size() == 2);
    rig.keep_saying(3, "OK", Json::array({WardRig::alarm("sensor_fault", 0)[0], passed}));
    CHECK(rig.pushes.size() == 2);
    rig.keep_saying(1, "ALERT2", Json::array({WardRig::alarm("no_signs_of_life", 2)[0], passed}));
    CHECK(rig.pushes.size() == 3);
}

TEST_CASE("restarts of a well hub, however quick, make no sound and no clash") {
    PhoneRig rig;
    for (const Seconds down_s : {0.0, 0.25, 2.0, 8.0, 0.0, 0.0}) {
        rig.keep_saying(8, "STARTING");
        rig.keep_saying(down_s > 1 ? 25 : 5, "OK");
        rig.restart_hub(down_s);
    }
    rig.keep_saying(20, "OK");
    CHECK(rig.alarm_news.empty());
    CHECK(rig.pushes.empty());
}

TEST_CASE("hazard 31: an alarm that ends in anything but OK is not said to be over") {
    PhoneRig rig;
    rig.keep_saying(2, "ALERT1", WardRig::alarm("apnea", 1));
    Lines expected{"cot: ALERT1 4"};
    SUBCASE("a step down and back") {
        rig.keep_saying(70, "ALERT0", WardRig::alarm("apnea", 0));
        rig.keep_saying(5, "ALERT1", WardRig::alarm("apnea", 1));
    }
    SUBCASE("starting") { rig.keep_saying(20, "STARTING"); }
    SUBCASE("fault") {
        rig.keep_saying(2, "FAULT", WardRig::alarm("breathing_not_monitored", 1));
        expected.emplace_back("cot: FAULT 4");
    }
    SUBCASE("standby") {
        rig.keep_saying(20, "STANDBY");
        expected.emplace_back("cot: STANDBY 2");
        CHECK(rig.last_message == "The bed is not being watched. Before that: ALERT1, Breathing has stopped.");
    }
    SUBCASE("lost, and forgotten") {
        rig.restart_hub(11);
        CHECK_FALSE(rig.ward.forget("cot", rig.moment()).has_value());
        rig.pass(30);
        expected.insert(expected.end(), {"cot: LOST 5", "cot: FORGOTTEN 2", "Station: FAULT 4"});
    }
    CHECK(rig.pushes == expected);
}

TEST_CASE("an ALERT2 that has ended in a FAULT is not called over") {
    WardRig rig;
    rig.hear(
        rig.status("FAULT", {WardRig::alarm("breathing_not_monitored", 1)[0], WardRig::alarm("apnea", 2, false)[0]}));
    CHECK(rig.ward.notifications().at(0).text == "Breathing is not being monitored; Breathing has stopped (earlier)");
}

TEST_CASE("each disarming gives one cue, even over a chirp, and one quiet push") {
    PhoneRig rig;
    const Json battery = WardRig::alarm("on_battery", 0);
    rig.hear(rig.status("STANDBY"));
    CHECK(rig.ward.sound() == Sound::none);
    for (int time = 0; time < 2; ++time) {
        rig.keep_saying(3, "OK", battery);
        rig.hear(rig.status("STANDBY", battery));
        CHECK(rig.ward.sound() == Sound::cue);
        rig.keep_saying(2, "STANDBY", battery);
        CHECK(rig.ward.sound() == Sound::chirp);
    }
    rig.restart_hub();
    rig.hear(rig.status("STANDBY"));
    CHECK(rig.ward.sound() == Sound::none);
    rig.keep_saying(3, "STANDBY");
    CHECK(rig.pushes == Lines{"cot: STANDBY 2", "cot: STANDBY 2"});
}
