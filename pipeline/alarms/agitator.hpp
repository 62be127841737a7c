#pragma once

#include "pipeline/types/outputs.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::alarms {

/// Runs the agitator in bursts, with gaps in which the sensors can listen.
class Agitator {
public:
    void update(Seconds now, std::optional<int> rouse_level, const AlarmSettings& settings);

    /// One burst. False while the last one's listening gap lasts, so that requests cannot blind the sensors.
    bool request(Seconds now, Agitation strength, const AlarmSettings& settings);

    void write(Seconds now, Outputs& outputs) const;

private:
    void start(Seconds now, Agitation strength, const AlarmSettings& settings);

    Agitation strength_ = Agitation::off;
    Seconds burst_began_ = never;
    Seconds burst_ends_ = never;
    Seconds rousing_since_ = never;
    Agitation last_wanted_ = Agitation::off;
};

}  // namespace bedwatch::alarms
