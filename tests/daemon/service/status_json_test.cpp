#include "daemon/service/status_json.hpp"

#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

using namespace bedwatch;

TEST_CASE("the status is JSON with null for what is unknown") {
    Status status;
    status.state = State::alert0;
    status.heart_rate = Reading{128.44F, 0.05F, {Role::mat, 2}};
    status.measures.pre_ejection_change_ms = -3.26F;
    status.measures.spo2 = std::nanf("");
    status.alarms.push_back({.kind = AlarmKind::apnea, .active = true, .id = 7});
    service::JsonWriter writer;
    service::write_status_fields(writer.object(), status);
    const auto json = nlohmann::json::parse(writer.finish());
    CHECK(json.at("state") == "ALERT0");
    CHECK(json.at("heart_rate") == 128.4);
    CHECK(json.at("heart_rate_confidence") == 0.05);
    CHECK(json.at("heart_rate_source") == "mat2");
    CHECK(json.at("respiration_rate").is_null());
    CHECK(json.at("pre_ejection_change_ms") == -3.3);
    CHECK(json.at("spo2").is_null());
    CHECK(json.at("alarms").dump() == R"([{"acknowledged":false,"active":true,"id":7,"kind":"apnea","level":0}])");
}
