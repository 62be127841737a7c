#pragma once

#include <map>

#include "config/station_settings.hpp"
#include "daemon/station/ward/report.hpp"

namespace bedwatch::station {

struct Hl7Message {
    std::string control_id;
    std::string text;
};

/// Writes HL7 2.6 messages after the IHE Patient Care Device transactions PCD-01 and PCD-04.
class Hl7Writer {
public:
    /// `nonce` keeps control ids apart from those of earlier runs.
    Hl7Writer(config::Hl7Settings settings, std::string nonce);

    struct Subject {
        const config::StationBed& bed;
        bool simulated = false;
    };

    /// ORU^R01; nothing when no vital is known.
    std::optional<Hl7Message> vitals(const Subject& subject, const Vitals& vitals, Seconds wall);

    /// ORU^R40.
    Hl7Message alarm(const Subject& subject, const AlarmNews& news, const Vitals& vitals);

private:
    struct Occurrence {
        std::string first_control_id;
        int level = 0;
    };

    Hl7Message begin(const Subject& subject, std::string_view type, std::string_view profile, Seconds wall);

    config::Hl7Settings settings_;
    std::string nonce_;
    std::uint64_t written_ = 0;
    std::map<std::string, Occurrence> occurrences_;  ///< the latest of each bed and kind, until over and acknowledged
};

enum class Hl7Answer : std::uint8_t { accepted, refused, unrelated };

Hl7Answer read_acknowledgement(std::string_view text, std::string_view control_id);

}  // namespace bedwatch::station
