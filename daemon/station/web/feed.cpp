#include "daemon/station/web/feed.hpp"

#include "daemon/service/json_writer.hpp"

namespace bedwatch::station {
namespace {

/// A second or two of traces or sound; anything older is no longer live.
constexpr std::size_t max_live_events = 8;

/// Only a write finds out that a reader has gone.
constexpr std::chrono::seconds longest_quiet{1};
constexpr const char* keep_alive_comment = ":\n\n";

std::string server_event(std::string_view name, std::string_view json) {
    return std::string("event: ").append(name).append("\ndata: ").append(json).append("\n\n");
}

}  // namespace

void Feed::set_bed(const std::string& bed, std::string json, bool urgent) {
    const std::scoped_lock lock(mutex_);
    beds_[bed] = {++version_, std::move(json)};
    if (urgent) {
        announced_ = version_;
        ward_changed_.notify_all();
    }
}

void Feed::remove_bed(const std::string& bed) {
    const std::scoped_lock lock(mutex_);
    beds_.erase(bed);
    announced_ = removed_at_ = ++version_;
    ward_changed_.notify_all();
}

void Feed::beat(std::string json) {
    const std::scoped_lock lock(mutex_);
    station_ = {++version_, std::move(json)};
    announced_ = version_;
    ward_changed_.notify_all();
}

std::optional<std::string> Feed::read_ward(std::uint64_t& place) {
    std::unique_lock lock(mutex_);
    const bool news = ward_changed_.wait_for(lock, longest_quiet, [&] { return closed_ || announced_ > place; });
    if (closed_) {
        return std::nullopt;
    }
    if (!news) {
        return keep_alive_comment;
    }
    const bool whole = place < removed_at_;
    service::JsonWriter json;
    json.list();
    for (const auto& [bed, entry] : beds_) {
        if (whole || entry.version > place) {
            json.value(service::RawJson{entry.text});
        }
    }
    std::string events = server_event(whole ? "ward" : "beds", json.finish());
    if (station_.version > place) {
        events += server_event("station", station_.text);
    }
    place = version_;
    return events;
}

void Feed::open_live(const std::string& topic) {
    const std::scoped_lock lock(mutex_);
    ++live_[topic].readers;
}

void Feed::close_live(const std::string& topic) {
    const std::scoped_lock lock(mutex_);
    if (--live_.at(topic).readers == 0) {
        live_.erase(topic);
    }
}

std::vector<std::string> Feed::live_topics() {
    const std::scoped_lock lock(mutex_);
    std::vector<std::string> topics;
    for (const auto& [topic, live] : live_) {
        topics.push_back(topic);
    }
    return topics;
}

void Feed::add_live(const std::string& topic, std::string_view data) {
    const std::scoped_lock lock(mutex_);
    const auto found = live_.find(topic);
    if (found == live_.end()) {
        return;
    }
    auto& events = found->second.events;
    events.push_back({++version_, server_event("message", data)});
    if (events.size() > max_live_events) {
        events.pop_front();
    }
    live_changed_.notify_all();
}

std::optional<std::string> Feed::read_live(const std::string& topic, std::uint64_t& place) {
    std::unique_lock lock(mutex_);
    const auto& events = live_.at(topic).events;
    place = place == 0 ? version_ : place;
    live_changed_.wait_for(lock, longest_quiet,
                           [&] { return closed_ || (!events.empty() && events.back().version > place); });
    if (closed_) {
        return std::nullopt;
    }
    std::string text;
    for (const Entry& event : events) {
        if (event.version > place) {
            text += event.text;
        }
    }
    place = version_;
    return text.empty() ? keep_alive_comment : text;
}

void Feed::close() {
    const std::scoped_lock lock(mutex_);
    closed_ = true;
    ward_changed_.notify_all();
    live_changed_.notify_all();
}

}  // namespace bedwatch::station
