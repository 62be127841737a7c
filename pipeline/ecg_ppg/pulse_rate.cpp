#include "pipeline/ecg_ppg/pulse_rate.hpp"

namespace bedwatch::ecg_ppg {
namespace {

// Wider than any profile's range: a counted rate outside that is the very one to alarm on.
constexpr Range countable_per_minute{12, 320};
// The other of the two intervals must be nearly as slow, or it is one pause after an ectopic beat.
constexpr double slow_pair_share = 0.78;
// A slow rate outlives its last beat by this many intervals; beyond that the heart may have stopped.
constexpr double slow_rate_lifetime = 2;

/// The usual limit of an extreme bradycardia at each age.
double slow_per_minute(Profile profile) {
    switch (profile) {
        case Profile::adult:
            return 40;
        case Profile::infant:
            return 80;
        default:
            return 55;
    }
}

}  // namespace

PulseRate::PulseRate(const DetectionSettings& settings)
    : mean_(countable_per_minute), slow_interval_s_(60 / slow_per_minute(settings.profile)) {}

void PulseRate::add(Seconds beat, Link link) {
    if (link != Link::direct) {
        mean_.interrupt();
    }
    if (link == Link::broken) {
        run_.clear();
    }
    mean_.add(beat);
    run_.push(beat);
}

void PulseRate::clear() {
    mean_.clear();
    run_.clear();
}

dsp::BeatRate::Estimate PulseRate::at(Seconds now) const {
    dsp::BeatRate::Estimate estimate = mean_.at(now);
    if (run_.size() < 3) {
        return estimate;
    }
    const auto [shorter, longer] = std::minmax({run_.back(0) - run_.back(1), run_.back(1) - run_.back(2)});
    if (longer > slow_interval_s_ && shorter > slow_pair_share * slow_interval_s_ &&
        now - run_.back() < slow_rate_lifetime * longer) {
        const auto slow = static_cast<float>(60 / longer);
        estimate.per_minute = std::min(estimate.per_minute.value_or(slow), slow);
        estimate.coverage = 1;
    }
    return estimate;
}

}  // namespace bedwatch::ecg_ppg
