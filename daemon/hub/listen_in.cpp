#include "daemon/hub/listen_in.hpp"

#include <algorithm>
#include <cmath>

namespace bedwatch::hub {
namespace {

constexpr std::size_t pcm_bytes_per_s = 2 * static_cast<std::size_t>(ListenIn::rate_hz);
constexpr std::size_t min_audio_bytes = pcm_bytes_per_s / 5;
constexpr std::size_t max_audio_bytes = pcm_bytes_per_s / 2;
/// Two short winks every two seconds: like none of the alarm patterns.
constexpr Seconds wink_s = 0.1;
constexpr Seconds wink_period_s = 2;

}  // namespace

ListenIn::ListenIn(const std::vector<Channel>& channels) {
    const auto found = std::ranges::find(channels, Role::sound, [](const Channel& each) { return each.id.role; });
    if (found != channels.end()) {
        channel_ = static_cast<std::size_t>(found - channels.begin());
        rails_ = found->rails.value_or(rails_);
    }
}

CommandResult ListenIn::start(Seconds now, Seconds duration_s) {
    if (!channel_) {
        return {false, "this hub has no sound sensor"};
    }
    if (!active(now)) {
        pcm_.clear();
    }
    until_ = now + duration_s;
    return {true, {}};
}

void ListenIn::hear(const SampleBlock& block, Seconds now) {
    if (!active(now) || block.channel != channel_) {
        return;
    }
    for (const float sample : decimator_.process(block).samples) {
        const float level = (2 * sample - rails_.low - rails_.high) / (rails_.high - rails_.low);
        const long value = std::isfinite(level) ? std::lround(std::clamp(level, -1.0F, 1.0F) * 32767) : 0;
        const auto bits = static_cast<std::uint16_t>(value);
        pcm_.push_back(static_cast<char>(bits & 0xffU));
        pcm_.push_back(static_cast<char>(bits >> 8U));
    }
}

std::string ListenIn::take_audio() {
    if (pcm_.size() < min_audio_bytes) {
        return {};
    }
    std::string newest = pcm_.substr(pcm_.size() - std::min(pcm_.size(), max_audio_bytes));
    pcm_.clear();
    return newest;
}

void ListenIn::show(Outputs& outputs, Seconds now) const {
    const auto step = static_cast<int>(std::fmod(now, wink_period_s) / wink_s);
    if (active(now) && outputs.sound == Sound::none && (step == 0 || step == 2)) {
        outputs.alarm_light = !outputs.alarm_light;
        outputs.ok_light = false;
    }
}

}  // namespace bedwatch::hub
