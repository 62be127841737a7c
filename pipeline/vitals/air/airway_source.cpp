#include "pipeline/vitals/air/airway_source.hpp"

#include "pipeline/vitals/air/quantile_of.hpp"

namespace bedwatch::vitals::air {
namespace {

/// Times the noise's deviation: more than its whole swing, so the threshold can never sink into it.
constexpr float airway_noise_margin = 8;

/// Noise is measured at no more than this rate, so that a fast converter's smoothness does not hide it.
constexpr double noise_rate_hz = 25;
constexpr std::size_t min_roughness_readings = 16;

/// The median size of white noise's third difference, in deviations: 0.674 x sqrt(20).
constexpr float third_difference_gain = 3.02F;

/// The first breaths must be this alike in size and spacing, which a drift seldom is.
constexpr float alike_ratio = 2;

/// A hill under this share of its neighbours' area is air stirred by the heart, and is not counted in the rate.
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
    hills_ = {};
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
        noise_ = quantile_of(roughness_, 0.5F) / third_difference_gain;
        for (std::size_t index = 0; index < main.samples.size(); ++index) {
            const float value = main.samples[index] - (differential ? blocks[1].samples[index] : 0);
            if (!std::exchange(continuous_, true)) {
                smoother_.settle(value);
                readings_.clear();
                hills_.interrupt();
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
    // Until a rhythm is found, the hill under way is the only measure of a breath's size.
    const bool recent = time - hills_.hill().rose_at < 60 / per_minute_.low;
    const float peak = report_.tracking ? peak_ : (recent ? hills_.hill().height() : 0);
    const float floor = std::max(airway_noise_margin * noise_, 1e-5F * std::abs(value));
    switch (hills_.push(time, value, std::max(share_ * peak, floor))) {
        case HillFinder::Turn::rose:
            if (report_.tracking && time - report_.last_event() > 0.5 * 60 / per_minute_.high) {
                report_.events.push(time);
            }
            break;
        case HillFinder::Turn::fell:
            note_breath(hills_.hill());
            break;
        case HillFinder::Turn::none:
            break;
    }
}

void AirwaySource::note_breath(const HillFinder::Hill& hill) {
    areas_.push(hill.height() * static_cast<float>(hill.fell_at - hill.rose_at));
    const bool whole = areas_.back() >= whole_breath_share * quantile_of(areas_, 0.75F);
    breaths_.push({hill.rose_at, hill.height(), whole, std::exchange(follows_on_, true)});
    if (!report_.tracking) {
        if (!has_rhythm()) {
            return;
        }
        report_.tracking = true;
        report_.events.push(hill.rose_at);
    }
    heights_.push(hill.height());
    peak_ = quantile_of(heights_, 0.75F);
    report_.amplitude = peak_;
    report_.quality =
        0.5F + 0.5F * dsp::ramp(peak_, airway_noise_margin * noise_, 4 * airway_noise_margin * noise_ + 1e-20F);
    report_.weak = peak_ < 2 * airway_noise_margin * noise_;
}

bool AirwaySource::has_rhythm() const {
    if (breaths_.size() < 2) {
        return false;
    }
    const Breath& last = breaths_.back(0);
    const Breath& before = breaths_.back(1);
    const Seconds interval = last.time - before.time;
    if (!last.follows_on || !alike(last.height, before.height) || interval > 60 / per_minute_.low ||
        interval < 50 / per_minute_.high) {
        return false;
    }
    // Two hills far above the noise are enough, or the slowest breather would not be found in time.
    const bool towering = last.height > 5 * airway_noise_margin * noise_;
    return towering || (breaths_.size() > 2 && alike(interval, before.time - breaths_.back(2).time));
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
    const bool known = report_.tracking && count >= min_intervals && fresh && per_minute <= 1.1 * per_minute_.high;
    report_.per_minute = known ? std::optional(static_cast<float>(per_minute)) : std::nullopt;
    report_.confidence =
        known ? report_.quality * (1 - 0.5F * dsp::ramp(static_cast<float>(change / total), 0.1F, 0.6F)) : 0;
    report_.irregular = known && change > irregular_share * total;
}

}  // namespace bedwatch::vitals::air
