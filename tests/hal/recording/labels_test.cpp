#include "hal/recording/labels.hpp"

#include <doctest/doctest.h>

#include <algorithm>

namespace bedwatch::hal {
namespace {

std::string roles_for(const std::vector<std::string>& labels, const std::vector<std::string>& map = {}) {
    std::vector<Column> columns;
    std::vector<LabelRole> entries;
    std::ranges::transform(labels, std::back_inserter(columns), [](const auto& label) {
        return Column{label, "", 100};
    });
    std::ranges::transform(map, std::back_inserter(entries), parse_label_role);
    const Selection selection = select_channels(columns, entries, File::open("/dev/null"));
    std::vector<std::string> roles(labels.size(), "-");
    for (std::size_t index = 0; index < selection.channels.size(); ++index) {
        roles[selection.origins[index].column] = name(selection.channels[index].id);
    }
    std::string text;
    for (const std::string& role : roles) {
        text += (text.empty() ? "" : " ") + role;
    }
    return text;
}

TEST_CASE("usual labels find their roles in any letter case") {
    CHECK(roles_for({"RESP", "Thorax", "Pleth", "II", "ekg", "PIEZO", "Resp oro-nasal", "CO2"}) ==
          "effort effort2 ppg ecg ecg2 mat airway airway2");
    CHECK(roles_for({"MLII", "V5", "Temp rectal", "Acc X", "PPG IR", "Mic"}) ==
          "ecg ecg2 temperature accel_x ppg_ir sound");
}

TEST_CASE("rates, oxygen readings and brain waves are not taken for waveforms") {
    CHECK(roles_for({"Resp rate", "Heart Rate", "SpO2", "EtCO2", "EEG Fpz-Cz", "I1", "Room temp", "mat"}) ==
          "- - - - - - - mat");
}

TEST_CASE("a label that is a role keeps its number, and the map overrules the labels") {
    CHECK(roles_for({"Piezo", "mat", "MAT2"}) == "mat3 mat mat2");
    CHECK(roles_for({"Resp", "ch2", "ECG", "x"}, {"resp=mat", "CH2 = Sound", "ECG=none", "4=mat"}) ==
          "mat sound - mat2");
}

TEST_CASE("a wrong map says what is wrong") {
    CHECK_THROWS_WITH(roles_for({"a"}, {"b=mat"}), doctest::Contains("no channel is called \"b\""));
    CHECK_THROWS_WITH(roles_for({"a"}, {"a=matt"}), doctest::Contains("\"matt\" is not a role"));
    CHECK_THROWS_WITH(roles_for({"a"}, {"mat"}), doctest::Contains("expected LABEL=role"));
    CHECK_THROWS_WITH(roles_for(std::vector<std::string>(10, "a"), {"a=mat"}),
                      doctest::Contains("9 channels of one role"));
}

}  // namespace
}  // namespace bedwatch::hal
