#include <doctest/doctest.h>

#include "tests/daemon/station/phone_rig.hpp"

using namespace bedwatch;
using namespace bedwatch::station;
using Lines = std::vector<std::string>;

TEST_CASE("a restarted station does not push what was acknowledged, but does push what is new or graver") {
    WardRig before;
    const Json apnea = WardRig::alarm("apnea", 1);
    before.hear(before.status("ALERT1", apnea));
    before.acknowledge_all();
    const WardRig brief({}, through_the_disk(before.ward.memory()));
    PhoneRig rig({}, through_the_disk(brief.ward.memory()));
    rig.keep_saying(5, "ALERT1", apnea);
    CHECK(rig.pushes.empty());
    rig.keep_saying(1, "ALERT2", WardRig::alarm("apnea", 2));
    CHECK(rig.pushes == Lines{"cot: ALERT2 5"});
}

TEST_CASE("hazard 31: a restarted station holds the alarm of a hub that forgot it, whichever restarted first") {
    for (const bool hub_first : {true, false}) {
        PhoneRig before;
        before.keep_saying(2, "ALERT2", WardRig::alarm("heart_rate_very_low", 2));
        before.restart_hub();
        before.keep_saying(hub_first ? 2 : 0, "STARTING");
        const WardRig brief({}, through_the_disk(before.ward.memory()));
        PhoneRig rig({}, through_the_disk(brief.ward.memory()));
        rig.boot = before.boot;
        rig.pass(1);
        CHECK(rig.json()["heard_s"].is_null());
        rig.keep_saying(8, "STARTING");
        rig.keep_saying(9, "OK");
        CHECK(rig.ward.sound() == Sound::high);
        CHECK(rig.last_title == "Heart rate is dangerously low: cot");
        rig.keep_saying(2, "OK");
        CHECK(rig.pushes == Lines{"cot: ALERT2 5", "cot: ALERT2 is over 2"});
        CHECK(rig.ward.memory().beds.empty());
    }
}

TEST_CASE("an alarm that ended while the station was off is not raised, and its acknowledgement covers no other") {
    WardRig before;
    before.hear(before.status("ALERT2", WardRig::alarm("apnea", 2)));
    before.acknowledge_all();
    PhoneRig rig({}, through_the_disk(before.ward.memory()));
    rig.pass(2);
    SUBCASE("ended") {
        rig.keep_saying(15, "OK");
        CHECK(rig.alarm_news.empty());
        CHECK(rig.pushes.empty());
    }
    SUBCASE("another") {
        rig.boot = "later";
        rig.keep_saying(2, "ALERT2", WardRig::alarm("apnea", 2));
        CHECK(rig.pushes == Lines{"cot: ALERT2 5"});
    }
}

TEST_CASE("a line of bed memory with no runs is read") {
    const auto beds = parse_bed_memory(
        R"({"bed":"cot","forgotten":false,"standby":true,"acknowledged":[{"kind":"hub_lost","id":"","level":2}]})");
    CHECK(beds == std::vector<BedMemory>{{.bed = "cot", .standby = true, .acknowledged = {{"hub_lost", 2}}}});
}

TEST_CASE("a bed that was put away stays quiet after a restart of the station, until it is used again") {
    WardRig before;
    before.hear(before.status("STANDBY"));
    before.pass(10);
    before.acknowledge_all();
    PhoneRig rig({}, through_the_disk(before.ward.memory()));
    rig.pass(200);
    CHECK(rig.ward.sound() == Sound::none);
    CHECK(rig.pushes.empty());
    SUBCASE("heard, and lost") {
        rig.keep_saying(1, "OK");
        rig.pass(10);
    }
    SUBCASE("an alert that cannot be dated") {
        rig.take("state", "ALERT1");
        rig.pass(1);
    }
    CHECK(rig.ward.sound() == Sound::high);
}

TEST_CASE("nothing that a broker has retained brings back a forgotten bed, but its hub does") {
    WardRig before({}, {.discovered = {"cot"}});
    before.ward.forget("cot", before.moment());
    WardRig rig({}, through_the_disk(before.ward.memory()));
    rig.take("availability", "online", true);
    rig.take("availability", "online");
    rig.hear(rig.status("OK"), true);
    rig.pass(60);
    CHECK(rig.ward.beds().empty());
    CHECK(rig.ward.own_alarm().no_bed());
    rig.hear(rig.status("OK"));
    CHECK(rig.ward.memory() == WardMemory{.discovered = {"cot"}});
}

TEST_CASE("an acknowledgement that the hub refuses, or does not answer, is shown with the bed") {
    WardRig rig;
    const Json apnea = WardRig::alarm("apnea", 2);
    rig.hear(rig.status("ALERT2", apnea));
    rig.acknowledge_all();
    const std::string id = rig.ward.send_command("cot", {"acknowledge"}, rig.moment());
    CHECK(rig.json()["hub_refusal"].is_null());
    rig.keep_saying(3, "ALERT2", apnea);
    CHECK(rig.json()["hub_refusal"] == "the hub does not answer");
    rig.take("reply", Json{{"id", id}, {"accepted", false}, {"reason", "not allowed"}}.dump());
    CHECK(rig.json()["hub_refusal"] == "not allowed");
    rig.hear(rig.status("OK"));
    CHECK(rig.json()["hub_refusal"].is_null());
}
