#include "pipeline/airflow/airway_source.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::airflow {
namespace {

/// Times the noise's deviation: more than its whole swing, so the threshold can never sink into it.
constexpr float airway_noise_margin = 8;

/// Noise is measured at no more than this rate, so that a fast converter's smoothness does not hide it.
constexpr double noise_rate_hz = 25;
constexpr std::size_t min_roughness_readings = 16;
/// A burst of noise shows in this many, well before it has moved the median.
constexpr std::size_t burst_readings = 8;

/// The median size of white noise's third difference, in deviations: 0.674 x sqrt(20).
constexpr float third_difference_gain = 3.02F;

/// The first breaths must be this alike in size and spacing, which a drift seldom is.
constexpr float alike_ratio = 1.6F;
constexpr float same_foot_share = 0.2F;
constexpr std::size_t peaks_to_find = 5;

/// A smooth peak is this far above the noise's floor, and the trace travels little further than up it and down.
constexpr float smooth_height = 4;
constexpr float smooth_travel = 1.15F;

/// A peak under this share of its neighbours' area is air stirred by the heart, and is not counted in the rate.
constexpr float whole_breath_share = 0.3F;

constexpr Seconds airway_rate_window_s = 30;
constexpr int min_intervals = 2;

/// Mean change from one interval to the next, as a share of their mean.
constexpr double irregular_share = 0.35;

bool alike(double left, double right) { return std::max(left, right) <= alike_ratio * std::min(left, right); }

}  // namespace

AirwaySource::AirwaySource(const DetectionSettings& settings, std::vector<Input> inputs, double sensor_rate_hz)
    : Source(Evidence::airflow, std::move(inputs)),
      per_minute_(settings.breaths_per_minute),
      share_(static_cast<float>(settings.airway_share)),
      noise_stride_(static_cast<std::size_t>(std::lround(rate_hz / std::min(sensor_rate_hz, noise_rate_hz)))),
      smoother_(dsp::Biquad::low_pass(rate_hz, 2 * per_minute_.high / 60)) {}

void AirwaySource::restart() {
    roughness_.clear();
    heights_.clear();
    areas_.clear();
    breaths_.clear();
    peaks_ = {};
    peak_ = 0;
    continuous_ = false;
    report_ = {};
}

void AirwaySource::step(std::span<const Block> blocks, const Context& /*context*/) {
    const Block& main = blocks.front();
    const bool differential = blocks.size() > 1 && blocks[1].working;
    const bool missing = main.missing > 0.5F || (differential && blocks[1].missing > 0.5F);
    continuous_ &= !missing && differential == differential_;
    differential_ = differential;
    if (!missing) {
        noise_ = std::max(dsp::quantile(roughness_, 0.5F), dsp::quantile(roughness_, 0.25F, burst_readings)) /
                 third_difference_gain;
        for (std::size_t index = 0; index < main.samples.size(); ++index) {
            const float value = main.samples[index] - (differential ? blocks[1].samples[index] : 0);
            if (!std::exchange(continuous_, true)) {
                smoother_.settle(value);
                readings_.clear();
                peaks_.interrupt();
                follows_on_ = false;
            }
            measure_noise(value);
            report_.trace[index] = smoother_(value);
            take(main.start + static_cast<double>(index) / rate_hz, report_.trace[index]);
        }
    }
    update_rate(main.start + step_s);
}

void AirwaySource::measure_noise(float value) {
    if (until_reading_-- > 0) {
        return;
    }
    until_reading_ = noise_stride_ - 1;
    readings_.push(value);
    if (readings_.size() == 4) {
        roughness_.push(std::abs(readings_.back(0) - readings_.back(3) - 3 * (readings_.back(1) - readings_.back(2))));
    }
}

