#include "daemon/hub/request.hpp"

#include <doctest/doctest.h>

#include "daemon/hub/command_gate.hpp"

namespace bedwatch::hub {
namespace {

constexpr Seconds noon = 1'800'000'000;

struct Gatehouse {
    StatusLedger ledger{"b1"};
    CommandGate gate{{"pause"}};

    std::string_view refusal(std::string_view payload, Seconds now = 0) {
        return gate.refusal(parse_request(payload), ledger, now, noon);
    }
};

TEST_CASE("a command is a word, a word and a number, or JSON") {
    CHECK(parse_request(" Self_Test\r\n").command == "self-test");
    CHECK(parse_request("ACK").command == "acknowledge");
    CHECK(parse_request("disarm").command == "standby");
    CHECK(parse_request("pause 30.5").duration_s == 30.5);
    CHECK(parse_request("cuff 118").systolic_mmhg == 118);
    CHECK(parse_request("cuff clear").command == "cuff-clear");
    const Request request = parse_request(R"({"command":"pause","duration_s":9,"id":"x","boot":"b1","seq":4})");
    CHECK(request.flaw.empty());
    CHECK(request.duration_s == 9);
    CHECK(request.id == "x");
    CHECK(request.mark.value().seq == 4);
}

TEST_CASE("anything else has a flaw") {
    for (const std::string& payload :
         std::vector<std::string>{"",
                                  "\n",
                                  "silence",
                                  "pause soon",
                                  "pause nan",
                                  "pause -1",
                                  "pause 1 2",
                                  "arm 5",
                                  "cuff",
                                  "{",
                                  "{}",
                                  "[]",
                                  R"({"command":5})",
                                  R"({"command":"arm","when":1})",
                                  R"({"command":"arm","time":"now"})",
                                  R"({"command":"arm","seq":1})",
                                  R"({"command":"arm","boot":"b1","seq":-1})",
                                  R"({"command":"pause","duration_s":1e999})",
                                  R"({"command":{"command":"arm"}})",
                                  R"({"command":"arm","id":")" + std::string(65, 'x') + "\"}",
                                  "{\"command\":\"arm\",\"id\":\"\xff\"}",
                                  "arm" + std::string(max_request_bytes, ' ')}) {
        INFO(payload);
        CHECK(!parse_request(payload).flaw.empty());
    }
}

TEST_CASE("a flawed command keeps its id for the reply") { CHECK(parse_request(R"({"a":1,"id":"x"})").id == "x"); }

TEST_CASE("commands that silence, disarm or listen are off until allowed") {
    Gatehouse house;
    house.gate.allow({});
    for (const char* command : {"acknowledge", "pause", "standby", "relearn", "listen"}) {
        CHECK(house.refusal(command).starts_with("not allowed"));
    }
    for (const char* command : {"arm", "resume", "agitate", "self-test", "ping"}) {
        CHECK(house.refusal(command).empty());
    }
    house.gate.allow({"pause"});
    CHECK(house.refusal("pause").empty());
    CHECK(!house.refusal("standby").empty());
}

TEST_CASE("a retained, old or repeated command is refused") {
    Gatehouse house;
    Request retained = parse_request("ping");
    retained.retained = true;
    CHECK(house.gate.refusal(retained, house.ledger, 0, noon).starts_with("retained"));
    CHECK(house.refusal(R"({"command":"pause","time":1799999995})").empty());
    CHECK(house.refusal(R"({"command":"pause","time":1799999980})").starts_with("old"));
    CHECK(house.refusal(R"({"command":"pause","time":1800000020})").starts_with("old"));
    CHECK(house.refusal(R"({"command":"ping","time":0})").empty());
    CHECK(house.refusal(R"({"command":"pause","id":"a"})").empty());
    CHECK(house.refusal(R"({"command":"pause","id":"a"})").starts_with("repeated"));
}

TEST_CASE("hazard 19: a command that quotes a status is dated without the wall clock") {
    Gatehouse house;
    for (int second = 1; second <= 1000; ++second) {
        house.ledger.add(second);
    }
    const auto quoting = [&](const std::string& mark) {
        return house.refusal(R"({"command":"pause","time":0,)" + mark + "}", 1000);
    };
    CHECK(quoting(R"("boot":"b1","seq":995)").empty());
    for (const char* mark : {R"("boot":"b1","seq":985)", R"("boot":"b1","seq":0)", R"("boot":"b1","seq":1001)",
                             R"("boot":"b0","seq":1000)"}) {
        CHECK(quoting(mark).starts_with("old"));
    }
}

}  // namespace
}  // namespace bedwatch::hub
