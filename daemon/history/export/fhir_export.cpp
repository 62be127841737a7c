#include <sodium.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "daemon/history/export/averager.hpp"
#include "daemon/history/export/formats.hpp"
#include "hal/os/calendar.hpp"
#include "hal/os/strings.hpp"

namespace bedwatch::exporting {
namespace {

using Json = nlohmann::ordered_json;

/// EDF's own stand-in for an unknown date, which nobody will take for a real night.
constexpr hal::CivilTime placeholder_start{1985, 1, 1};

struct VitalSign {
    std::optional<float> store::Vitals::*value;
    const char* loinc;
    const char* display;
    const char* profile;
    const char* unit;
    const char* ucum;
};

constexpr std::array vital_signs{
    VitalSign{&store::Vitals::heart_rate, "8867-4", "Heart rate", "heartrate", "beats/minute", "/min"},
    VitalSign{&store::Vitals::respiration_rate, "9279-1", "Respiratory rate", "resprate", "breaths/minute", "/min"},
    VitalSign{&store::Vitals::spo2, "2708-6", "Oxygen saturation in Arterial blood", "oxygensat", "%", "%"},
    VitalSign{&store::Vitals::temperature_c, "8310-5", "Body temperature", "bodytemp", "C", "Cel"}};

Json coding(const char* system, const char* code, const char* display) {
    return {{"system", system}, {"code", code}, {"display", display}};
}

Json concept_of(Json one_coding) { return {{"coding", Json::array({std::move(one_coding)})}}; }

/// The same key always gives the same name, so a night exported twice is recognised.
std::string urn_for(const std::string& key) {
    std::array<unsigned char, 16> bytes{};
    crypto_generichash(bytes.data(), bytes.size(), reinterpret_cast<const unsigned char*>(key.data()), key.size(),
                       nullptr, 0);
    bytes[6] = static_cast<unsigned char>(0x80U | (bytes[6] & 0x0FU));
    bytes[8] = static_cast<unsigned char>(0x80U | (bytes[8] & 0x3FU));
    std::array<char, 33> hex{};
    std::string uuid = sodium_bin2hex(hex.data(), hex.size(), bytes.data(), bytes.size());
    for (const std::size_t place : {20U, 16U, 12U, 8U}) {
        uuid.insert(place, "-");
    }
    return "urn:uuid:" + uuid;
}

/// Written an entry at a time, since a month has a hundred thousand.
class Bundle {
public:
    Bundle(const store::Night& night, const std::string& patient, TextOutput& output)
        : night_(night),
          start_time_(night.start_time.value_or(placeholder_start.unix_time())),
          output_(output),
          patient_(patient.empty() ? urn_of("patient") : patient) {
        output_.write("{\"resourceType\":\"Bundle\",\"type\":\"collection\",\"entry\":[\n");
        write_entry("device", {{"resourceType", "Device"},
                               {"deviceName",
                                Json::array({{{"name", "bedwatch: " + night.name}, {"type", "user-friendly-name"}}})},
                               {"version", Json::array({{{"value", BEDWATCH_VERSION}}})},
                               {"note", Json::array({{{"text", "Not a certified medical device."}}})}});
        if (patient.empty()) {
            write_entry("patient", {{"resourceType", "Patient"}, {"active", true}});
        }
    }

    void add(Seconds start, const store::Vitals& vitals) {
        for (const VitalSign& sign : vital_signs) {
            if (const auto value = vitals.*sign.value) {
                const Json period{{"start", hal::format_iso_time(start_time_ + start)},
                                  {"end", hal::format_iso_time(start_time_ + vitals.time)}};
                write_entry(sign.loinc + period.dump(), observation(sign, *value, period));
            }
        }
    }

    void close() { output_.write("\n]}\n"); }

private:
    Json observation(const VitalSign& sign, float value, const Json& period) const {
        Json meta{{"profile", Json::array({std::string("http://hl7.org/fhir/StructureDefinition/") + sign.profile})}};
        if (night_.simulated) {
            meta["security"] = Json::array(
                {coding("http://terminology.hl7.org/CodeSystem/v3-ActReason", "HTEST", "test health data")});
        }
        Json resource{
            {"resourceType", "Observation"},
            {"meta", meta},
            {"status", "final"},
            {"category", Json::array({concept_of(coding("http://terminology.hl7.org/CodeSystem/observation-category",
                                                        "vital-signs", "Vital Signs"))})},
            {"code", concept_of(coding("http://loinc.org", sign.loinc, sign.display))},
            {"subject", {{"reference", patient_}}},
            {"effectivePeriod", period},
            {"valueQuantity",
             {{"value", std::round(10.0 * value) / 10},
              {"unit", sign.unit},
              {"system", "http://unitsofmeasure.org"},
              {"code", sign.ucum}}},
            {"device", {{"reference", urn_of("device")}}}};
        if (!night_.start_time) {
            resource["note"] = Json::array({{{"text", "The recording is undated: this date is a placeholder."}}});
        }
        return resource;
    }

    std::string urn_of(const std::string& key) const { return urn_for(night_.name + "\n" + key); }

    void write_entry(const std::string& key, Json resource) {
        const Json entry{{"fullUrl", urn_of(key)}, {"resource", std::move(resource)}};
        output_.write(std::exchange(separator_, ",\n"));
        output_.write(entry.dump(-1, ' ', false, Json::error_handler_t::replace));
    }

    const store::Night& night_;
    Seconds start_time_;
    TextOutput& output_;
    std::string patient_;
    const char* separator_ = "";
};

}  // namespace

void write_fhir(store::NightSource& source, int every_s, const std::string& patient, TextOutput& output) {
    const store::Night& night = source.night();
    if (!night.start_time && !patient.empty()) {
        throw std::invalid_argument(night.name +
                                    ": a patient's record needs true dates and this file has none; give --start, as in "
                                    "--start 2025-03-01T22:30");
    }
    if (sodium_init() < 0) {
        throw std::runtime_error("libsodium cannot start");
    }
    Bundle bundle(night, patient, output);
    Averager averager(every_s, [&](Seconds start, const store::Vitals& vitals) {
        // In standby there may be no one in the bed.
        if (vitals.state != State::standby) {
            bundle.add(start, vitals);
        }
    });
    source.play(averager);
    bundle.close();
}

}  // namespace bedwatch::exporting
