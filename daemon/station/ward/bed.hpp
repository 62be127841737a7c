#pragma once

#include <deque>

#include "config/station_settings.hpp"
#include "daemon/station/ward/alarm_list.hpp"
#include "daemon/station/ward/freshness.hpp"
#include "daemon/station/ward/notification.hpp"
#include "daemon/station/ward/trend.hpp"

namespace bedwatch::station {

/// What the station believes about one bed. The `take_` calls only note things down: `settle` draws the conclusions.
class Bed {
public:
    Bed(config::StationBed settings, bool configured, Seconds lost_after_s, Seconds now);

    Freshness::Verdict take_report(Report report, Moment moment);
    /// A state that cannot be dated, such as the plain `state` message. It can raise an alarm and never end one.
    void take_claim(State state, Seconds now);
    void take_offline() { offline_ = true; }
    void take_past_event(AlarmNews news);

    struct Change {
        bool visible = false;  ///< worth showing at once
        std::vector<AlarmNews> alarms;
    };
    Change settle(Moment moment);

    /// Also keeps the station quiet about this bed for as long as a pause may last.
    Change acknowledge(Moment moment);

    const config::StationBed& settings() const { return settings_; }
    bool configured() const { return configured_; }
    Freshness& freshness() { return freshness_; }
    const Freshness& freshness() const { return freshness_; }

    /// Empty while LOST.
    std::optional<State> state() const { return look_.state; }
    std::string_view state_name() const { return look_.state ? name(*look_.state) : "LOST"; }
    /// Higher is graver.
    int rank() const;
    /// What the bed calls for, whether or not its audio is paused.
    Sound urgency() const;
    Sound sound() const { return look_.audio_paused || paused() ? Sound::none : urgency(); }
    Seconds audio_paused_s(Seconds now) const;
    std::optional<Notification> notification() const;

    /// The last status that counted, however old.
    const std::optional<Report>& last_report() const { return report_; }
    std::optional<Seconds> heard_s(Seconds now) const;
    /// True when `last_report` is too old for its values to be shown.
    bool stale() const { return look_.stale; }
    bool simulated() const { return report_ && report_->simulated; }
    const std::vector<ListedAlarm>& alarms() const { return alarms_.all(); }
    bool acknowledged() const;

    const Trend& trend() const { return trend_; }
    const std::deque<AlarmNews>& history() const { return history_; }

private:
    /// All that depends on the time.
    struct Look {
        std::optional<State> state;
        bool overdue = false;  ///< silent, and past the grace that a bed gets to report in
        bool stale = true;
        bool audio_paused = false;
        bool operator==(const Look&) const = default;
    };

    Look look_at(Seconds now) const;
    std::vector<ListedAlarm> alarms_for(const Look& look) const;
    bool paused() const { return !look_.stale && report_->paused; }
    void remember(const AlarmNews& news);

    config::StationBed settings_;
    bool configured_;
    Seconds lost_after_s_;
    Freshness freshness_;

    std::optional<Report> report_;
    Seconds heard_;  ///< or, until a report counts, when the bed became known
    bool report_is_new_ = false;
    bool offline_ = false;
    std::optional<State> claim_;
    Seconds claim_began_ = never;
    Seconds claim_renewed_ = never;
    Seconds rival_heard_ = never;

    Look look_;
    AlarmList alarms_;
    Seconds audio_paused_until_ = never;
    std::uint64_t episode_ = 0;
    Trend trend_;
    std::deque<AlarmNews> history_;
};

}  // namespace bedwatch::station
