#include "pipeline/input/feeder.hpp"

#include <cmath>

namespace bedwatch::input {

Feeder::Feeder(Analyser& analyser, std::vector<MonitoredChannel>& channels, Seconds start)
    : analyser_(&analyser), blocks_(analyser.inputs().size()), start_(start) {
    for (const Input& input : analyser.inputs()) {
        MonitoredChannel& channel = channels.at(input.channel);
        lanes_.push_back({&channel, &channel.reader_at(input.rate_hz)});
    }
}

void Feeder::catch_up(Seconds now, const RhythmReport& breathing, const RhythmReport& heart,
                      const Disturbances& disturbances) {
    if (!main_channel().working()) {
        skip_to(now);
        return;
    }
    const auto ready = [&](const Lane& lane) {
        return !lane.channel->working() || lane.reader->has_arrived(lane.channel->buffer(), analysed_until(), now);
    };
    while (std::ranges::all_of(lanes_, ready)) {
        const Seconds from = analysed_until();
        for (std::size_t index = 0; index < lanes_.size(); ++index) {
            blocks_[index] = lanes_[index].reader->read(lanes_[index].channel->buffer(), from);
            blocks_[index].working = lanes_[index].channel->working();
        }
        if (!running_) {
            std::exchange(afresh_, false) ? analyser_->restart() : analyser_->resume();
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

}  // namespace bedwatch::input
