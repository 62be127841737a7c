#include "daemon/station/ward/memory.hpp"

#include <algorithm>
#include <sstream>

#include "daemon/service/json_value.hpp"

namespace bedwatch::station {

std::string bed_memory_text(const std::vector<BedMemory>& beds) {
    std::string text;
    for (const BedMemory& bed : beds) {
        service::JsonWriter json;
        json.object().field("bed", bed.bed).field("forgotten", bed.forgotten).field("standby", bed.standby);
        json.list("acknowledged");
        for (const ListedAlarm& alarm : bed.acknowledged) {
            json.object().field("kind", alarm.kind).field("id", alarm.id).field("level", alarm.level).end();
        }
        text += json.finish() + "\n";
    }
    return text;
}

std::vector<BedMemory> parse_bed_memory(const std::string& text) {
    std::vector<BedMemory> beds;
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) {
        const auto json = service::JsonValue::parse_object(line);
        if (!json || !(*json)["bed"].text()) {
            continue;
        }
        BedMemory bed{(*json)["bed"].identifier(), (*json)["forgotten"].flag().value_or(false),
                      (*json)["standby"].flag().value_or(false)};
        for (const service::JsonValue& alarm : (*json)["acknowledged"].items()) {
            bed.acknowledged.push_back(
                {.kind = alarm["kind"].identifier(),
                 .level = static_cast<int>(std::clamp(alarm["level"].number().value_or(0), 0.0, 2.0)),
                 .id = alarm["id"].identifier()});
        }
        beds.push_back(std::move(bed));
    }
    return beds;
}

}  // namespace bedwatch::station
