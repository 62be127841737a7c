#include "pipeline/input/feeder.hpp"

#include <cmath>

namespace bedwatch::input {
namespace {

/// The longest wait for later samples of a slow channel, just to interpolate it more smoothly.
constexpr Seconds max_interpolation_wait_s = 0.3;

dsp::SincKernel kernel_between(double input_hz, double output_hz) {
    if (output_hz == 0) {
        return {1, 1, 1};
    }
    if (input_hz > output_hz) {
        return {input_hz, output_hz};
    }
    return {input_hz, output_hz,
            std::max<std::size_t>(1, static_cast<std::size_t>(max_interpolation_wait_s * input_hz))};
}

}  // namespace

Feeder::Feeder(Analyser& analyser, const std::vector<MonitoredChannel>& channels, Seconds start)
    : analyser_(&analyser), blocks_(analyser.inputs().size()), start_(start) {
    for (const Input& input : analyser.inputs()) {
        const MonitoredChannel& channel = channels.at(input.channel);
        lanes_.push_back({&channel, input.rate_hz, kernel_between(channel.buffer().channel().rate_hz, input.rate_hz),
                          std::vector<float>(static_cast<std::size_t>(std::lround(input.rate_hz * step_s)))});
    }
}

void Feeder::catch_up(Seconds now, const RhythmReport& breathing, const RhythmReport& heart,
                      const Disturbances& disturbances) {
    if (!main_channel().working()) {
        skip_to(now);
        return;
    }
    const auto ready = [&](const Lane& lane) {
        return !lane.channel->working() || lane.has_arrived(analysed_until(), now);
    };
    while (std::ranges::all_of(lanes_, ready)) {
        const Seconds from = analysed_until();
        std::ranges::transform(lanes_, blocks_.begin(), [from](Lane& lane) { return lane.read(from); });
        if (!running_) {
            analyser_->restart();
            running_ = true;
        }
        analyser_->step(blocks_, {breathing, heart, disturbances.agitator.during(from, from + step_s),
                                  disturbances.sounder.during(from, from + step_s)});
        ++next_step_;
    }
}

void Feeder::skip_to(Seconds now) {
    running_ = false;
    next_step_ = std::llround((now - start_) / step_s);
}

bool Feeder::Lane::has_arrived(Seconds step_start, Seconds now) const {
    const ChannelBuffer& buffer = channel->buffer();
    const Seconds last_sample = step_start + (samples.empty() ? 0 : step_s - 1 / rate_hz);
    const double last_needed = buffer.position_of(last_sample) + static_cast<double>(kernel.reach());
    return last_needed + 1e-3 < std::min(static_cast<double>(buffer.end()), buffer.position_of(now));
}

Block Feeder::Lane::read(Seconds step_start) {
    const ChannelBuffer& buffer = channel->buffer();
    if (samples.empty()) {
        return {.start = step_start, .working = channel->working()};
    }
    const std::span<const float> held = buffer.samples();
    const double stride = buffer.channel().rate_hz / rate_hz;
    const double first = buffer.position_of(step_start) - static_cast<double>(buffer.begin());
    const double last = first + stride * static_cast<double>(samples.size() - 1);
    const auto reach = static_cast<double>(kernel.reach());
    if (first < reach || last + reach >= static_cast<double>(held.size())) {
        std::ranges::fill(samples, first < reach ? held.front() : held.back());
        return {.start = step_start, .samples = samples, .missing = 1, .clipped = 0, .working = channel->working()};
    }
    for (std::size_t index = 0; index < samples.size(); ++index) {
        samples[index] = kernel.at(held, first + stride * static_cast<int>(index));
    }
    const ChannelBuffer::Index to = buffer.index_of(step_start + step_s);
    const ChannelBuffer::Flaws flaws = buffer.flaws(std::min(buffer.index_of(step_start), to - 1), to);
    return {step_start, samples, flaws.missing, flaws.clipped, channel->working()};
}

}  // namespace bedwatch::input
