#pragma once

#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace bedwatch::station {

/// What the pages are told, as server-sent events. A reader holds only its place, and each time gets the
/// latest of what has changed since: one that is slow costs no memory and is never served a backlog.
class Feed {
public:
    /// `urgent` sends it now; otherwise it goes with the next `beat`.
    void set_bed(const std::string& bed, std::string json, bool urgent);
    void remove_bed(const std::string& bed);

    /// The station's own state. Only the alarm loop calls this, so a page that gets it knows that the loop runs.
    void beat(std::string json);

    /// Waits for news and returns it. `place` starts at 0. Returns nothing once closed.
    std::optional<std::string> read_ward(std::uint64_t& place);

    /// Traces and sound go by their MQTT topic, and are kept only between `open_live` and the matching `close_live`.
    void open_live(const std::string& topic);
    void close_live(const std::string& topic);
    std::vector<std::string> live_topics();
    void add_live(const std::string& topic, std::string_view data);
    std::optional<std::string> read_live(const std::string& topic, std::uint64_t& place);

    void close();

private:
    struct Entry {
        std::uint64_t version = 0;
        std::string text;
    };
    struct Live {
        int readers = 0;
        std::deque<Entry> events;
    };

    std::mutex mutex_;
    std::condition_variable ward_changed_;
    std::condition_variable live_changed_;
    std::uint64_t version_ = 1;
    std::uint64_t announced_ = 1;   ///< the last version worth waking a reader for
    std::uint64_t removed_at_ = 1;  ///< a reader from before this needs the whole list
    std::map<std::string, Entry> beds_;
    Entry station_;
    std::map<std::string, Live> live_;
    bool closed_ = false;
};

}  // namespace bedwatch::station
