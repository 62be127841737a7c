#include "hal/sim/simulated_bed.hpp"

#include <algorithm>

#include "hal/sim/transducer.hpp"

namespace bedwatch::sim {
namespace {

/// Samples are handed over at least this often, so a long read takes no more memory than a short one.
constexpr std::int64_t ticks_per_block = 50;

const Script& checked(const Script& script) {
    const auto require = [](bool holds, const std::string& problem) {
        if (!holds) {
            throw std::invalid_argument("simulated bed: " + problem);
        }
    };
    const auto require_value = [&](EventKind kind, std::optional<double> value) {
        const EventValues values = values_of(kind);
        require(!value || (*value >= values.min && *value <= values.max),
                "the value of " + std::string(name(kind)) + " is out of range");
    };
    require(!script.channels.empty() && script.channels.size() <= max_channels,
            "expected 1 to " + std::to_string(max_channels) + " channels");
    require(script.events.size() <= max_events, "more than " + std::to_string(max_events) + " events");
    require(script.repeat_every >= 1, "events cannot repeat more than once a second");
    require_value(EventKind::heart_rate, script.heart_rate);
    require_value(EventKind::breath_rate, script.breath_rate);
    for (const SimulatedChannel& channel : script.channels) {
        require(
            channel.rate_hz == 0 || (channel.rate_hz >= min_sample_rate_hz && channel.rate_hz <= max_sample_rate_hz),
            "the rate of " + name(channel.id) + " is out of range");
    }
    for (const Event& event : script.events) {
        require(event.value || !values_of(event.kind).required, std::string(name(event.kind)) + " needs a value");
        require_value(event.kind, event.value);
    }
    return script;
}

}  // namespace

class SimulatedBed::Parts {
public:
    explicit Parts(const Script& script) : duration_(script.duration), schedule_(script), body_(script), room_(script) {
        for (const SimulatedChannel& channel : script.channels) {
            tracks_.push_back({Transducer(channel, script)});
        }
    }

    const Channel& channel(std::size_t index) const { return tracks_[index].transducer.channel(); }
    Truth truth() const { return body_.truth(read_to_); }

    bool read_until(Seconds time, Shake shake, SampleSink& sink) {
        const Seconds end = std::min(time, duration_);
        while (read_to_ < end) {
            if (read_to_ >= tick_end()) {
                if (ticks_ % ticks_per_block == 0) {
                    hand_over(sink);
                }
                tick(shake);
            }
            read_to_ = std::min(end, tick_end());
            for (Track& track : tracks_) {
                render(track);
            }
        }
        hand_over(sink);
        return time <= duration_;
    }

private:
    struct Track {
        Transducer transducer;
        std::int64_t taken = 0;
        std::vector<float> waiting = {};
    };

    Seconds tick_end() const { return static_cast<double>(ticks_) / ticks_per_s; }

    void tick(Shake shake) {
        if (schedule_.advance(tick_end(), shake)) {
            for (Track& track : tracks_) {
                track.transducer.follow(schedule_);
            }
        }
        ++ticks_;
        body_.advance(tick_end(), schedule_, shake);
        room_.advance(tick_end(), schedule_);
    }

    void render(Track& track) {
        const double rate_hz = track.transducer.channel().rate_hz;
        const Seconds end = tick_end();
        for (;; ++track.taken) {
            const Seconds time = static_cast<double>(track.taken) / rate_hz;
            if (time >= read_to_) {
                return;
            }
            track.waiting.push_back(track.transducer.sample(time, 1 - (end - time) * ticks_per_s, body_, room_));
        }
    }

    /// A stretch with no data is left out, as a dead device would leave it.
    void hand_over(SampleSink& sink) {
        const auto is_missing = [](float sample) { return std::isnan(sample); };
        for (std::size_t index = 0; index < tracks_.size(); ++index) {
            std::vector<float>& waiting = tracks_[index].waiting;
            const double rate_hz = channel(index).rate_hz;
            auto first = std::ranges::find_if_not(waiting, is_missing);
            while (first != waiting.end()) {
                const auto last = std::find_if(first, waiting.end(), is_missing);
                const auto number = tracks_[index].taken - (waiting.end() - first);
                sink.push({index, static_cast<double>(number) / rate_hz, rate_hz, {first, last}});
                first = std::find_if_not(last, waiting.end(), is_missing);
            }
            waiting.clear();
        }
    }

    Seconds duration_;
    Schedule schedule_;
    Body body_;
    Room room_;
    std::vector<Track> tracks_;
    std::int64_t ticks_ = 0;
    Seconds read_to_ = 0;
};

SimulatedBed::SimulatedBed(const Script& script) : parts_(std::make_unique<Parts>(checked(script))) {
    for (std::size_t index = 0; index < script.channels.size(); ++index) {
        channels_.push_back(parts_->channel(index));
    }
}

SimulatedBed::~SimulatedBed() = default;

bool SimulatedBed::read_until(Seconds time, SampleSink& sink) { return parts_->read_until(time, shake_, sink); }

Truth SimulatedBed::truth() const { return parts_->truth(); }

}  // namespace bedwatch::sim
