#include "daemon/station/ward/bed.hpp"

#include <algorithm>
#include <utility>

#include "pipeline/types/command.hpp"

namespace bedwatch::station {
namespace {

/// Two statuses in a row have failed to come.
constexpr Seconds stale_after_s = 3;
/// A hub sends `state` and `status` together. This lets the status, which gives the cause, arrive.
constexpr Seconds claim_delay_s = 0.2;
/// Some twenty alarms with all their steps.
constexpr std::size_t max_history = 80;

/// LOST outranks all but ALERT2, since it may be hiding one.
int rank_of(std::optional<State> state) {
    constexpr std::array<std::optional<State>, 8> order{State::standby, State::ok,     State::starting, State::alert0,
                                                        State::fault,   State::alert1, std::nullopt,    State::alert2};
    return static_cast<int>(std::ranges::find(order, state) - order.begin());
}

bool is_alarming(State state) { return rank_of(state) >= rank_of(State::alert0); }

int level_of(State state) { return state == State::alert2 ? 2 : static_cast<int>(state == State::alert1); }

bool needs_a_carer(const ListedAlarm& alarm) { return response_to(alarm) != alarms::Response::notice; }

}  // namespace

Bed::Bed(config::StationBed settings, bool configured, Seconds lost_after_s, Seconds now)
    : settings_(std::move(settings)), configured_(configured), lost_after_s_(lost_after_s), heard_(now) {
    if (settings_.name.empty()) {
        settings_.name = settings_.bed;
    }
}

Freshness::Verdict Bed::take_report(Report report, Moment moment) {
    const auto verdict = freshness_.judge(report.stamp, moment.wall);
    if (verdict == Freshness::Verdict::doubtful || verdict == Freshness::Verdict::rival) {
        rival_heard_ = verdict == Freshness::Verdict::rival ? moment.now : rival_heard_;
        take_claim(report.state, moment.now);
    } else if (verdict == Freshness::Verdict::fresh) {
        for (ListedAlarm& alarm : report.alarms) {
            alarm.id = report.stamp.boot + "-" + alarm.id;
        }
        trend_.add(report.vitals, moment.now);
        report_ = std::move(report);
        heard_ = moment.now;
        report_is_new_ = true;
        offline_ = false;
        // One hub's OK must not end the alarm of another that has been given the same name.
        if (moment.now - rival_heard_ >= stale_after_s) {
            claim_.reset();
        }
    }
    return verdict;
}

void Bed::take_claim(State state, Seconds now) {
    const bool standing = claim_ && now - claim_renewed_ <= lost_after_s_;
    if (!is_alarming(state) || (standing && rank_of(state) < rank_of(claim_))) {
        return;
    }
    claim_began_ = standing ? claim_began_ : now;
    claim_renewed_ = now;
    claim_ = state;
}

/// The hub cannot know which events got through, and one that did is already here from its status.
void Bed::take_past_event(AlarmNews news) {
    news.time += freshness_.clock_offset_s();
    const bool known = std::ranges::any_of(history_, [&](const AlarmNews& other) {
        return other.alarm.kind == news.alarm.kind && other.change == news.change &&
               other.alarm.level == news.alarm.level && std::abs(other.time - news.time) < stale_after_s;
    });
    if (!known) {
        remember(news);
    }
}

void Bed::remember(const AlarmNews& news) {
    history_.insert(std::ranges::upper_bound(history_, news.time, {}, &AlarmNews::time), news);
    if (history_.size() > max_history) {
        history_.pop_front();
    }
}

Bed::Look Bed::look_at(Seconds now) const {
    Look look;
    // A hub also goes offline to reconnect or restart, so it gets its time to return unless it was sounding.
    const bool left_sounding = offline_ && report_ && rank_of(report_->state) > rank_of(State::alert0);
    look.overdue = left_sounding || now - heard_ >= lost_after_s_;
    if (report_ && !offline_ && !look.overdue) {
        look.state = report_->state;
        look.stale = now - heard_ >= stale_after_s;
    }
    const bool waiting = !look.state && !look.overdue;
    if (claim_ && now - claim_began_ >= claim_delay_s && now - claim_renewed_ <= lost_after_s_ &&
        (waiting || rank_of(claim_) > rank_of(look.state))) {
        look.state = claim_;
        look.stale = true;
    }
    // A bed that was in standby, and whose loss has been acknowledged, has been put away.
    const bool put_away = !look.state && report_ && report_->state == State::standby && audio_paused_until_ > heard_;
    look.audio_paused = now < audio_paused_until_ || put_away;
    return look;
}

/// The hub's alarms stay as they were while it is lost: nothing says that they have ended.
std::vector<ListedAlarm> Bed::alarms_for(const Look& look) const {
    std::vector<ListedAlarm> alarms;
    if (report_) {
        alarms = report_->alarms;
    }
    if (look.state && is_alarming(*look.state)) {
        const int level = level_of(*look.state);
        if (std::ranges::none_of(alarms, [&](const auto& alarm) { return alarm.active && alarm.level >= level; })) {
            alarms.insert(alarms.begin(), {std::string(unexplained_kind), level});
        }
    }
    if (look.overdue) {
        alarms.insert(alarms.begin(), {std::string(hub_lost_kind), 2});
    }
    return alarms;
}

Bed::Change Bed::settle(Moment moment) {
    const Look look = look_at(moment.now);
    if (!std::exchange(report_is_new_, false) && look == look_) {
        return {};
    }
    const Look before = std::exchange(look_, look);
    Change change{.alarms = alarms_.update(alarms_for(look), moment.wall)};
    bool graver = look.state != before.state && urgency() > Sound::chirp && before.state != State::alert2;
    for (const AlarmNews& news : change.alarms) {
        remember(news);
        const bool rose = news.change == AlarmChange::start || news.change == AlarmChange::change;
        graver = graver || (rose && !news.alarm.acknowledged && needs_a_carer(news.alarm));
    }
    episode_ += graver ? 1 : 0;
    if (graver || urgency() <= Sound::chirp) {
        audio_paused_until_ = never;
        look_.audio_paused = false;
    }
    change.visible = look_ != before || !change.alarms.empty();
    return change;
}

Bed::Change Bed::acknowledge(Moment moment) {
    if (urgency() > Sound::chirp) {
        audio_paused_until_ = moment.now + max_pause_s;
        look_.audio_paused = true;
    }
    Change change{true, alarms_.acknowledge(moment.wall)};
    for (const AlarmNews& news : change.alarms) {
        remember(news);
    }
    return change;
}

/// Among lost beds, the one that was last heard in the gravest state comes first.
int Bed::rank() const {
    constexpr int room_between_states = 10;
    return room_between_states * rank_of(look_.state) + (!look_.state && report_ ? rank_of(report_->state) : 0);
}

Sound Bed::urgency() const {
    if (look_.overdue || look_.state == State::alert2) {
        return Sound::high;
    }
    if (look_.state == State::alert1 || look_.state == State::fault) {
        return look_.state == State::fault ? Sound::fault : Sound::medium;
    }
    const bool chirps = std::ranges::any_of(alarms(), [](const ListedAlarm& alarm) {
        return alarm.active && !alarm.acknowledged && response_to(alarm) == alarms::Response::chirp;
    });
    return chirps ? Sound::chirp : Sound::none;
}

Seconds Bed::audio_paused_s(Seconds now) const { return std::max(0.0, audio_paused_until_ - now); }

std::optional<Seconds> Bed::heard_s(Seconds now) const { return report_ ? std::optional(now - heard_) : std::nullopt; }

bool Bed::acknowledged() const {
    return std::ranges::all_of(alarms(), [](const auto& alarm) { return alarm.acknowledged || !needs_a_carer(alarm); });
}

std::optional<Notification> Bed::notification() const {
    const bool sounding = urgency() > Sound::chirp;
    Notification notification{.urgent = urgency() == Sound::high};
    for (const ListedAlarm& alarm : alarms()) {
        // An ALERT2 that has passed with nobody looking is still urgent.
        const bool missed = !alarm.active && !alarm.acknowledged && alarm.level == 2;
        if (missed || (sounding && alarm.active && needs_a_carer(alarm))) {
            notification.text +=
                (notification.text.empty() ? "" : "; ") + describe(alarm) + (missed ? " (now over)" : "");
            notification.urgent = notification.urgent || missed;
        }
    }
    if (!sounding && !notification.urgent) {
        return std::nullopt;
    }
    notification.bed = settings_.bed;
    notification.name = settings_.name;
    notification.state = sounding ? state_name() : name(State::alert2);
    notification.acknowledged = acknowledged() || paused();
    notification.simulated = simulated();
    notification.episode = episode_;
    return notification;
}

}  // namespace bedwatch::station
