#include "pipeline/fusion/phase_agreement.hpp"

#include <doctest/doctest.h>

namespace bedwatch::fusion {
namespace {

/// Whether a source that breathes every `period_s` is in step, after `length_s`, with one that breathes every 2 s.
bool in_step_after(PhaseAgreement& agreement, Seconds from, Seconds length_s, Seconds period_s) {
    RhythmReport reference;
    RhythmReport source;
    source.reason = SourceReason::rhythm;
    reference.per_minute = 30.0F;
    for (int step = 0; step < length_s / step_s; ++step) {
        const Seconds now = from + step * step_s;
        if (const Seconds due = 2 * std::floor(now / 2); due > reference.last_event()) {
            reference.events.push(due);
        }
        if (const Seconds due = period_s * std::floor(now / period_s) - 0.7; due > source.last_event()) {
            source.events.push(due);
        }
        agreement.update(now, source, reference);
    }
    return agreement.in_step();
}

TEST_CASE("hazard 29: a microphone is in step only after it has kept step, whatever its delay") {
    PhaseAgreement agreement(Role::sound);
    CHECK_FALSE(in_step_after(agreement, 0, 10, 2));
    CHECK(in_step_after(agreement, 10, 20, 2));
}

TEST_CASE("hazard 29: a rhythm a sixth off the sleeper's pace is out of step") {
    for (const Role role : {Role::sound, Role::airway, Role::mat}) {
        PhaseAgreement agreement(role);
        CHECK(in_step_after(agreement, 0, 5, 2.33) == (role != Role::sound));
        CHECK_FALSE(in_step_after(agreement, 5, 60, 2.33));
    }
}

TEST_CASE("a sensor of airflow that falls silent keeps its standing") {
    for (const auto& [role, heard_s] : {std::pair(Role::sound, 40), {Role::airway, 40}, {Role::airway, 4}}) {
        PhaseAgreement agreement(role);
        REQUIRE(in_step_after(agreement, 0, heard_s, 2));
        CHECK(in_step_after(agreement, heard_s, 200, 1000));
    }
}

}  // namespace
}  // namespace bedwatch::fusion
