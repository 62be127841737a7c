#include "daemon/service/log.hpp"

#include <spdlog/sinks/base_sink-inl.h>
#include <spdlog/spdlog.h>
#include <sys/stat.h>
#include <syslog.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "daemon/service/bounded_queue.hpp"
#include "daemon/service/token_bucket.hpp"
#include "daemon/service/worker.hpp"
#include "hal/os/clock.hpp"

namespace bedwatch::service {
namespace {

/// A whole alarm fits in the burst; the steady rate spares an SD card.
constexpr double log_lines_per_s = 2;
constexpr std::size_t log_burst_lines = 200;
constexpr std::size_t max_log_line_bytes = 1000;

/// systemd names the stream it gave us, which tells its journal from a redirection.
bool stderr_is_journal() {
    const char* stream = std::getenv("JOURNAL_STREAM");
    struct stat file {};
    return stream != nullptr && fstat(STDERR_FILENO, &file) == 0 &&
           fmt::format("{}:{}", file.st_dev, file.st_ino) == stream;
}

int syslog_priority(spdlog::level::level_enum level) {
    if (level >= spdlog::level::err) {
        return LOG_ERR;
    }
    return level == spdlog::level::warn ? LOG_WARNING : LOG_INFO;
}

struct LogLine {
    spdlog::log_clock::time_point time;
    spdlog::level::level_enum level;
    std::string text;
};

void write_log_line(const LogLine& line, bool journal) {
    std::string text;
    if (journal) {
        text = fmt::format("<{}>{}\n", syslog_priority(line.level), line.text);
    } else {
        const std::time_t time = spdlog::log_clock::to_time_t(line.time);
        std::tm local{};
        localtime_r(&time, &local);
        text = fmt::format("{:02}:{:02}:{:02} {}: {}\n", local.tm_hour, local.tm_min, local.tm_sec,
                           spdlog::level::to_string_view(line.level), line.text);
    }
    // Not stdio: its lock would pass a blocked pipe on to the exit.
    std::ignore = write(STDERR_FILENO, text.data(), text.size());
}

}  // namespace

std::string one_printable_line(std::string_view text) {
    std::string line(text.substr(0, max_log_line_bytes));
    std::replace_if(
        line.begin(), line.end(), [](unsigned char letter) { return letter < ' '; }, ' ');
    return line;
}

class Log::Sink final : public spdlog::sinks::base_sink<PriorityMutex> {
public:
    Sink() {
        writer_ =
            std::make_unique<Worker>("log", [lines = lines_, journal = stderr_is_journal()](const Control& control) {
                for (bool running = true; running;) {
                    running = control.rest(60);
                    while (const auto line = lines->pop()) {
                        write_log_line(*line, journal);
                    }
                }
            });
    }

    /// Writes what is queued, if the log will take it.
    void close() {
        std::unique_ptr<Worker> writer;
        const std::lock_guard lock(mutex_);
        writer.swap(writer_);
    }

private:
    void sink_it_(const spdlog::details::log_msg& message) override {
        if (!writer_ || !allowance_.take(hal::monotonic_now())) {
            ++dropped_;
            return;
        }
        std::string text = one_printable_line({message.payload.data(), message.payload.size()});
        if (dropped_ > 0) {
            text += fmt::format(" ({} earlier lines were dropped)", std::exchange(dropped_, 0));
        }
        if (!lines_->push({message.time, message.level, std::move(text)})) {
            ++dropped_;
        }
        writer_->wake();
    }
    void flush_() override {}

    std::shared_ptr<BoundedQueue<LogLine>> lines_ = std::make_shared<BoundedQueue<LogLine>>(log_burst_lines);
    TokenBucket allowance_{log_lines_per_s, log_burst_lines};
    std::uint64_t dropped_ = 0;
    std::unique_ptr<Worker> writer_;
};

Log::Log() : sink_(std::make_shared<Sink>()) {
    spdlog::set_default_logger(std::make_shared<spdlog::logger>("bedwatch", sink_));
}

Log::~Log() { sink_->close(); }

}  // namespace bedwatch::service
