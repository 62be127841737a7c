#include <doctest/doctest.h>

#include "daemon/history/export/averager.hpp"
#include "daemon/history/export/formats.hpp"
#include "tests/support/scratch_folder.hpp"

namespace bedwatch::history {
namespace {

TEST_CASE("no text becomes a formula or another cell") {
    CHECK(csv_text("cot-1") == "cot-1");
    CHECK(csv_text("=1+1") == "'=1+1");
    CHECK(csv_text(" @SUM(A1)") == "' @SUM(A1)");
    CHECK(csv_text("-2") == "'-2");
    CHECK(csv_text("\t+2") == "\"'\t+2\"");
    CHECK(csv_text("a;b") == "\"a;b\"");
    CHECK(csv_text("say \"hi\",\nthen") == "\"say \"\"hi\"\",\nthen\"");
}

TEST_CASE("averaging keeps the gravest state and the longest pause, and drops a measure that was mostly unknown") {
    std::vector<Vitals> rows;
    Averager averager(4, [&](Seconds /*start*/, const Vitals& vitals) { rows.push_back(vitals); });
    averager.add(
        Vitals{.time = 1, .state = State::ok, .heart_rate = 100, .respiration_rate = 40, .since_breath_s = 11});
    averager.add(Vitals{.time = 2, .state = State::alert0, .heart_rate = 110, .since_breath_s = 12});
    averager.add(Vitals{.time = 3, .state = State::fault});
    averager.add(Vitals{.time = 4, .state = State::ok, .since_breath_s = 0});
    averager.add(Vitals{.time = 5, .state = State::ok});
    averager.add(Vitals{.time = 6, .state = State::standby});
    averager.stop(6);
    REQUIRE(rows.size() == 2);
    CHECK(rows[0].state == State::alert0);
    CHECK(rows[0].heart_rate == 105);
    CHECK(rows[0].since_breath_s == 12);
    CHECK_FALSE(rows[0].respiration_rate);
    CHECK(rows[1].state == State::standby);
}

TEST_CASE("an export that fails leaves the old file as it was") {
    const testing::ScratchFolder folder;
    const std::string path = folder.write("night.csv", "old");
    TextOutput(path).write(std::string(100'000, 'x'));
    CHECK(folder.read("night.csv") == "old");
    CHECK(std::distance(std::filesystem::directory_iterator(folder / ""), {}) == 1);

    TextOutput output(path);
    output.write("new");
    output.commit();
    CHECK(folder.read("night.csv") == "new");
}

}  // namespace
}  // namespace bedwatch::history
