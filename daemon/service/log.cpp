#include "daemon/service/log.hpp"

#include <sys/stat.h>
#include <syslog.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <ctime>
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

struct LogLine {
    std::time_t time;
    LogLevel level;
    std::string text;
};

void write_log_line(const LogLine& line, bool journal) {
    constexpr std::array priorities{LOG_INFO, LOG_WARNING, LOG_ERR};
    constexpr std::array names{"info", "warning", "error"};
    const auto level = static_cast<std::size_t>(line.level);
    std::string text;
    if (journal) {
        text = fmt::format("<{}>{}\n", priorities[level], line.text);
    } else {
        std::tm local{};
        localtime_r(&line.time, &local);
        text = fmt::format("{:02}:{:02}:{:02} {}: {}\n", local.tm_hour, local.tm_min, local.tm_sec, names[level],
                           line.text);
    }
    // Not stdio: its lock would pass a blocked pipe on to the exit.
    std::ignore = write(STDERR_FILENO, text.data(), text.size());
}

class LogQueue {
public:
    void open() {
        auto writer = std::make_unique<Worker>("log", [this, journal = stderr_is_journal()](const Control& control) {
            for (bool running = true; running;) {
                running = control.rest(60);
                while (const auto line = lines_.pop()) {
                    write_log_line(*line, journal);
                }
            }
        });
        const std::scoped_lock lock(mutex_);
        writer_.swap(writer);
    }

    void close() {
        std::unique_ptr<Worker> writer;
        const std::scoped_lock lock(mutex_);
        writer.swap(writer_);
        silent = true;
    }

    void add(LogLine line) {
        const std::scoped_lock lock(mutex_);
        if (silent) {
            return;
        }
        if (!writer_) {
            write_log_line(line, false);
            return;
        }
        if (!allowance_.take(hal::monotonic_now())) {
            ++dropped_;
            return;
        }
        if (dropped_ > 0) {
            line.text += fmt::format(" ({} earlier lines were dropped)", std::exchange(dropped_, 0));
        }
        if (!lines_.push(std::move(line))) {
            ++dropped_;
        }
        writer_->wake();
    }

    std::atomic<bool> silent = false;

private:
    PriorityMutex mutex_;
    BoundedQueue<LogLine> lines_{log_burst_lines};
    TokenBucket allowance_{log_lines_per_s, log_burst_lines};
    std::uint64_t dropped_ = 0;
    std::unique_ptr<Worker> writer_;
};

/// Never destroyed, since a worker that was left behind may log during the exit.
LogQueue& log_queue() {
    static auto* const queue = new LogQueue;
    return *queue;
}

}  // namespace

void write_log(LogLevel level, fmt::string_view format, fmt::format_args values) {
    log_queue().add({std::time(nullptr), level, one_printable_line(fmt::vformat(format, values))});
}

void silence_log() { log_queue().silent = true; }

std::string one_printable_line(std::string_view text) {
    std::string line(text.substr(0, max_log_line_bytes));
    std::replace_if(
        line.begin(), line.end(), [](unsigned char letter) { return letter < ' '; }, ' ');
    return line;
}

Log::Log() { log_queue().open(); }

Log::~Log() { log_queue().close(); }

}  // namespace bedwatch::service