void AirwaySource::take(Seconds time, float value) {
    if (roughness_.size() < min_roughness_readings) {
        return;
    }
    // Until a rhythm is found, the peak under way is the only measure of a breath's size.
    const bool recent = time - peaks_.peak().rose_at < 60 / per_minute_.low;
    const float peak = report_.following() ? peak_ : (recent ? peaks_.peak().height() : 0);
    const float floor = std::max(airway_noise_margin * noise_, 1e-5F * std::abs(value));
    switch (peaks_.push(time, value, std::max(share_ * peak, floor))) {
        case dsp::PeakDetector::Turn::rose:
            if (report_.following() && time - report_.last_event() > 0.5 * 60 / per_minute_.high) {
                report_.events.push(time);
            }
            break;
        case dsp::PeakDetector::Turn::fell:
            note_breath(peaks_.peak());
            break;
        case dsp::PeakDetector::Turn::none:
            break;
    }
}

void AirwaySource::note_breath(const dsp::PeakDetector::Peak& peak) {
    areas_.push(peak.height() * static_cast<float>(peak.fell_at - peak.rose_at));
    const bool whole = areas_.back() >= whole_breath_share * dsp::quantile(areas_, 0.75F);
    const bool smooth =
        peak.height() > smooth_height * airway_noise_margin * noise_ && peak.travel < smooth_travel * peak.direct;
    if (!whole && !report_.following()) {
        return;
    }
    breaths_.push({peak.rose_at, peak.foot, peak.height(), whole, smooth, std::exchange(follows_on_, true)});
    if (!report_.following()) {
        if (!has_rhythm()) {
            return;
        }
        report_.reason = SourceReason::rhythm;
        report_.events.push(peak.rose_at);
    }
    heights_.push(peak.height());
    peak_ = dsp::quantile(heights_, 0.75F);
    report_.amplitude = peak_;
    report_.quality =
        0.5F + 0.5F * dsp::ramp(peak_, airway_noise_margin * noise_, 4 * airway_noise_margin * noise_ + 1e-20F);
    report_.weak = peak_ < 2 * airway_noise_margin * noise_;
}

/// A drift also has peaks, but they are ragged and never come back to the same level.
bool AirwaySource::has_rhythm() const {
    std::size_t run = 1;
    for (; run < breaths_.size(); ++run) {
        const Breath& later = breaths_.back(run - 1);
        const Breath& earlier = breaths_.back(run);
        const Seconds interval = later.time - earlier.time;
        const bool in_time = interval <= 60 / per_minute_.low && interval >= 50 / per_minute_.high &&
                             alike(interval, breaths_.back(0).time - breaths_.back(1).time);
        const bool in_level =
            alike(later.height, earlier.height) && std::abs(later.foot - earlier.foot) < same_foot_share * later.height;
        if (!later.follows_on || !in_time || !in_level) {
            break;
        }
        // Two smooth ones are enough, or the slowest breather would not be found in time.
        if (later.smooth && earlier.smooth) {
            return true;
        }
    }
    return run >= peaks_to_find;
}

void AirwaySource::update_rate(Seconds now) {
    Seconds total = 0;
    Seconds change = 0;
    Seconds previous = 0;
    Seconds later = never;
    int count = 0;
    for (std::size_t age = 0; age < breaths_.size(); ++age) {
        const Breath& breath = breaths_.back(age);
        if (now - breath.time > airway_rate_window_s && count >= min_intervals) {
            break;
        }
        if (breath.whole) {
            if (const Seconds interval = later - breath.time; interval > 0 && interval <= 1.2 * 60 / per_minute_.low) {
                change += count++ > 0 ? std::abs(interval - previous) : 0;
                total += previous = interval;
            }
            later = breath.time;
        }
        later = breath.follows_on ? later : never;
    }
    const double per_minute = count > 0 ? 60 * count / total : 0;
    const bool fresh = now - report_.last_event() < std::max(2.5 * 60 / per_minute, 5.0) && !breaths_.empty() &&
                       now - breaths_.back().time < airway_rate_window_s;
    const bool known = report_.following() && count >= min_intervals && fresh;
    report_.per_minute = known ? std::optional(static_cast<float>(per_minute)) : std::nullopt;
    report_.confidence =
        known ? report_.quality * (1 - 0.5F * dsp::ramp(static_cast<float>(change / total), 0.1F, 0.6F)) : 0;
    report_.irregular = known && change > irregular_share * total;
}

}  // namespace bedwatch::airflow
