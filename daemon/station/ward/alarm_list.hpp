#pragma once

#include <vector>

#include "daemon/station/ward/report.hpp"
#include "pipeline/alarms/alarm_table.hpp"

namespace bedwatch::station {

/// The station's own kinds: a silent hub, one that never gets going, and a state that no listed alarm explains.
inline constexpr std::string_view hub_lost_kind = "hub_lost";
inline constexpr std::string_view hub_restarting_kind = "hub_restarting";
inline constexpr std::string_view unexplained_kind = "unexplained";

/// The alarm in a carer's words.
std::string describe(const ListedAlarm& alarm);

alarms::Response response_to(const ListedAlarm& alarm);
inline bool needs_a_carer(const ListedAlarm& alarm) { return response_to(alarm) != alarms::Response::notice; }

/// One bed's alarms from status to status, and which of them were acknowledged at the station.
class AlarmList {
public:
    explicit AlarmList(std::vector<ListedAlarm> alarms = {}) : alarms_(std::move(alarms)) {}

    /// Takes the list as it now stands and returns what has changed. An alarm that grows graver needs acknowledging
    /// anew. One that a restarted hub raises again is the same alarm.
    std::vector<AlarmNews> update(std::vector<ListedAlarm> alarms, Seconds wall);

    std::vector<AlarmNews> acknowledge(Seconds wall);
    /// Of the alarms that are still active.
    void forget_acknowledgements();

    const std::vector<ListedAlarm>& all() const { return alarms_; }

private:
    std::vector<ListedAlarm> alarms_;
};

}  // namespace bedwatch::station
