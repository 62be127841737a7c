#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <string>
#include <string_view>

namespace bedwatch::service {

enum class LogLevel : std::uint8_t { info, warning, error };

void write_log(LogLevel level, fmt::string_view format, fmt::format_args values);

template <typename... Values>
void log_at(LogLevel level, fmt::format_string<const Values&...> format, const Values&... values) {
    write_log(level, format, fmt::make_format_args(values...));
}

template <typename... Values>
void log_info(fmt::format_string<const Values&...> format, const Values&... values) {
    log_at(LogLevel::info, format, values...);
}

template <typename... Values>
void log_warning(fmt::format_string<const Values&...> format, const Values&... values) {
    log_at(LogLevel::warning, format, values...);
}

template <typename... Values>
void log_error(fmt::format_string<const Values&...> format, const Values&... values) {
    log_at(LogLevel::error, format, values...);
}

/// For a command whose own output says all that there is to say.
void silence_log();

/// Text from outside, made unable to forge a line or steer a terminal.
std::string one_printable_line(std::string_view text);

/// From when it is made, logging never blocks: lines are rate-limited, queued, and written by their own thread,
/// to the journal under systemd and to standard error otherwise. After its end they are dropped.
class Log {
public:
    Log();
    /// Writes what is queued, if the log will take it.
    ~Log();
    Log(const Log&) = delete;
    Log& operator=(const Log&) = delete;
};

}  // namespace bedwatch::service
