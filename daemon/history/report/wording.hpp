#pragma once

#include <string>

#include "daemon/history/report/summary.hpp"

// How the report and replay's summary put figures into words.
namespace bedwatch::history {

/// `42 s`, `3 min 20 s`, `7 h 05 min`.
std::string duration_text(Seconds seconds);

/// `1:02:03`.
std::string elapsed_text(Seconds seconds);

/// The local time of day if the night has a date, and else the time since its start.
std::string moment_text(const Night& night, Seconds time);

/// The same, with the day if the night is so long that a time alone could mean two moments.
std::string dated_moment_text(const Night& night, Seconds time, Seconds length_s);

/// Never 100% or 0% for what is only nearly so.
std::string percent_text(double part, double whole);

/// `1 pause`, `2 pauses`.
std::string counted(std::int64_t count, std::string_view thing);

/// `38 to 52`: all but the lowest and the highest 5%.
std::string usual_range_text(const Distribution& distribution, const Measure& measure);

/// What the hub does for an alarm at its level, such as `siren`.
std::string_view response_text(AlarmKind kind, int level);

}  // namespace bedwatch::history
