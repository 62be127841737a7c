#include "pipeline/vitals/roster.hpp"

namespace bedwatch::vitals {

std::vector<std::size_t> Roster::channels_with(Role role) const {
    std::vector<std::size_t> found;
    for (std::size_t index = 0; index < channels.size(); ++index) {
        if (channels[index].id.role == role) {
            found.push_back(index);
        }
    }
    return found;
}

std::optional<std::size_t> Roster::find(ChannelId id) const {
    for (std::size_t index = 0; index < channels.size(); ++index) {
        if (channels[index].id == id) {
            return index;
        }
    }
    return std::nullopt;
}

const Source* Roster::beat_source(std::size_t channel) const {
    for (const auto& source : sources) {
        if (source->gives_beats() && source->inputs().front().channel == channel) {
            return source.get();
        }
    }
    return nullptr;
}

}  // namespace bedwatch::vitals
