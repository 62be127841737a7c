#pragma once

namespace bedwatch {

struct WornSettings {
    double spo2_a = 110;  ///< SpO2 = a - b x R
    double spo2_b = 25;
    bool power_saving = false;
    bool feedback = true;  ///< alarms and vitals are sent to the wearer
    bool operator==(const WornSettings&) const = default;
};

}  // namespace bedwatch
