#include "pipeline/types/settings.hpp"

namespace bedwatch {

// docs/alarms.md gives the source of each very low heart rate.
PipelineSettings defaults_for(Profile profile) {
    PipelineSettings settings;
    DetectionSettings& detection = settings.detection;
    AlarmSettings& alarms = settings.alarms;
    detection.profile = profile;
    switch (profile) {
        case Profile::infant:
            detection.breaths_per_minute = {10, 100};
            detection.beats_per_minute = {40, 240};
            alarms.apnea_s = {12, 15, 20};
            alarms.heart_rate = {80, 220};
            alarms.heart_rate_very_low = 60;
            alarms.respiration = {15, 90};
            break;
        case Profile::child:
            detection.breaths_per_minute = {6, 60};
            detection.beats_per_minute = {35, 220};
            alarms.apnea_s = {12, 15, 20};
            alarms.heart_rate = {55, 180};
            alarms.heart_rate_very_low = 40;
            alarms.respiration = {8, 50};
            alarms.listening_gap_s = 7;
            break;
        case Profile::adult:
            detection.breaths_per_minute = {4, 45};
            detection.beats_per_minute = {25, 200};
            alarms.apnea_s = {20, 25, 30};
            alarms.heart_rate = {35, 140};
            alarms.heart_rate_very_low = 30;
            alarms.respiration = {6, 35};
            alarms.listening_gap_s = 10;
            // Sleep apnea is common in adults, and would sound for hours of a night.
            alarms.repeated_apnea_sounds = false;
            break;
        case Profile::classic:
            detection.breathing_band_hz = {0.4, 0.98};
            detection.heart_band_hz = {0.98, 2.54};
            detection.breaths_per_minute = {0.4 * 60, 0.98 * 60};
            detection.beats_per_minute = {0.98 * 60, 2.54 * 60};
            alarms.apnea_s = {2, 5, 10};
            alarms.no_heartbeat_s = {2, 5, 10};
            // A 2 s step is passed by ordinary slow breaths, so counting rousings would escalate all night.
            alarms.rousings = 0;
            break;
    }
    return settings;
}

}  // namespace bedwatch
