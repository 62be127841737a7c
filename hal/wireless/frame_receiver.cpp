#include "hal/wireless/frame_receiver.hpp"

#include <algorithm>

namespace bedwatch::hal {
namespace {

/// How long a frame waits for one that it has overtaken. The pipeline waits little longer for samples.
constexpr Seconds reorder_wait_s = 0.15;

/// Seconds a second: twenty times the error of a poor crystal.
constexpr double max_clock_drift = 0.002;

/// A frame dated further than this from its arrival is of no use, and as much silence ends a session.
constexpr Seconds max_disagreement_s = 3;

constexpr Seconds battery_lifetime_s = 60;

/// Seconds' worth of frames; more than this at once is a flood.
constexpr std::size_t max_waiting_frames = 128;

Seconds start_of(const SampleRun& run) { return static_cast<double>(run.counter) / run.rate_hz; }

Seconds last_sample_of(const Frame& frame) {
    Seconds last = never;
    for (const SampleRun& run : frame.runs) {
        last = std::max(last, start_of(run) + static_cast<double>(run.samples.size() - 1) / run.rate_hz);
    }
    return last;
}

/// Starts `run` at `next_counter` if that is a short way before it, and moves `next_counter` to its end.
void fill_gap(SampleRun& run, std::uint64_t& next_counter) {
    if (run.counter > next_counter && static_cast<double>(run.counter - next_counter) <= max_run_s * run.rate_hz) {
        run.samples.insert(run.samples.begin(), static_cast<std::size_t>(run.counter - next_counter), missing_sample);
        run.counter = next_counter;
    }
    next_counter = run.counter + run.samples.size();
}

}  // namespace

void FrameReceiver::receive(Frame frame, Seconds arrival) {
    for (const SampleRun& run : frame.runs) {
        const std::optional<std::size_t> index = index_of(run.id);
        if (index && channels_[*index].rate_hz != run.rate_hz) {
            throw FrameError(name(run.id) + " comes at " + std::to_string(run.rate_hz) + " Hz, but the settings say " +
                             std::to_string(static_cast<int>(channels_[*index].rate_hz)));
        }
    }
    const Seconds taken = last_sample_of(frame);
    const Seconds offset = arrival - taken;
    if (!session_ || frame.boot != session_->boot || offset < session_->offset - max_disagreement_s) {
        // Neither a straggler from before a restart nor one wild counter may upset a module that is being heard.
        const bool restarted = !session_ || (frame.boot != session_->boot && !was_earlier_boot(frame.boot));
        if (!restarted && arrival - last_heard_ < max_disagreement_s) {
            return;
        }
        if (session_) {
            earlier_boots_.push(session_->boot);
        }
        session_ = Session{frame.boot, frame.sequence, offset, taken};
    }
    Session& session = *session_;
    const bool after_its_turn = frame.sequence < session.next_sequence && taken <= session.released_to;
    if (after_its_turn || offset > session.offset + max_disagreement_s ||
        session.waiting.size() >= max_waiting_frames) {
        return;
    }
    // The quickest frames show the true offset, so it falls at once, and rises only as fast as a clock drifts.
    session.offset = std::min(offset, session.offset + max_clock_drift * std::max(0., taken - session.newest));
    session.newest = std::max(session.newest, taken);
    last_heard_ = arrival;
    battery_percent_ = frame.battery_percent;
    const std::uint32_t sequence = frame.sequence;
    session.waiting.try_emplace(sequence, Waiting{std::move(frame), arrival});
}

std::vector<FrameReceiver::Ready> FrameReceiver::release(Seconds now) {
    std::vector<Ready> ready;
    while (session_ && !session_->waiting.empty()) {
        Session& session = *session_;
        const auto first = session.waiting.begin();
        Frame& frame = first->second.frame;
        if (frame.sequence > session.next_sequence) {
            if (now - first->second.arrival < reorder_wait_s) {
                break;
            }
            lost_ += frame.sequence - session.next_sequence;
        }
        session.next_sequence = frame.sequence + 1;
        session.released_to = std::max(session.released_to, last_sample_of(frame));
        for (SampleRun& run : frame.runs) {
            if (const std::optional<std::size_t> index = index_of(run.id)) {
                fill_gap(run, session.next_counters.try_emplace(*index, run.counter).first->second);
                const Seconds start = start_of(run) + session.offset;
                ready.push_back({*index, start, std::move(run)});
            }
        }
        session.waiting.erase(first);
    }
    return ready;
}

std::optional<float> FrameReceiver::battery_percent(Seconds now) const {
    if (!battery_percent_ || now - last_heard_ > battery_lifetime_s) {
        return std::nullopt;
    }
    return static_cast<float>(*battery_percent_);
}

std::optional<std::size_t> FrameReceiver::index_of(ChannelId id) const {
    const auto found = std::ranges::find(channels_, id, &Channel::id);
    return found == channels_.end() ? std::nullopt : std::optional(static_cast<std::size_t>(found - channels_.begin()));
}

bool FrameReceiver::was_earlier_boot(std::uint32_t boot) const {
    for (std::size_t age = 0; age < earlier_boots_.size(); ++age) {
        if (earlier_boots_.back(age) == boot) {
            return true;
        }
    }
    return false;
}

}  // namespace bedwatch::hal
