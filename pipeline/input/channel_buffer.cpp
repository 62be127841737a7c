#include "pipeline/input/channel_buffer.hpp"

#include <algorithm>
#include <cmath>

namespace bedwatch::input {
namespace {

constexpr std::uint8_t missing_mark = 1;
constexpr std::uint8_t clipped_mark = 2;
constexpr std::uint8_t dropped_mark = 4;

/// Of the range. A body drives a sensor to its rail by degrees; only a broken contact gets there in one such step.
constexpr float dropout_share = 0.25F;

/// A converter at its rail still jitters by a count or two of 1024.
constexpr float rail_margin = 0.002F;

/// A block dated further off than this follows a gap or repeats samples; nearer, it is jitter or drift.
constexpr Seconds max_jitter_s = 0.1;

/// Seconds a second by which the time base follows the sensor's: above any oscillator's error, below a rate's
/// tolerance.
constexpr double max_slew = 0.01;
constexpr Seconds slew_time_constant_s = 5;

/// Squares of anything larger would overflow a float; no sensor gives it.
constexpr float max_magnitude = 1e15F;

Rails clip_levels(const Channel& channel) {
    if (!channel.rails) {
        return {-max_magnitude, max_magnitude};
    }
    const float margin = rail_margin * (channel.rails->high - channel.rails->low);
    return {channel.rails->low + margin, channel.rails->high - margin};
}

/// An R peak or a clap does reach the rail in one step.
float largest_step(const Channel& channel) {
    const Role role = channel.id.role;
    const bool is_slow = role == Role::mat || role == Role::chamber || role == Role::effort || role == Role::airway;
    return channel.rails && is_slow ? dropout_share * (channel.rails->high - channel.rails->low) : max_magnitude;
}

}  // namespace

ChannelBuffer::ChannelBuffer(const Channel& channel, Seconds start, Seconds keep_s)
    : channel_(channel),
      clip_levels_(clip_levels(channel)),
      largest_step_(largest_step(channel)),
      origin_(start),
      keep_(static_cast<std::size_t>(keep_s * channel.rate_hz) + 16),
      begin_(-static_cast<Index>(keep_)),
      size_(keep_),
      values_(keep_ + keep_ / 2),
      marks_(values_.size(), missing_mark) {}

ChannelBuffer::Index ChannelBuffer::index_of(Seconds time) const {
    // The allowance keeps a sample that lies exactly on a step's edge on one side of it.
    return static_cast<Index>(std::ceil(position_of(time) - 1e-3));
}

void ChannelBuffer::push(Seconds start, std::span<const float> samples) {
    if (samples.empty() || !std::isfinite(start)) {
        return;
    }
    const Seconds error = start - end_time();
    const bool after_gap = marks_[size_ - 1] == missing_mark;
    if (after_gap || std::abs(error) > std::max(max_jitter_s, 0.6 / channel_.rate_hz)) {
        const Index offset = std::llround(error * channel_.rate_hz);
        append_missing(offset);
        // The new samples keep their exact times, since delays between channels are measured.
        origin_ += error - static_cast<double>(offset) / channel_.rate_hz;
        samples = samples.subspan(static_cast<std::size_t>(std::clamp<Index>(-offset, 0, std::ssize(samples))));
    } else if (std::abs(error) > 1e-4) {
        const Seconds length = static_cast<double>(samples.size()) / channel_.rate_hz;
        const Seconds correction = error * std::min(1.0, length / slew_time_constant_s);
        origin_ += std::clamp(correction, -max_slew * length, max_slew * length);
    }
    while (!samples.empty()) {
        const std::size_t count = std::min(samples.size(), keep_ / 2);
        append(samples.first(count));
        samples = samples.subspan(count);
    }
}

void ChannelBuffer::give_up_until(Seconds time) {
    if (time > end_time()) {
        append_missing(index_of(time) - end());
    }
}

ChannelBuffer::Flaws ChannelBuffer::flaws(Index from, Index to) const {
    const Index first = std::clamp(from, begin(), end());
    const Index last = std::clamp(to, first, end());
    unsigned missing = 0;
    unsigned clipped = 0;
    unsigned dropped = 0;
    for (const std::uint8_t mark :
         std::span(marks_).subspan(static_cast<std::size_t>(first - begin_), static_cast<std::size_t>(last - first))) {
        missing += mark & 1U;
        clipped += mark >> 1U & 1U;
        dropped += mark >> 2U;
    }
    const auto count = static_cast<float>(std::max<Index>(to - from, 1));
    return {static_cast<float>(missing + (to - from) - (last - first)) / count, static_cast<float>(clipped) / count,
            static_cast<float>(dropped) / count};
}

void ChannelBuffer::make_room(std::size_t count) {
    if (size_ + count <= values_.size()) {
        return;
    }
    const auto dropped = static_cast<std::ptrdiff_t>(size_ - keep_);
    std::copy_n(values_.begin() + dropped, keep_, values_.begin());
    std::copy_n(marks_.begin() + dropped, keep_, marks_.begin());
    begin_ += dropped;
    size_ = keep_;
}

void ChannelBuffer::append(std::span<const float> samples) {
    make_room(samples.size());
    const auto is_valid = [](float sample) { return std::abs(sample) < max_magnitude; };
    if (const auto first = std::ranges::find_if(samples, is_valid); !has_had_data_ && first != samples.end()) {
        // Otherwise the sensor's bias would arrive as a step from zero.
        std::ranges::fill(values_, *first);
        has_had_data_ = true;
    }
    float* values = &values_[size_];
    std::uint8_t* marks = &marks_[size_];
    const Rails clip = clip_levels_;
    const bool rests_low = channel_.id.role == Role::airway;  // between two breaths
    float held = values_[size_ - 1];
    for (std::size_t index = 0; index < samples.size(); ++index) {
        const float sample = samples[index];
        const bool at_rail = sample <= clip.low || sample >= clip.high;
        if (!is_valid(sample)) {
            marks[index] = missing_mark;
        } else if (at_rail && (rests_low ? sample - held : std::abs(sample - held)) > largest_step_) {
            marks[index] = missing_mark | dropped_mark;
        } else {
            held = sample;
            marks[index] = at_rail ? clipped_mark : 0;
        }
        values[index] = held;
    }
    size_ += samples.size();
}

void ChannelBuffer::append_missing(Index count) {
    const Index skipped = std::max<Index>(0, count - static_cast<Index>(values_.size()));
    begin_ += skipped;
    for (count -= skipped; count > 0;) {
        const auto chunk = static_cast<std::size_t>(std::min(count, static_cast<Index>(keep_ / 2)));
        make_room(chunk);
        std::fill_n(&values_[size_], chunk, values_[size_ - 1]);
        std::fill_n(&marks_[size_], chunk, missing_mark);
        size_ += chunk;
        count -= static_cast<Index>(chunk);
    }
}

}  // namespace bedwatch::input
