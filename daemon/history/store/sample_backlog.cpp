#include "daemon/history/store/sample_backlog.hpp"

#include <algorithm>
#include <cmath>

namespace bedwatch::history {
namespace {

/// A mat or a chamber is a microphone too. Sampled no faster than this, it holds no speech.
constexpr double fastest_silent_hz = 500;
constexpr double muffled_hz = 250;

/// Finer than the pipeline's steps.
constexpr double line_rate_hz = 50;

/// As in the pipeline, a block further off than this follows a gap. Nearer, its sensor's clock
/// drifts, which a sample repeated or left out now and then makes up for.
constexpr Seconds max_drift_s = 0.1;
constexpr Seconds ignored_drift_s = 0.02;

}  // namespace

bool may_store(const Channel& channel, bool sound_allowed) { return channel.id.role != Role::sound || sound_allowed; }

SampleBacklog::SampleBacklog(const Run& run, bool sound_allowed) {
    for (Channel channel : run.channels) {
        Input& input = inputs_.emplace_back(Input{channel.rate_hz, std::nullopt});
        const bool hears = channel.id.role == Role::mat || channel.id.role == Role::chamber;
        if (hears && !sound_allowed && channel.rate_hz > fastest_silent_hz) {
            channel.rate_hz = muffled_hz;
        }
        if (may_store(channel, sound_allowed)) {
            input.channel = add_channel(channel);
        }
    }
    const auto add_line = [&](Role role, bool fitted) {
        const bool is_free = std::ranges::find(channels_, ChannelId{role}, &Channel::id) == channels_.end();
        return fitted && is_free ? std::optional(add_channel({{role}, line_rate_hz, Rails{-1, 2}})) : std::nullopt;
    };
    if (!channels_.empty()) {
        agitator_ = add_line(Role::agitator, run.has_agitator);
        presence_ = add_line(Role::presence, run.has_pressure_switch);
    }
}

std::size_t SampleBacklog::add_channel(const Channel& channel) {
    channels_.push_back(channel);
    pieces_.emplace_back();
    return channels_.size() - 1;
}

void SampleBacklog::add(const Batch& batch) {
    std::span<const float> samples = batch.samples;
    for (const Batch::Block& block : batch.blocks) {
        add_block(inputs_[block.channel], block.start, samples.first(block.count));
        samples = samples.subspan(block.count);
    }
    for (const Batch::LineChange& change : batch.line_changes) {
        add_lines(change.time);
        lines_ = change.lines;
    }
    add_lines(batch.now);
}

void SampleBacklog::add_block(Input& input, Seconds start, std::span<const float> samples) {
    if (!input.channel || samples.empty()) {
        return;
    }
    const double late = start * input.rate_hz - input.next;
    if (std::abs(late) > std::max(max_drift_s * input.rate_hz, 0.6)) {
        input.next = std::round(start * input.rate_hz);
        if (channels_[*input.channel].rate_hz != input.rate_hz) {
            input.muffler.emplace(input.rate_hz, muffled_hz);
            input.next_muffled = std::round(start * muffled_hz);
        }
    } else if (std::abs(late) > std::max(ignored_drift_s * input.rate_hz, 1.0)) {
        const std::size_t slip = 1 + samples.size() / 100;
        if (late > 0) {
            add_samples(input, std::vector<float>(slip, samples.front()));
        } else {
            samples = samples.subspan(slip);
        }
    }
    add_samples(input, samples);
}

void SampleBacklog::add_samples(Input& input, std::span<const float> samples) {
    if (input.muffler) {
        const std::span<const float> muffled = input.muffler->process(samples);
        keep(*input.channel, input.next_muffled, muffled);
        input.next_muffled += static_cast<double>(muffled.size());
    } else {
        keep(*input.channel, input.next, samples);
    }
    input.next += static_cast<double>(samples.size());
}

void SampleBacklog::add_lines(Seconds until) {
    const double count = std::max(0.0, std::ceil(until * line_rate_hz - 1e-3) - next_line_sample_);
    for (const auto& [channel, on] : {std::pair(agitator_, lines_.agitating), {presence_, lines_.switch_closed}}) {
        if (channel) {
            keep(*channel, next_line_sample_, std::vector<float>(static_cast<std::size_t>(count), on ? 1 : 0));
        }
    }
    next_line_sample_ += count;
}

void SampleBacklog::keep(std::size_t channel, double first, std::span<const float> samples) {
    std::deque<Piece>& pieces = pieces_[channel];
    if (pieces.empty() || pieces.back().end() != first ||
        static_cast<double>(pieces.back().samples.size()) >= channels_[channel].rate_hz) {
        if (!pieces.empty()) {
            pieces.back().samples.shrink_to_fit();
        }
        pieces.push_back({first, {}});
    }
    pieces.back().samples.insert(pieces.back().samples.end(), samples.begin(), samples.end());
}

void SampleBacklog::forget_before(Seconds time) {
    for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
        std::erase_if(pieces_[channel],
                      [&](const Piece& piece) { return piece.end() < time * channels_[channel].rate_hz; });
    }
}

void SampleBacklog::read(Seconds from, Seconds to, Seconds origin, SampleSink& sink) const {
    for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
        const double rate_hz = channels_[channel].rate_hz;
        for (const Piece& piece : pieces_[channel]) {
            if (piece.end() > from * rate_hz && piece.first < to * rate_hz) {
                sink.push({channel, piece.first / rate_hz - origin, rate_hz, piece.samples});
            }
        }
    }
}

std::optional<Rails> SampleBacklog::extent(std::size_t channel, Seconds from) const {
    Rails found{std::numeric_limits<float>::max(), std::numeric_limits<float>::lowest()};
    for (const Piece& piece : pieces_[channel]) {
        if (piece.end() <= from * channels_[channel].rate_hz) {
            continue;
        }
        for (const float sample : piece.samples) {
            if (std::abs(sample) < 1e15F) {
                found = {std::min(found.low, sample), std::max(found.high, sample)};
            }
        }
    }
    return found.low <= found.high ? std::optional(found) : std::nullopt;
}

}  // namespace bedwatch::history
