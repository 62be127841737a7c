#include <sodium.h>

#include <utility>

#include "daemon/history/export/averager.hpp"
#include "daemon/history/export/formats.hpp"
#include "daemon/service/json_writer.hpp"
#include "hal/os/calendar.hpp"
#include "hal/os/strings.hpp"

namespace bedwatch::history {
namespace {

using service::JsonWriter;

/// EDF's own stand-in for an unknown date, which nobody will take for a real night.
constexpr hal::CivilTime placeholder_start{1985, 1, 1};

struct VitalSign {
    std::optional<float> Vitals::*value;
    const char* loinc;
    const char* display;
    const char* profile;
    const char* unit;
    const char* ucum;
};

constexpr std::array vital_signs{
    VitalSign{&Vitals::heart_rate, "8867-4", "Heart rate", "heartrate", "beats/minute", "/min"},
    VitalSign{&Vitals::respiration_rate, "9279-1", "Respiratory rate", "resprate", "breaths/minute", "/min"},
    VitalSign{&Vitals::spo2, "2708-6", "Oxygen saturation in Arterial blood", "oxygensat", "%", "%"},
    VitalSign{&Vitals::temperature_c, "8310-5", "Body temperature", "bodytemp", "C", "Cel"}};

/// A list of one coding.
void write_codings(JsonWriter& json, service::JsonName key, const char* system, const char* code, const char* display) {
    json.list(key).object().field("system", system).field("code", code).field("display", display).end().end();
}

void write_note(JsonWriter& json, const char* text) { json.list("note").object().field("text", text).end().end(); }

/// The same key always gives the same name, so a night exported twice is recognised.
std::string urn_for(const std::string& key) {
    std::array<unsigned char, 16> bytes{};
    crypto_generichash(bytes.data(), bytes.size(), reinterpret_cast<const unsigned char*>(key.data()), key.size(),
                       nullptr, 0);
    bytes[6] = static_cast<unsigned char>(0x80U | (bytes[6] & 0x0FU));
    bytes[8] = static_cast<unsigned char>(0x80U | (bytes[8] & 0x3FU));
    std::string uuid = hal::to_hex(bytes);
    for (const std::size_t place : {20U, 16U, 12U, 8U}) {
        uuid.insert(place, "-");
    }
    return "urn:uuid:" + uuid;
}

/// Written an entry at a time, since a month has a hundred thousand.
class Bundle {
public:
    Bundle(const Night& night, const std::string& patient, TextOutput& output)
        : night_(night),
          start_time_(night.start_time.value_or(placeholder_start.unix_time())),
          output_(output),
          patient_(patient.empty() ? urn_of("patient") : patient) {
        output_.write("{\"resourceType\":\"Bundle\",\"type\":\"collection\",\"entry\":[\n");
        JsonWriter device = start_entry("device", "Device");
        device.list("deviceName").object().field("name", "bedwatch: " + night.name);
        device.field("type", "user-friendly-name").end().end();
        device.list("version").object().field("value", BEDWATCH_VERSION).end().end();
        write_note(device, "Not a certified medical device.");
        write_entry(device);
        if (patient.empty()) {
            write_entry(start_entry("patient", "Patient").field("active", true));
        }
    }

    void add(Seconds start, const Vitals& vitals) {
        for (const VitalSign& sign : vital_signs) {
            if (const auto value = vitals.*sign.value) {
                JsonWriter period;
                period.object().field("start", hal::format_iso_time(start_time_ + start));
                period.field("end", hal::format_iso_time(start_time_ + vitals.time));
                write_observation(sign, *value, period.finish());
            }
        }
    }

    void close() { output_.write("\n]}\n"); }

private:
    void write_observation(const VitalSign& sign, float value, const std::string& period) {
        JsonWriter json = start_entry(sign.loinc + period, "Observation");
        json.object("meta");
        json.list("profile").value(std::string("http://hl7.org/fhir/StructureDefinition/") + sign.profile).end();
        if (night_.simulated) {
            write_codings(json, "security", "http://terminology.hl7.org/CodeSystem/v3-ActReason", "HTEST",
                          "test health data");
        }
        json.end().field("status", "final");
        json.list("category").object();
        write_codings(json, "coding", "http://terminology.hl7.org/CodeSystem/observation-category", "vital-signs",
                      "Vital Signs");
        json.end().end().object("code");
        write_codings(json, "coding", "http://loinc.org", sign.loinc, sign.display);
        json.end().object("subject").field("reference", patient_).end();
        json.field("effectivePeriod", service::RawJson{period});
        json.object("valueQuantity").field("value", service::Decimals{value}).field("unit", sign.unit);
        json.field("system", "http://unitsofmeasure.org").field("code", sign.ucum).end();
        json.object("device").field("reference", urn_of("device")).end();
        if (!night_.start_time) {
            write_note(json, "The recording is undated: this date is a placeholder.");
        }
        write_entry(json);
    }

    std::string urn_of(const std::string& key) const { return urn_for(night_.name + "\n" + key); }

    /// Leaves the entry's resource open.
    JsonWriter start_entry(const std::string& key, const char* type) const {
        JsonWriter json;
        json.object().field("fullUrl", urn_of(key)).object("resource").field("resourceType", type);
        return json;
    }

    void write_entry(JsonWriter& entry) {
        output_.write(std::exchange(separator_, ",\n"));
        output_.write(entry.finish());
    }

    const Night& night_;
    Seconds start_time_;
    TextOutput& output_;
    std::string patient_;
    const char* separator_ = "";
};

}  // namespace

void write_fhir(NightSource& source, int every_s, const std::string& patient, TextOutput& output) {
    const Night& night = source.night();
    if (!night.start_time && !patient.empty()) {
        throw std::invalid_argument(night.name +
                                    ": a patient's record needs true dates and this file has none; give --start, as in "
                                    "--start 2025-03-01T22:30");
    }
    if (sodium_init() < 0) {
        throw std::runtime_error("libsodium cannot start");
    }
    Bundle bundle(night, patient, output);
    Averager averager(every_s, [&](Seconds start, const Vitals& vitals) {
        // In standby there may be no one in the bed.
        if (vitals.state != State::standby) {
            bundle.add(start, vitals);
        }
    });
    source.play(averager);
    bundle.close();
}

}  // namespace bedwatch::history
