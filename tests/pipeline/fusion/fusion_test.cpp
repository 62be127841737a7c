#include "pipeline/fusion/fusion.hpp"

#include <doctest/doctest.h>

using namespace bedwatch;
using namespace bedwatch::fusion;

namespace {

struct Pads {
    Pads() {
        for (RhythmReport& report : reports) {
            report = {.quality = 0.9F, .reason = SourceReason::rhythm};
            report.events.push(10);
        }
    }

    const Rhythm& fuse(Seconds now, std::size_t count = 3) {
        std::vector<SourceInput> inputs;
        for (std::size_t index = 0; index < count; ++index) {
            states[index] = {{Role::mat, static_cast<int>(index) + 1}, Evidence::effort, reports[index].reason};
            inputs.push_back({&reports[index], &states[index]});
        }
        fusion.update(now, inputs, agitator, rhythm);
        return rhythm;
    }

    void offer(std::size_t pad, float per_minute, float confidence) {
        reports[pad].per_minute = per_minute;
        reports[pad].confidence = confidence;
    }

    std::array<RhythmReport, 3> reports;
    std::array<SourceState, 3> states;
    Fusion fusion{Fusion::Of::breaths};
    input::Disturbance agitator{0.5};
    Rhythm rhythm;
};

}  // namespace

TEST_CASE("any good pad's breath counts, and a noisy one cannot veto an alarm") {
    Pads pads;
    pads.reports[1].events.push(12);
    pads.reports[2].events.push(29);
    pads.reports[2].quality = 0.2F;
    CHECK(pads.fuse(30).last_event == 12);
    CHECK(pads.states[2].reason == SourceReason::outweighed);
}

TEST_CASE("only a source that follows the sleeper puts off an apnea") {
    Pads pads;
    pads.reports[1].events.push(29);
    pads.reports[1].reason = SourceReason::no_rhythm;
    CHECK(pads.fuse(30).last_event == 10);
    CHECK(pads.rhythm.status == SourceStatus::following);
}

TEST_CASE("movement at one pad stands in only briefly while another is calm") {
    Pads pads;
    pads.reports[0].last_movement = 40;
    CHECK(pads.fuse(40).last_movement == 18);
    pads.reports[1].last_movement = pads.reports[2].last_movement = 40;
    CHECK(pads.fuse(40).last_movement == 40);
}

TEST_CASE("hazard 3: what is sensed during a burst resets no timer") {
    Pads pads;
    pads.agitator.note(22, 23);
    pads.reports[0].events.push(22.5);
    pads.reports[0].last_effort = pads.reports[0].last_movement = 23.3;
    CHECK(pads.fuse(24, 1).last_event == 10);
    CHECK(pads.rhythm.last_movement == never);
}

TEST_CASE("a breath that is taken back is gone, but one from a sensor since lost stands") {
    Pads pads;
    pads.reports[2].events.push(14);
    CHECK(pads.fuse(15).last_event == 14);
    SUBCASE("taken back") {
        pads.reports[2].events.pop_back();
        CHECK(pads.fuse(16).last_event == 10);
    }
    SUBCASE("lost") { CHECK(pads.fuse(16, 2).last_event == 14); }
}

TEST_CASE("the rate is the one that most confidence agrees on, and null when contested or stale") {
    Pads pads;
    pads.offer(0, 80, 0.8F);
    pads.offer(1, 40, 0.5F);
    pads.offer(2, 41, 0.6F);
    const Reading reading = pads.fuse(11).rate.value();
    CHECK(reading.per_minute == 41);
    CHECK(name(reading.source) == "mat3");
    CHECK_FALSE(pads.fuse(31).rate);
    pads.offer(1, 40, 0.8F);
    CHECK_FALSE(pads.fuse(11, 2).rate);
}
