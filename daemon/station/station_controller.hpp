#pragma once

#include <future>

#include "config/settings.hpp"
#include "daemon/mqtt/client.hpp"
#include "daemon/service/priority_mutex.hpp"
#include "daemon/station/relay.hpp"
#include "daemon/station/saved_state.hpp"
#include "daemon/station/web/feed.hpp"

namespace bedwatch::station {

/// The ward behind one lock, and its ties to the broker, the pages, phones and the disk. Any thread may call,
/// and nothing waits while the lock is held.
class StationController final : private WardListener {
public:
    StationController(const config::Settings& settings, Feed& feed, SavedState& saved);

    struct Demand {
        Sound sound = Sound::none;
        bool alarming = false;
        bool all_ok = false;
        bool self_test = false;  ///< once for each request
        std::size_t beds = 0;
    };
    /// One turn of the alarm loop. `panel_problem` is empty while the station's own outputs work.
    Demand tick(const std::string& panel_problem);

    bool knows(const std::string& bed) const;
    /// Gravest first.
    std::string beds_json() const;
    std::string station_json() const;
    /// Trends and recent alarms.
    std::optional<std::string> history_json(const std::string& bed) const;

    /// Sends a command to a hub and waits for its reply; nothing when none comes. An `acknowledge` holds at
    /// the station whatever the hub says.
    std::optional<Reply> command(const std::string& bed, const HubCommand& command);
    /// Never waits. A hub's refusal is shown with its bed.
    void acknowledge_all();
    /// The same, and waits a moment for the hubs. Returns their refusals in words, or nothing.
    std::string acknowledge_all_and_wait();
    void request_self_test();
    /// Returns why not, or nothing when done.
    std::optional<std::string> forget(const std::string& bed);

    /// Subscribes to a `waveform` or `audio` topic for as long as the result is held.
    std::shared_ptr<void> watch(const std::string& topic);

private:
    void receive(const mqtt::Incoming& incoming);
    bool pass_on_live(const mqtt::Incoming& incoming, std::string_view leaf);
    void update_subscriptions();
    void remember_ward();
    std::future<Reply> await_reply(const std::string& bed, const std::string& id);
    std::string describe_station(Seconds now) const;

    void bed_changed(const Bed& bed, bool urgent, Seconds now) override;
    void alarm_changed(const Bed& bed, const AlarmNews& news) override;
    void send_to_hub(const std::string& bed, std::string_view leaf, std::string payload) override;

    mutable service::PriorityMutex mutex_;
    Feed& feed_;
    SavedState& saved_;
    Seconds started_;
    Relay relay_;
    bool ward_changed_ = false;
    Ward ward_;
    WardMemory remembered_;
    struct Awaited {
        std::string boot;  ///< if set, only this one of two hubs with one name is asked
        std::promise<Reply> reply;
    };
    std::map<std::string, Awaited> awaited_;  ///< by bed and id
    std::string panel_problem_;
    std::uint64_t refused_messages_ = 0;
    bool self_test_wanted_ = false;
    Seconds beaten_ = never;
    std::unique_ptr<mqtt::Client> client_;
};

}  // namespace bedwatch::station
